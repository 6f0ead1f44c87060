"""Planning again from an earlier plan: its trucks' days as a start, and its trucks' names."""

import math
from collections import Counter
from collections.abc import Callable, Hashable, Sequence

import numpy as np

from vrpi_geo import model
from vrpi_geo.model import Instance, Vehicle, VehicleType
from vrpi_geo.model.vehicles import Load
from vrpi_geo.planning.days import Day, renamed
from vrpi_geo.record.plan import Place, PlanRecord, Stop, Trip, by_vehicle
from vrpi_geo.report.findings import label
from vrpi_geo.settings.fleet import same_name

_MARKS: tuple[Callable[[Place], Hashable], ...] = (
    lambda place: (place.id, _name(place), place.position),
    lambda place: place.position and (_name(place), place.position),
    lambda place: _name(place) and (place.id, _name(place)),
    lambda place: _name(place),
    lambda place: place.position,
)
"""What tells that two places of different days are the same one, the surest first."""


def with_todays_ids(earlier: PlanRecord, places: Sequence[Place]) -> PlanRecord:
    """The plan with each place under the id that it has today. Ids that are row numbers shift when a row goes."""
    old, new = ({place.id: place for place in listed} for listed in ((*earlier.depots, *earlier.sites), places))
    ids = {}
    for mark in _MARKS:
        before, after = _by_mark(old, mark), _by_mark(new, mark)
        for same in before.keys() & after:
            ids[old.pop(before[same]).id] = new.pop(after[same]).id
    # An id alone is trusted unless it comes with another name at another position.
    ids |= {key: key for key in old.keys() & new if not (_name(old[key]) and _name(new[key]))}
    ids |= {key: f"\0{key}" for key in old.keys() - ids}

    def with_new_ids(listed: Sequence[Place]) -> list[Place]:
        return [place.model_copy(update={"id": ids[place.id], "name": label(place)}) for place in listed]

    routes = []
    for trip in earlier.routes:
        stops = [stop.model_copy(update={"site": ids.get(stop.site, stop.site)}) for stop in trip.stops]
        routes.append(trip.model_copy(update={"depot": ids.get(trip.depot, trip.depot), "stops": stops}))
    return earlier.model_copy(
        update={"routes": routes, "sites": with_new_ids(earlier.sites), "depots": with_new_ids(earlier.depots)}
    )


def starting_vehicles(earlier: PlanRecord, instance: Instance) -> list[Vehicle]:
    """The earlier trucks' days over the sites that are left, each on the most similar truck that is left.

    The trips have no legs. A truck that may now make fewer trips keeps its first ones.
    """
    sites = {instance.ids[node]: node for node in instance.sites}
    pool_of = {kind: pool for pool in instance.pools for kind in pool.types}
    used: Counter[model.VehiclePool] = Counter()
    vehicles = []

    def unlikeness(day: Day) -> list[tuple[bool, bool, float]]:
        return [_unlikeness(day[0], kind, instance) for kind in instance.fleet]

    # Trucks that still exist take their places before others stand in for those that do not.
    for day in sorted(by_vehicle(earlier.routes).values(), key=lambda day: min(unlikeness(day))):
        drops = [{sites[stop.site]: stop for stop in trip.stops if stop.load and stop.site in sites} for trip in day]
        trips = [
            model.Trip(tuple(stops), (), tuple(_load(stop, node, instance) for node, stop in stops.items()))
            for stops in drops
            if stops
        ]
        free = [kind for kind, pool in sorted(pool_of.items()) if used[pool] < (pool.count or math.inf)]
        if trips and free:
            kind = min(free, key=unlikeness(day).__getitem__)
            used[pool_of[kind]] += 1
            vehicles.append(Vehicle(kind, tuple(trips[: instance.fleet[kind].trips])))
    return vehicles


def with_earlier_names(days: Sequence[Day], earlier: PlanRecord) -> list[Day]:
    """Give each earlier truck's name to the day most like its own, among those of its kind and depot."""
    from scipy.optimize import linear_sum_assignment

    old_days = list(by_vehicle(earlier.routes).values())
    likeness = np.array([[_likeness(old, new) for new in days] for old in old_days]).reshape(len(old_days), len(days))
    pairs = zip(*linear_sum_assignment(likeness, maximize=True), strict=True)
    kept = {new: old_days[old][0].vehicle for old, new in pairs if likeness[old, new] > 0}
    return [renamed(days[new], name) for new, name in kept.items()] + [
        day for new, day in enumerate(days) if new not in kept
    ]


def _name(place: Place) -> str:
    return "" if place.name == place.id else place.name


def _by_mark(places: dict[str, Place], mark: Callable[[Place], Hashable]) -> dict[Hashable, str]:
    """The id of each place that has a mark which no other has."""
    bearers = Counter(map(mark, places.values()))
    return {own: key for key, place in places.items() if (own := mark(place)) and bearers[own] == 1}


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


def _weights(day: Day) -> dict[str, float]:
    """What the truck brings to each site in the whole day."""
    weights: dict[str, float] = {}
    for stop in (stop for trip in day for stop in trip.stops if stop.load > 0):
        weights[stop.site] = weights.get(stop.site, 0.0) + stop.load
    return weights


def _likeness(old: Day, new: Day) -> float:
    """0 for another truck. The same kind at the same depot may be the same truck, the more so with the same loads.

    A truck that has its name from the input keeps it.
    """
    if new[0].vehicle or (old[0].depot, old[0].vehicle_type) != (new[0].depot, new[0].vehicle_type):
        return 0.0
    before, after = _weights(old), _weights(new)
    shared = sum(1 + min(before[site], after[site]) / max(before[site], after[site]) for site in before.keys() & after)
    return 1e-6 + (old[0].capacity == new[0].capacity) * 2 + shared / max(len(before | after), 1)
