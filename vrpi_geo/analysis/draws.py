"""The two ways to draw which trucks get how far.

Both come down to gates. Each period draws one uniform number for each source of chance, and a gate is shut when its
source's number is under its threshold. A truck gets to a point if no gate before that point is shut.
"""

from collections import defaultdict
from collections.abc import Hashable, Iterator
from dataclasses import dataclass

import numpy as np

from vrpi_geo.arrays import Bools, Floats, Ints
from vrpi_geo.errors import InputError
from vrpi_geo.record.plan import PlanRecord, Trip
from vrpi_geo.report.findings import truck

_ROUNDING = 1e-6

Gate = tuple[Hashable, float]
"""A source and a threshold."""
Legs = list[list[Gate]]
"""The gates on the way to each stop of a route, and then those on the way home."""


@dataclass(frozen=True)
class Draw:
    """The gates of all routes in a row. A point is a stop or a route's end, in the order of the routes."""

    sources: int
    source: Ints
    threshold: Floats
    first: Ints
    """For each point: the gates that lie before its route."""
    last: Ints
    """For each point: the gates that lie before it."""

    @classmethod
    def of(cls, routes: list[Legs]) -> "Draw":
        gates: list[Gate] = []
        spans = []
        for legs in routes:
            first = len(gates)
            for leg in legs:
                gates += [gate for gate in leg if gate[1] > 0]
                spans.append((first, len(gates)))
        number: dict[Hashable, int] = {}
        source = np.array([number.setdefault(name, len(number)) for name, _ in gates], dtype=int)
        before_route, before_point = np.array(spans, dtype=int).reshape(-1, 2).T
        return cls(len(number), source, np.array([threshold for _, threshold in gates]), before_route, before_point)

    def reached(self, random: np.random.Generator, periods: int) -> Bools:
        """``(points, periods)``: whether the truck gets there."""
        shut = random.random((periods, self.sources))[:, self.source] < self.threshold
        so_far = np.zeros((periods, len(self.source) + 1), np.int32)
        np.cumsum(shut, axis=1, dtype=np.int32, out=so_far[:, 1:])
        return np.ascontiguousarray((so_far[:, self.last] == so_far[:, self.first]).T)


def independent(plan: PlanRecord) -> Draw:
    """Every passage by itself. One number for each truck, set against its falling reach, has the very same chances."""
    return Draw.of([[[(route, 1 - reach)] for reach in _reaches(trip)] for route, trip in enumerate(plan.routes)])


def shared(plan: PlanRecord) -> Draw:
    """One number for each zone. Risk that the plan ascribes to no zone is drawn for each truck by itself."""
    routes: list[Legs] = []
    for route, (trip, exposed) in enumerate(zip(plan.routes, exposures(plan), strict=True)):
        own = _unexplained(trip)
        routes.append([[*zones.items(), (route, chance)] for zones, chance in zip(exposed, own, strict=True)])
    return Draw.of(routes)


def exposures(plan: PlanRecord) -> Iterator[list[dict[str, float]]]:
    """For each leg of each route: the zones on it, each with the chance that it has stopped the truck by the leg's end.

    Passages of one zone add up, since driving on from a stop may lead deeper into it, but never beyond the deepest
    place so far: a bridge that stood on the way out stands on the way home. A rate has no such limit.
    """
    rates = {zone.id for zone in plan.zones if zone.per_km}
    for trip in plan.routes:
        passing: dict[str, float] = defaultdict(lambda: 1.0)
        deepest: dict[str, float] = defaultdict(float)
        legs: list[dict[str, float]] = [{} for _ in range(len(trip.stops) + 1)]
        for passage in sorted(trip.zones, key=lambda passage: passage.before_stop):
            zone = passage.zone
            passing[zone] *= 1 - passage.probability
            deepest[zone] = 1.0 if zone in rates else max(deepest[zone], passage.depth or passage.probability)
            legs[passage.before_stop][zone] = min(1 - passing[zone], deepest[zone])
        yield legs


def _by_zones(trip: Trip) -> Floats:
    """The chance of getting through the zones of each leg."""
    passing = np.ones(len(trip.stops) + 1)
    for passage in trip.zones:
        passing[passage.before_stop] *= 1 - passage.probability
    return passing


def _reaches(trip: Trip) -> Floats:
    """The chance of getting to each stop, and home."""
    passing, reach = _by_zones(trip), [1.0, *(stop.reach for stop in trip.stops)]
    reaches = np.array([*reach, reach[-1] * passing[-1] if trip.survival is None else trip.survival])
    if len(wrong := np.flatnonzero(reaches[1:] > reaches[:-1] * passing + _ROUNDING)):
        leg = wrong[0]
        raise InputError(
            f"The plan is damaged: {truck(trip)} has a reach of {reaches[leg + 1]:g} after leg {leg + 1}, but the "
            f"stop and the zones before that allow {reaches[leg] * passing[leg]:g}. Plan again."
        )
    return reaches[1:]


def _unexplained(trip: Trip) -> Floats:
    """For each point: the chance of having been stopped by something other than the listed zones."""
    by_zones = np.cumprod(_by_zones(trip))
    chance = 1 - np.divide(_reaches(trip), by_zones, out=np.ones(len(by_zones)), where=by_zones > 0)
    return np.where(chance > _ROUNDING, chance, 0.0)
