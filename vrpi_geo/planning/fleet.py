"""The trucks of the settings as vehicle types at depots."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from vrpi_geo.arrays import Floats, Ints
from vrpi_geo.errors import InputError
from vrpi_geo.model import Instance, VehicleType
from vrpi_geo.settings.fleet import FleetSettings, TruckSettings


def truck_tables(settings: FleetSettings) -> tuple[TruckSettings, ...]:
    """The ``[[fleet]]`` tables, or the one that ``vehicles`` and ``capacity`` stand for."""
    if settings.fleet:
        tables = settings.fleet
    elif settings.capacity is None:
        raise InputError(
            "The trucks' capacity is missing. Say what one truck carries, in the units of demand: "
            "capacity = 3000 in the scenario, or --capacity 3000."
        )
    else:
        tables = (TruckSettings.model_validate({"vehicles": settings.vehicles, "capacity": settings.capacity}),)
    for table in tables:
        if settings.whole_units and table.capacity < 1:
            raise InputError(
                f"capacity = {table.capacity:g} holds no whole unit. Count in smaller units, or leave out whole_units."
            )
    return tables


def is_timed(settings: FleetSettings) -> bool:
    """Whether any truck's duration is limited."""
    return settings.max_duration is not None or any(table.max_duration is not None for table in settings.fleet)


def with_fleet(
    instance: Instance, settings: FleetSettings, find_depot: Callable[[str], int], names: tuple[str, ...]
) -> tuple[Instance, list[str]]:
    """The instance with its trucks, and notes on them. ``names`` are those of the depots.

    Trucks that name no depot may start from any. Where their number is limited, it is a total, which is shared out.
    """
    fleet, notes = [], []
    for table in truck_tables(settings):
        limit = table.max_duration or settings.max_duration or math.inf
        kind = VehicleType(table.capacity, table.vehicles, 0, table.fixed_cost, limit, table.name or "")
        if limit > (settings.max_duration or math.inf):
            notes.append(f"Trucks of {kind.capacity:g} keep their own max_duration of {limit:g} minutes.")
        if table.depot is not None:
            fleet.append(replace(kind, depot=find_depot(table.depot)))
        elif table.vehicles is None or instance.depots == 1:
            fleet += [replace(kind, depot=depot) for depot in range(instance.depots)]
        else:
            counts = _share(instance, kind, table.vehicles, fleet)
            fleet += [replace(kind, depot=depot, count=int(count)) for depot, count in enumerate(counts) if count]
            shares = ", ".join(f"{count} at {name}" for count, name in zip(counts, names, strict=True))
            notes.append(
                f"vehicles = {table.vehicles} is shared among the depots by the need near each: {shares}. The plan "
                "and its bound hold for this sharing. To choose another, give each depot a [[fleet]] table."
            )
    for depot in sorted(set(range(instance.depots)) - {kind.depot for kind in fleet}):
        notes.append(f"Depot {names[depot]} has no trucks, so nothing leaves from it.")
    return replace(instance, fleet=tuple(fleet)), notes


def _share(instance: Instance, kind: VehicleType, vehicles: int, placed: list[VehicleType]) -> Ints:
    """Each truck in turn goes to the depot with the most load that no truck carries yet."""
    near, alone = _loads_near(instance, kind.max_duration)
    room = np.zeros(instance.depots)
    for other in placed:
        room[other.depot] += other.capacity * (other.count or math.inf)
    counts = np.zeros(instance.depots, dtype=np.int64)
    while counts.sum() < vehicles and (near > room).any():
        stranded = (alone > 0) & (room == 0) & (near > 0)
        depot = np.argmax(np.where(stranded, alone, 0) if stranded.any() else near - room)
        counts[depot] += 1
        room[depot] += kind.capacity
    # Real routes lose more load and take more time than that, so the spare trucks follow the load too.
    weight = np.cumsum(near if near.any() else np.ones(instance.depots))
    spare = np.rint(weight / weight[-1] * (vehicles - counts.sum())).astype(np.int64)
    return counts + np.diff(spare, prepend=0)


def _loads_near(instance: Instance, max_duration: float) -> tuple[Floats, Floats]:
    """For each depot: the load of the sites that are best served from it, and of those that it alone can serve."""
    depots, legs = instance.depots, instance.legs
    cost, minutes, reach = legs.least_cost(), legs.least_duration(), legs.best_survival()[:depots]
    round_trip = cost[:depots] + cost[:, :depots].T
    in_time = minutes[:depots] + minutes[:, :depots].T + instance.service_time <= max_duration
    able = np.isfinite(round_trip) & in_time & (reach > 0) & (reach >= instance.min_reliability)
    wanted, stock = instance.wanted("cost"), instance.depot_supply.copy()
    near, alone = np.zeros(depots), np.zeros(depots)
    for site in sorted(instance.sites, key=lambda site: able[:, site].sum()):
        choices = sorted(np.flatnonzero(able[:, site]), key=lambda depot: round_trip[depot, site])
        lacking = wanted[site]
        for depot in choices:
            load = min(lacking / reach[depot, site], stock[depot])
            lacking = max(0.0, lacking - load * reach[depot, site])
            stock[depot] -= load
            near[depot] += load
            alone[depot] += load * (len(choices) == 1)
    return near, alone
