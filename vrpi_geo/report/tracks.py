"""The line that a truck drives, and the roads that it is made of."""

from collections.abc import Sequence
from itertools import groupby

import numpy as np

from vrpi_geo.arrays import Floats
from vrpi_geo.record.plan import Section, Trip


def ways(trip: Trip) -> list[list[Section]]:
    """The roads to each stop, and then those home."""
    return [*(stop.way for stop in trip.stops), trip.way_home]


def track(sections: Sequence[Section]) -> Floats:
    """Sections joined into one ``(n, 2)`` line of longitude and latitude, with no point twice in a row."""
    return joined([np.array([point for section in sections for point in section.path]).reshape(-1, 2)])


def joined(lines: Sequence[Floats]) -> Floats:
    """Lines that follow each other as one, with no point twice in a row."""
    points = np.concatenate(lines)
    return points[np.diff(points, axis=0, prepend=np.nan).any(axis=1)]


def whole_track(trip: Trip) -> Floats:
    """The line from the depot round all stops and home; empty where the truck need not move."""
    return track([section for way in ways(trip) for section in way])


def cut_at_antimeridian(line: Floats) -> list[Floats]:
    """A line as parts that each stay on one side of the 180th meridian, as RFC 7946 asks."""
    first, *rest = np.split(line, np.flatnonzero(np.abs(np.diff(line[:, 0])) > 180) + 1)
    parts = [first]
    for piece in rest:
        (lon, lat), (next_lon, next_lat) = parts[-1][-1], piece[0]
        side = np.copysign(180.0, lon)
        span = next_lon + 2 * side - lon
        crossing = round(lat + (next_lat - lat) * ((side - lon) / span if span else 0), 7)
        parts[-1] = np.vstack([parts[-1], [side, crossing]])
        parts.append(np.vstack([[-side, crossing], piece]))
    return parts


def main_roads(way: Sequence[Section], most: int = 5) -> list[str]:
    """The names of the longest ``most`` roads of a way, in the order that they are driven."""
    named = (section for section in way if section.road)
    runs = [(road, sum(section.km for section in run)) for road, run in groupby(named, lambda section: section.road)]
    longest = sorted(range(len(runs)), key=lambda index: -runs[index][1])[:most]
    return [road for road, _ in groupby(runs[index][0] for index in sorted(longest))]
