"""Trips with their directions."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import accumulate

import numpy as np

from vrpi_geo.arrays import Ints
from vrpi_geo.directions.closures import Closures
from vrpi_geo.directions.course import Course, Junctions
from vrpi_geo.directions.fallbacks import Fallbacks
from vrpi_geo.directions.hazards import hazard_of, is_serious
from vrpi_geo.directions.steps import steps_along
from vrpi_geo.record.directions import Directions
from vrpi_geo.record.plan import Trip
from vrpi_geo.reduction.detours import Detours
from vrpi_geo.reduction.entries import hazards_along, standing_at
from vrpi_geo.reduction.passages import ZonePassage, passages
from vrpi_geo.reduction.road_graph import Reduction
from vrpi_geo.risk.road_risk import RoadRisk


def with_directions(
    trips: Sequence[Trip], paths: Sequence[Sequence[Ints]], reduction: Reduction, max_risk: float
) -> list[Trip]:
    """The trips of one kind of truck, each with the directions for all its legs.

    Args:
        trips: The trips as they are recorded.
        paths: For each trip, the road arcs of each leg. The way home is the last.
        reduction: That of this kind of truck. Detours follow its roads and its price of risk.
        max_risk: No detour is given that has a higher chance of stopping the truck.
    """
    guide = _Guide(reduction, max_risk)
    return [
        trip.model_copy(update={"directions": list(guide.directions(trip, legs))})
        for trip, legs in zip(trips, paths, strict=True)
    ]


class _Guide:
    """What the trips of one kind of truck share."""

    def __init__(self, reduction: Reduction, max_risk: float) -> None:
        self.reduction, self.risk, self.max_risk = reduction, reduction.terrain.risk, max_risk
        self.number = {place_id: place for place, place_id in enumerate(reduction.terrain.places.ids)}
        self.junctions, self.closures = Junctions(self.risk.network), Closures(self.risk)
        self.minutes = self.risk.network.minutes

    @cached_property
    def detours(self) -> Detours:
        return Detours(self.reduction)

    def directions(self, trip: Trip, legs: Sequence[Ints]) -> Iterator[Directions]:
        risk, arcs, ends = self.risk, np.concatenate(legs), list(accumulate(map(len, legs)))
        places = [*(self.number[stop.site] for stop in trip.stops), self.number[trip.depot]]
        start = int(self.reduction.terrain.node[places[-1]])
        whole = Course(self.junctions, arcs) if len(arcs) else None
        nodes, km = (whole.nodes, whole.km) if whole else (np.array([start]), np.zeros(1))
        for leg, passed in enumerate(_passages(risk, legs, start)):
            first = ends[leg] - len(legs[leg])
            hazards = [hazard_of(risk, one, nodes[first:], km[first:]) for one in passed]
            if whole is None or not len(legs[leg]):
                yield Directions(hazards=hazards)
                continue
            course = Course(self.junctions, legs[leg], km[first])
            yield Directions(
                steps=steps_along(course, int(arcs[first - 1]) if first else None),
                hazards=hazards,
                fallbacks=[
                    Fallbacks(whole, ends, places, self.minutes, self.detours, self.max_risk).of(leg, number, one)
                    for number, one in enumerate(passed)
                    if is_serious(risk, one)
                ],
                closures=self.closures.near(course),
            )


def _passages(risk: RoadRisk, legs: Sequence[Ints], start: int) -> list[list[ZonePassage]]:
    paid = hazards_along(risk, [np.concatenate(legs)], [standing_at(risk, start)])
    return passages(risk, legs, paid, np.append(start, np.full(len(legs) - 1, -1)))
