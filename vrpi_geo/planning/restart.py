"""Knowing the places and the trucks of an earlier plan again."""

from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Sequence

import numpy as np

from vrpi_geo.planning.days import Day, renamed
from vrpi_geo.record.plan import Place, PlanRecord, by_vehicle
from vrpi_geo.report.findings import label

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


def _weights(day: Day) -> dict[Hashable, float]:
    """What the truck brings to each site in the whole day."""
    weights: dict[Hashable, float] = defaultdict(float)
    for stop in (stop for trip in day for stop in trip.stops if stop.load > 0):
        weights[stop.site] += stop.load
    return weights


def _drops(day: Day) -> dict[Hashable, float]:
    """The same by trip, place in the trip and good, which tells apart trucks that bring the same weights."""
    return {
        (trip.trip, position, stop.site, good): units
        for trip in day
        for position, stop in enumerate(trip.stops)
        for good, units in (stop.loads or {"": stop.load}).items()
        if units > 0
    }


def _overlap(before: dict[Hashable, float], after: dict[Hashable, float]) -> float:
    """From 0 for no common key to 2 for the same amounts."""
    shared = sum(1 + min(before[key], after[key]) / max(before[key], after[key]) for key in before.keys() & after)
    return shared / max(len(before | after), 1)


def _likeness(old: Day, new: Day) -> float:
    """0 for another truck. The same kind at the same depot may be the same truck, the more so with the same loads.

    A truck that has its name from the input keeps it.
    """
    if new[0].vehicle or (old[0].depot, old[0].vehicle_type) != (new[0].depot, new[0].vehicle_type):
        return 0.0
    shared = _overlap(_weights(old), _weights(new))
    tie_break = 1e-3 * _overlap(_drops(old), _drops(new)) if shared else 0.0
    return 1e-6 + (old[0].capacity == new[0].capacity) * 2 + shared + tie_break
