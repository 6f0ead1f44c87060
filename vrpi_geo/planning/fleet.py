"""The trucks of the settings as vehicle types at depots."""

import math
from collections.abc import Callable, Sequence
from dataclasses import fields, replace

import numpy as np

from vrpi_geo.arrays import Bools
from vrpi_geo.clock_times import parse_shift
from vrpi_geo.errors import InputError
from vrpi_geo.model import Instance, VehicleType
from vrpi_geo.planning.rules import supply_notes
from vrpi_geo.reading.cells import listing
from vrpi_geo.settings.fleet import FleetSettings, TruckSettings, same_name

_COPIED = ({field.name for field in fields(VehicleType)} & set(TruckSettings.model_fields)) - {"depot", "goods"}
"""The keys of a ``[[fleet]]`` table that ``VehicleType`` takes as they are. Depots and goods become numbers first."""
_INHERITED = (_COPIED & set(FleetSettings.model_fields)) | {"shift"}
"""The keys for which a ``[[fleet]]`` table falls back on the scenario's value."""


def truck_tables(settings: FleetSettings) -> tuple[TruckSettings, ...]:
    """The ``[[fleet]]`` tables, or the one that ``vehicles`` and ``capacity`` stand for, with inherited keys filled in.

    Raises InputError where the capacity is missing or holds no whole unit, and for a good that is not known.
    """
    if settings.fleet:
        tables = settings.fleet
    elif settings.capacity is None:
        raise InputError(
            "The trucks' capacity is missing. Say what one truck carries, in the units of demand: "
            "capacity = 3000 in the scenario, or --capacity 3000."
        )
    else:
        tables = (TruckSettings.model_validate({"vehicles": settings.vehicles, "capacity": settings.capacity}),)
    for number, table in enumerate(tables, 1):
        if settings.whole_units and not settings.goods and table.capacity < 1:
            raise InputError(
                f"capacity = {table.capacity:g} is less than one whole unit. "
                "Count in smaller units, or leave out whole_units."
            )
        _goods_of(table, number, settings)
    return tuple(_inheriting(table, settings) for table in tables)


def _inheriting(table: TruckSettings, settings: FleetSettings) -> TruckSettings:
    return table.model_copy(update={key: getattr(settings, key) for key in _INHERITED if getattr(table, key) is None})


def is_timed(settings: FleetSettings) -> bool:
    """Whether the settings limit any truck's time."""
    tables = settings.fleet or (TruckSettings.model_validate({"capacity": 1}),)
    return any(_vehicle_type(_inheriting(table, settings)).is_timed for table in tables)


def with_fleet(
    instance: Instance,
    settings: FleetSettings,
    find_depot: Callable[[str], int],
    may_serve: Bools | None = None,
    profiles: Sequence[int] | None = None,
) -> tuple[Instance, list[str]]:
    """The instance with its trucks, and notes on them.

    Trucks that name no depot get a vehicle type at each. Where their number is limited, those types form a pool.
    ``may_serve`` has a row for each node and a column for each of the ``truck_tables``. ``profiles`` gives each
    table's profile in the instance's legs.
    """
    fleet: list[VehicleType] = []
    for number, table in enumerate(truck_tables(settings)):
        depots = range(instance.depots) if table.depot is None else [find_depot(table.depot)]
        barred = [] if may_serve is None else [site for site in instance.sites if not may_serve[site, number]]
        kind = replace(
            _vehicle_type(table),
            pool=number if table.vehicles is not None and len(depots) > 1 else None,
            profile=profiles[number] if profiles else 0,
            goods=_goods_of(table, number + 1, settings),
            barred=frozenset(instance.ids[site] for site in barred),
        )
        fleet += [replace(kind, depot=depot) for depot in depots]
    equipped = replace(instance, fleet=tuple(fleet))
    return equipped, [*_notes(equipped, settings), *supply_notes(equipped.goods, settings)]


def _vehicle_type(table: TruckSettings) -> VehicleType:
    shift_start, shift_end = parse_shift(table.shift) if table.shift else (0.0, math.inf)
    given = {key: value for key in _COPIED if (value := getattr(table, key)) is not None}
    return VehicleType(count=table.vehicles, shift_start=shift_start, shift_end=shift_end, **given)


def _goods_of(table: TruckSettings, number: int, settings: FleetSettings) -> frozenset[int] | None:
    if table.goods is None:
        return None
    known = {same_name(good.name): index for index, good in enumerate(settings.goods)}
    for name in table.goods:
        if same_name(name) not in known:
            names = listing(good.name for good in settings.goods)
            fix = f"The goods are {names}." if known else "Add a [[goods]] table for it, or leave the key out."
            title = f"[[fleet]] table {number}" + (f" ({table.name})" if table.name else "")
            raise InputError(f"{title} has goods = {name!r}, but no good has that name. {fix}")
    return frozenset(known[same_name(name)] for name in table.goods)


def _notes(instance: Instance, settings: FleetSettings) -> list[str]:
    fleet = instance.fleet
    notes = [
        f"The trucks of capacity {kind.capacity:g} keep their own max_duration of {kind.max_duration:g} minutes, "
        "which is longer than the scenario's."
        for kind in fleet
        if kind.max_duration > (settings.max_duration or math.inf)
    ]
    for depot in sorted(set(range(instance.depots)) - {kind.depot for kind in fleet}):
        notes.append(f"Depot {instance.depot_name(depot)} has no trucks, so nothing leaves from it.")
    if any(kind.volume < math.inf for kind in fleet) and not instance.volumes.any():
        notes.append("The trucks' volume has no effect, because no good has a volume. Give volume in [[goods]].")
    if any(kind.reload_time for kind in fleet) and all(kind.trips == 1 for kind in fleet):
        notes.append("reload_time has no effect, because each truck makes one trip. Set trips to allow more.")
    if (instance.opens.any() or np.isfinite(instance.closes).any()) and any(
        kind.shift_end == math.inf for kind in fleet
    ):
        notes.append("Sites have opening hours but the trucks have no shift, so they may leave from 00:00. Set shift.")
    return notes
