"""The trucks of the settings as vehicle types at depots."""

import math
from collections.abc import Callable
from dataclasses import replace

from vrpi_geo.errors import InputError
from vrpi_geo.model import Instance, VehicleType
from vrpi_geo.planning.pools import Pool, Pools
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
) -> tuple[Instance, Pools | None, list[str]]:
    """The instance with its trucks, their pools, and notes on them. ``names`` are those of the depots.

    Trucks that name no depot stand at each. Where their number is limited they form a pool, which is left loose.
    """
    fleet: list[VehicleType] = []
    pools, notes = [], []
    for table in truck_tables(settings):
        limit = table.max_duration or settings.max_duration or math.inf
        kind = VehicleType(table.capacity, table.vehicles, 0, table.fixed_cost, limit, table.name or "")
        if limit > (settings.max_duration or math.inf):
            notes.append(f"Trucks of {kind.capacity:g} keep their own max_duration of {limit:g} minutes.")
        depots = range(instance.depots) if table.depot is None else [find_depot(table.depot)]
        if table.vehicles is not None and len(depots) > 1:
            pools.append(Pool(table.vehicles, range(len(fleet), len(fleet) + len(depots))))
        fleet += [replace(kind, depot=depot) for depot in depots]
    for depot in sorted(set(range(instance.depots)) - {kind.depot for kind in fleet}):
        notes.append(f"Depot {names[depot]} has no trucks, so nothing leaves from it.")
    equipped = replace(instance, fleet=tuple(fleet), depot_names=names)
    return equipped, Pools(equipped.fleet, tuple(pools)) if pools else None, notes
