"""The vehicles of a VRPLIB file, in the dialect of PyVRP: one value for all, or a section with a line for each."""

import math
from dataclasses import replace

import numpy as np

from vrpi_geo.arrays import Floats, Ints
from vrpi_geo.errors import InputError
from vrpi_geo.matrix.vrplib_file import VrplibFile
from vrpi_geo.model import VehicleType
from vrpi_geo.settings.fleet import MOST_TRIPS_EACH

_PRICES = ("VEHICLES_FIXED_COST", "VEHICLES_UNIT_DISTANCE_COST")
_VALUES = ("CAPACITY", "VEHICLES_MAX_DURATION", "VEHICLES_DEPOT", "VEHICLES_MAX_RELOADS", *_PRICES)
_ALLOWED, _RELOADS = "VEHICLES_ALLOWED_CLIENTS_SECTION", "VEHICLES_RELOAD_DEPOT_SECTION"
_SECTIONS = (*(f"{key}_SECTION" for key in _VALUES), _ALLOWED, _RELOADS)
FLEET_KEYS = ("VEHICLES", "DISTANCE", *_VALUES, *_SECTIONS)
_PRICE_SCALE = 100
"""The published files give fixed costs and the costs of a unit of distance times this."""
_MOST_ROWS = 100_000


def read_fleet(file: VrplibFile, order: Ints, depots: int, notes: list[str]) -> tuple[VehicleType, ...]:
    """The kinds of vehicle, without their hours. ``order`` has the file's node for each of ours, both from 0.

    Where the file has a line for each vehicle, the lines' numbers are the labels. Adds to ``notes``.
    """
    listed = any(key in file for key in _SECTIONS)
    count = file.count("VEHICLES", _MOST_ROWS if listed else 10**9) if listed or "VEHICLES" in file else None
    rows = count if count and listed else 1
    ours = {int(node) + file.first_node(): number for number, node in enumerate(order)}
    capacity = _above_zero(file, "CAPACITY", rows, None)
    factor = _above_zero(file, "VEHICLES_UNIT_DISTANCE_COST", rows, _PRICE_SCALE) / _PRICE_SCALE
    fixed = file.values("VEHICLES_FIXED_COST", rows, 0) / _PRICE_SCALE
    if any(file.stated(key) for key in _PRICES):
        notes.append(f"The vehicles' costs in {file.label} are divided by 100, as its published sets intend.")
    # Published files write 0 for no limit.
    limits = np.array([file.values(key, rows, 0) for key in ("DISTANCE", "VEHICLES_MAX_DURATION")])
    duration = np.where(limits > 0, limits, math.inf).min(axis=0)
    home = _homes(file, rows, ours, depots)
    trips, barred = _trips(file, home, ours, duration), _barred(file, rows, ours, depots)
    kinds: dict[VehicleType, list[str]] = {}
    for row in range(rows):
        kind = VehicleType(
            capacity=float(capacity[row]),
            depot=home[row],
            fixed_cost=float(fixed[row]),
            max_duration=float(duration[row]),
            trips=trips[row],
            cost_factor=float(factor[row]),
            barred=barred[row],
        )
        kinds.setdefault(kind, []).append(str(row + 1))
    fleet = [
        replace(kind, count=len(labels), labels=tuple(labels), name=f"type {number}" if len(kinds) > 1 else "")
        if listed
        else replace(kind, count=count)
        for number, (kind, labels) in enumerate(kinds.items(), 1)
    ]
    if depots == 1 or file.stated("VEHICLES_DEPOT"):
        return tuple(fleet)
    return tuple(replace(kind, depot=depot, pool=pool) for pool, kind in enumerate(fleet) for depot in range(depots))


def _above_zero(file: VrplibFile, key: str, rows: int, default: float | None) -> Floats:
    values = file.values(key, rows, default)
    if not values.all():
        raise InputError(f"{file.place(file.stated(key) or key)}: {key} is 0. It must be above 0.")
    return values


def _homes(file: VrplibFile, rows: int, ours: dict[int, int], depots: int) -> list[int]:
    if not (key := file.stated("VEHICLES_DEPOT")):
        if depots > 1 and _RELOADS in file:
            raise InputError(f"{file.place(_RELOADS)}: vehicles that reload need a VEHICLES_DEPOT_SECTION. Add it.")
        return [0] * rows
    nodes = file.values("VEHICLES_DEPOT", rows, None).tolist()
    for row, node in enumerate(nodes, 1):
        if ours.get(node, depots) >= depots:
            raise InputError(f"{file.place(key)}: vehicle {row} starts at node {node:g}. Name one of DEPOT_SECTION.")
    return [ours[node] for node in nodes]


def _trips(file: VrplibFile, home: list[int], ours: dict[int, int], duration: Floats) -> list[int]:
    """One trip, or for a vehicle that may reload as many as the file or this product allows."""
    most = file.values("VEHICLES_MAX_RELOADS", len(home), math.inf) + 1
    trips = [1] * len(home)
    for row, (place, nodes) in file.lists(_RELOADS, len(home)).items():
        if any(ours.get(node) != home[row] for node in nodes):
            raise InputError(f"{place}: vehicle {row + 1} can only reload at its own depot. Remove the other nodes.")
        trips[row] = int(min(most[row], MOST_TRIPS_EACH)) if nodes else 1
        if trips[row] > 1 and duration[row] < math.inf:
            raise InputError(
                f"{place}: vehicle {row + 1} reloads and has a limit on its duration. Here that limit holds for one "
                "trip, not for the day, so it is not supported. Limit the day by the depot's time window instead."
            )
    return trips


def _barred(file: VrplibFile, rows: int, ours: dict[int, int], depots: int) -> list[frozenset[str]]:
    barred: list[frozenset[str]] = [frozenset()] * rows
    for row, (place, nodes) in file.lists(_ALLOWED, rows).items():
        if unknown := [node for node in nodes if node not in ours]:
            raise InputError(f"{place}: there is no node {unknown[0]}, since DIMENSION is {len(ours)}.")
        barred[row] = frozenset(map(str, set(range(depots, len(ours))) - {ours[node] for node in nodes}))
    return barred
