"""The vehicles of a matrix instance under the user's settings."""

from collections.abc import Sequence
from dataclasses import fields, replace
from typing import Any

from vrpi_geo.clock_times import parse_shift
from vrpi_geo.errors import InputError
from vrpi_geo.matrix.matrix import Matrix
from vrpi_geo.model import VehicleType
from vrpi_geo.settings.fleet import FleetSettings

_FOR_EVERY_KIND = ({field.name for field in fields(VehicleType)} & set(FleetSettings.model_fields)) - {"goods"}
"""The settings that ``VehicleType`` takes as they are. The two mean different things by ``goods``."""


def own_fleet(matrix: Matrix, settings: FleetSettings | None = None) -> tuple[VehicleType, ...]:
    """The instance's own vehicles, with each setting that the user gave in place of the instance's value."""
    fleet = matrix.fleet or (
        VehicleType(matrix.capacity, matrix.vehicles, max_duration=matrix.max_duration or VehicleType.max_duration),
    )
    if settings is not None:
        given = [key for key in _FOR_EVERY_KIND if key in settings.model_fields_set]
        changes: dict[str, Any] = {key: value for key in given if (value := getattr(settings, key)) is not None}
        if settings.shift is not None:
            changes["shift_start"], changes["shift_end"] = parse_shift(settings.shift)
        if settings.vehicles is not None and settings.vehicles != matrix.vehicles:
            if len({kind.name for kind in fleet}) > 1:
                raise InputError(
                    f"vehicles = {settings.vehicles} does not say how many there are of each kind in the instance. "
                    "Change the file, or give all its trucks with fleet."
                )
            changes |= {"count": settings.vehicles, "labels": ()}
        fleet = tuple(replace(kind, **changes) for kind in fleet)
    return within_depot_hours(fleet, matrix)


def within_depot_hours(fleet: Sequence[VehicleType], matrix: Matrix) -> tuple[VehicleType, ...]:
    """The vehicles with their shifts cut to the time windows of their depots."""
    if matrix.windows is None:
        return tuple(fleet)
    hours = matrix.windows[[kind.depot for kind in fleet]].tolist()
    fleet = [
        replace(kind, shift_start=max(kind.shift_start, opens), shift_end=min(kind.shift_end, closes))
        for kind, (opens, closes) in zip(fleet, hours, strict=True)
    ]
    for kind, (opens, closes) in zip(fleet, hours, strict=True):
        if kind.shift_end < kind.shift_start:
            raise InputError(
                f"The shift lies outside the time window of depot {kind.depot}, which is from minute {opens:g} to "
                f"minute {closes:g}. Change shift, or leave it out."
            )
    return tuple(fleet)
