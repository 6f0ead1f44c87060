"""The closed roads near a path."""

import numpy as np
import shapely

from vrpi_geo.directions.course import SIGHT, Course, angle_between, bearing, position
from vrpi_geo.record.directions import Closure, Side
from vrpi_geo.risk.road_risk import RoadRisk

NEAR = 50.0
"""Metres from the route within which a closed road is mentioned."""
APART = 250.0
"""Closures of one layer within so many metres along the route are mentioned once, by the nearest."""


class Closures:
    """The closed roads of a network, ready to be looked up."""

    def __init__(self, risk: RoadRisk) -> None:
        self._risk, self._edges = risk, np.flatnonzero(risk.closed)
        self._lines = risk.network.lines_of(self._edges)
        self._tree = shapely.STRtree(self._lines)

    def near(self, course: Course) -> list[Closure]:
        """Those beside a path, in its order."""
        route = shapely.linestrings(course.xy)
        found = self._tree.query(route, "dwithin", NEAR)
        links = shapely.get_coordinates(shapely.shortest_line(route, self._lines[found])).reshape(-1, 2, 2)
        along = shapely.line_locate_point(route, shapely.points(links[:, 0]))
        metres = np.hypot(*(links[:, 1] - links[:, 0]).T)
        network, kept = self._risk.network, dict[str, list[float]]()
        closures = []
        for one in np.argsort(metres, kind="stable"):
            edge, line = self._edges[found[one]], self._lines[found[one]]
            name = next(layer.name for layer in self._risk.layers if np.isinf(layer.hazard[2 * edge]))
            if any(abs(along[one] - other) < APART for other in kept.setdefault(name, [])):
                continue
            kept[name].append(along[one])
            # A closed road that starts on the route lies on the side to which it leads.
            seen = (
                links[one, 1] if metres[one] > 1 else shapely.get_coordinates(line.interpolate(0.5, normalized=True))[0]
            )
            coming = course.bearing(along[one] - SIGHT, max(along[one], min(1.0, course.metres[-1])))
            closure = Closure(
                name=name,
                km=round(float(np.interp(along[one], course.metres, course.km)), 3),
                position=position(network, links[one, 1]),
                metres=round(metres[one]),
                side=_side(angle_between(coming, bearing(links[one, 0], seen))),
                road=network.names[network.name[edge]],
            )
            closures.append(closure)
        return sorted(closures, key=lambda closure: closure.km)


def _side(angle: float) -> Side:
    if abs(angle) < 30:
        return "ahead"
    return "behind" if abs(angle) > 150 else "left" if angle < 0 else "right"
