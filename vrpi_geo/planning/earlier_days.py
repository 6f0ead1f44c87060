"""The trucks' days of an earlier plan as vehicles of today's instance, and back."""

import math
from collections import Counter
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from vrpi_geo import model
from vrpi_geo.model import Instance, Vehicle, VehicleType
from vrpi_geo.model.vehicles import Load
from vrpi_geo.planning.days import Day
from vrpi_geo.record.plan import PlanRecord, Stop, Trip, by_vehicle
from vrpi_geo.settings.fleet import same_name

_SAME_MINUTES = 1e-5
"""Two ways between the same places whose times differ by less than this are taken to be the same roads."""


def starting_vehicles(earlier: PlanRecord, instance: Instance) -> list[Vehicle]:
    """The earlier trucks' days over the sites that are left, each on the most similar truck that is left.

    A trip has the legs that are most like its earlier roads, or none if a way is missing. A truck that may now make
    fewer trips keeps its first ones. Backups stay marked as such if the instance has a service level.
    """
    sites = {instance.ids[node]: node for node in instance.sites}
    pool_of = {kind: pool for pool in instance.pools for kind in pool.types}
    used: Counter[model.VehiclePool] = Counter()
    zone_names = {zone.id: zone.name for zone in earlier.zones}
    vehicles = []

    def unlikeness(day: Day) -> list[tuple[bool, bool, float]]:
        return [_unlikeness(day[0], kind, instance) for kind in instance.fleet]

    # Trucks that still exist take their places before others stand in for those that do not.
    for day in sorted(by_vehicle(earlier.routes).values(), key=lambda day: min(unlikeness(day))):
        if free := [kind for kind, pool in sorted(pool_of.items()) if used[pool] < (pool.count or math.inf)]:
            number = min(free, key=unlikeness(day).__getitem__)
            kind, started = instance.fleet[number], [1.0, *(trip.survival or 1.0 for trip in day)]
            trips = [_trip(*each, kind, sites, zone_names, instance) for each in zip(day, started, strict=False)]
            if kept := [trip for trip in trips if trip.stops][: kind.trips]:
                used[pool_of[number]] += 1
                vehicles.append(Vehicle(number, tuple(kept)))
    return vehicles


def outline(instance: Instance, vehicles: Sequence[Vehicle]) -> list[Trip]:
    """The trips with just what ``starting_vehicles`` reads. They have no roads and no waiting, so this is quick."""
    trips, legs = [], instance.legs
    for truck, vehicle in enumerate(vehicles):
        kind, survival = instance.fleet[vehicle.vehicle_type], 1.0
        for number, trip in enumerate(vehicle.trips, 1):
            reach = survival * np.cumprod(legs.survival[list(trip.legs)])
            times = np.cumsum(legs.duration[list(trip.legs)] + np.append(0, instance.service_time[list(trip.stops)]))
            stops = [
                Stop(
                    site=instance.ids[site],
                    load=float(instance.weights @ load),
                    loads={good.name: units for good, units in zip(instance.goods, load, strict=True) if good.name},
                    reach=reach[at],
                    arrival=times[at],
                    backup=bool(trip.backups and trip.backups[at]),
                )
                for at, (site, load) in enumerate(zip(trip.stops, trip.loads, strict=True))
            ]
            survival = reach[-1]
            own = {"vehicle_type": kind.name, "capacity": kind.capacity, "depot": instance.ids[kind.depot]}
            totals = {"travel_cost": 0, "duration": times[-1], "survival": survival}
            trips.append(Trip.model_validate({"vehicle": str(truck), "trip": number, "stops": stops, **own, **totals}))
    return trips


def _trip(
    trip: Trip, started: float, kind: VehicleType, sites: dict[str, int], zone_names: dict[str, str], instance: Instance
) -> model.Trip:
    """``started`` is the chance that the truck set out on the earlier trip."""
    kept = {at: stop for at, stop in enumerate(trip.stops) if stop.load and stop.site in sites}
    stops = {sites[stop.site]: stop for stop in kept.values()}
    positions = [*{stop.site: at for at, stop in kept.items()}.values(), len(trip.stops)]
    passed = [{zone_names.get(each.zone) for each in trip.zones if each.before_stop == at} for at in positions]
    reaches = [started, *(stop.reach for stop in stops.values()), trip.survival or 0.0]
    arrivals = [*(stop.arrival for stop in stops.values()), trip.duration]
    leaving = [0.0, *(_minutes_at_leaving(trip, stop, instance.service_time[node]) for node, stop in stops.items())]
    legs = [
        _leg_like(
            instance,
            instance.legs.between(*pair, kind.profile),
            survival=after / before if before else 0.0,
            minutes=math.inf if arrival is None else arrival - left,
            timed=kind.is_timed or math.isfinite(instance.closes.min()),
            zones=zones,
        )
        for pair, (before, after), arrival, left, zones in zip(
            pairwise((kind.depot, *stops, kind.depot)), pairwise(reaches), arrivals, leaving, passed, strict=True
        )
    ]
    loads = tuple(_load(stop, node, instance) for node, stop in stops.items())
    backups = tuple(stop.backup for stop in stops.values()) if instance.service_level.any() else ()
    return model.Trip(tuple(stops), () if -1 in legs else tuple(legs), loads, backups)


def _minutes_at_leaving(trip: Trip, stop: Stop, service_time: float) -> float:
    """The minutes after the trip's departure at which the truck leaves a stop."""
    start = stop.arrival or 0.0 if stop.start is None or trip.departure is None else stop.start - trip.departure
    return start + (service_time if stop.service_time is None else stop.service_time)


def _leg_like(
    instance: Instance, choice: range, survival: float, minutes: float, timed: bool, zones: set[str | None]
) -> int:
    """The leg on the same roads, or else the cheapest that is as safe and as quick, or the nearest. -1 for none."""
    if not choice:
        return -1
    legs, own = instance.legs, slice(choice.start, choice.stop)
    slower = legs.duration[own] - minutes
    riskier = np.maximum(survival * (1 - 1e-9) - legs.survival[own], 0)
    other_roads, other_zones = np.abs(slower) > _SAME_MINUTES, np.zeros(len(choice), np.bool_)
    if passages := legs.passages:  # Ways of the same length may pass other zones, which matters to a backup.
        for at in np.flatnonzero(~other_roads).tolist():
            other_zones[at] = {passages.names[zone] for zone, *_ in passages.of(choice[at])} != zones
    return choice[np.lexsort((legs.cost[own], timed & (slower > _SAME_MINUTES), riskier, other_zones, other_roads))[0]]


def _load(stop: Stop, node: int, instance: Instance) -> Load:
    """The stop's goods by their names. Where the two plans share no name, its weight is shared as the demand is."""
    earlier = {same_name(name): units for name, units in stop.loads.items()}
    if earlier.keys() & {same_name(good.name) for good in instance.goods}:
        return tuple(earlier.get(same_name(good.name), 0.0) for good in instance.goods)
    wanted = np.array([good.demand[node] + good.safety_stock[node] for good in instance.goods])
    weight = float(wanted @ instance.weights)
    return tuple((stop.load * (wanted / weight) if weight else wanted).tolist())


def _unlikeness(trip: Trip, kind: VehicleType, instance: Instance) -> tuple[bool, bool, float]:
    other_depot = instance.ids[kind.depot] != trip.depot
    return other_depot, kind.name != trip.vehicle_type, abs(kind.capacity - (trip.capacity or 0))
