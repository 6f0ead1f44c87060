"""Planning again from an earlier plan: its routes as a start, its trucks' names, and what changed."""

import math
from collections import Counter
from collections.abc import Callable, Hashable, Sequence

import numpy as np

from vrpi_geo.model import Instance, Route
from vrpi_geo.record.plan import Place, PlanRecord, Site, Trip
from vrpi_geo.report.findings import label, truck
from vrpi_geo.report.text import amount

_NOTICEABLE = 0.005
_UNRELATED = "The earlier plan has none of these sites, so nothing of it was kept. Is start_from the right plan?"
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

    def renamed(listed: Sequence[Place]) -> list[Place]:
        return [place.model_copy(update={"id": ids[place.id], "name": label(place)}) for place in listed]

    routes = []
    for trip in earlier.routes:
        stops = [stop.model_copy(update={"site": ids.get(stop.site, stop.site)}) for stop in trip.stops]
        routes.append(trip.model_copy(update={"depot": ids.get(trip.depot, trip.depot), "stops": stops}))
    return earlier.model_copy(
        update={"routes": routes, "sites": renamed(earlier.sites), "depots": renamed(earlier.depots)}
    )


def starting_routes(earlier: PlanRecord, instance: Instance) -> list[Route]:
    """The earlier routes over the sites that are left, each on the most similar truck that is left."""
    sites = {instance.ids[node]: node for node in instance.sites}
    used: Counter[int] = Counter()
    routes = []
    # Trucks that still exist take their places before others stand in for those that do not.
    for trip in sorted(earlier.routes, key=lambda trip: min(_unlikeness(trip, instance))):
        loads = {sites[site]: load for site, load in _loads(trip).items() if site in sites}
        free = [number for number, kind in enumerate(instance.fleet) if used[number] < (kind.count or math.inf)]
        if loads and free:
            kind = min(free, key=_unlikeness(trip, instance).__getitem__)
            used[kind] += 1
            routes.append(Route(kind, tuple(loads), (), tuple(loads.values())))
    return routes


def with_earlier_names(trips: Sequence[Trip], earlier: PlanRecord) -> list[Trip]:
    """Give each earlier truck's name to the route most like its own, among those of its kind and depot."""
    from scipy.optimize import linear_sum_assignment

    likeness = np.array([[_likeness(old, new) for new in trips] for old in earlier.routes])
    likeness = likeness.reshape(len(earlier.routes), len(trips))
    pairs = zip(*linear_sum_assignment(likeness, maximize=True), strict=True)
    kept = {new: earlier.routes[old].vehicle for old, new in pairs if likeness[old, new] > 0}
    renamed = [trips[new].model_copy(update={"vehicle": name}) for new, name in kept.items()]
    return renamed + [trip for new, trip in enumerate(trips) if new not in kept]


def changes(earlier: PlanRecord, trips: Sequence[Trip], sites: Sequence[Site]) -> list[str]:
    """What a dispatcher who has handed out the earlier plan needs to know."""
    names = {site.id: label(site) for site in (*earlier.sites, *sites)}
    old_trips, new_trips = ({trip.vehicle: trip for trip in routes} for routes in (earlier.routes, trips))
    old_sites, new_sites = ({site.id: site for site in listed} for listed in (earlier.sites, sites))
    lines = [_UNRELATED] if old_sites and old_sites.keys().isdisjoint(new_sites) else []
    lines += [
        f"{truck(trip)} {change}."
        for vehicle, trip in (old_trips | new_trips).items()
        if (change := _truck_change(old_trips.get(vehicle), new_trips.get(vehicle), names))
    ]
    lines += [
        f"{'Site ' * names[site].isdecimal()}{names[site]} {change}."
        for site in old_sites | new_sites
        if (change := _site_change(old_sites.get(site), new_sites.get(site)))
    ]
    return lines or ["Every truck keeps its stops, loads and roads."]


def _name(place: Place) -> str:
    return "" if place.name == place.id else place.name


def _by_mark(places: dict[str, Place], mark: Callable[[Place], Hashable]) -> dict[Hashable, str]:
    """The id of each place that has a mark which no other has."""
    bearers = Counter(map(mark, places.values()))
    return {own: key for key, place in places.items() if (own := mark(place)) and bearers[own] == 1}


def _loads(trip: Trip) -> dict[str, float]:
    return {stop.site: stop.load for stop in trip.stops if stop.load > 0}


def _unlikeness(trip: Trip, instance: Instance) -> list[tuple[bool, bool, float]]:
    return [
        (
            instance.ids[kind.depot] != trip.depot,
            kind.name != trip.vehicle_type,
            abs(kind.capacity - (trip.capacity or 0)),
        )
        for kind in instance.fleet
    ]


def _likeness(old: Trip, new: Trip) -> float:
    """0 for another truck. The same kind at the same depot may be the same truck, the more so with the same loads."""
    if (old.depot, old.vehicle_type) != (new.depot, new.vehicle_type):
        return 0.0
    before, after = _loads(old), _loads(new)
    shared = sum(1 + min(before[site], after[site]) / max(before[site], after[site]) for site in before.keys() & after)
    return 1e-6 + (old.capacity == new.capacity) * 2 + shared / max(len(before | after), 1)


def _truck_change(old: Trip | None, new: Trip | None, names: dict[str, str]) -> str | None:
    before, after = (_loads(trip) if trip else {} for trip in (old, new))
    was, now = (" → ".join(names.get(site, site) for site in loads) for loads in (before, after))
    if new is None:
        return f"stays at the depot (it went to {was})"
    if old is None:
        return f"is added, and goes to {now}"
    if list(before) != list(after):
        return f"goes to {now} (it went to {was})"
    reloaded = [
        f"{amount(after[site])} for {names[site]} (it was {amount(before[site])})"
        for site in after
        if _differs(before[site], after[site])
    ]
    parts = ["takes other roads"] if _other_roads(old, new) else []
    parts += [f"loads {', '.join(reloaded)}"] if reloaded else []
    return f"keeps its stops but {' and '.join(parts)}" if parts else None


def _other_roads(old: Trip, new: Trip) -> bool:
    """Hazards cut roads at other vertices, so lengths are compared and not points."""
    if [stop.site for stop in old.stops] != [stop.site for stop in new.stops]:
        return True
    return not math.isclose(old.km or 0, new.km or 0, abs_tol=0.002)


def _site_change(old: Site | None, new: Site | None) -> str | None:
    if new is None:
        return "has left the list of sites"
    if old is None:
        return f"is a new site, and is {new.status}"
    if old.status == new.status and not _differs(old.expected, new.expected):
        return None
    return f"is {new.status} and expects {amount(new.expected)} (it was {old.status} with {amount(old.expected)})"


def _differs(before: float, after: float) -> bool:
    return not math.isclose(before, after, rel_tol=_NOTICEABLE)
