"""Ferries that OpenStreetMap maps as a route relation, whose ways need carry no tags of their own."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from vrpi_geo.roads import access, ragged, values
from vrpi_geo.roads.ways import Tags, Ways

ROLES = ("", "forward", "backward", "route")
"""The roles of the members that the boat follows."""


class FerryRoute(NamedTuple):
    """A relation with ``route=ferry``."""

    tags: Tags
    name: str
    ways: Sequence[int]


def carries_vehicles(tags: Tags) -> bool:
    """Whether a ferry's access tags say that it takes trucks."""
    return bool(access.deciding(tags, "", access.VEHICLES)[1] & access.OPEN)


def with_routes(ways: Ways, routes: Iterable[FerryRoute]) -> Ways:
    """Give the ways of each route those of its tags that they lack, and a share of its ``duration`` by length.

    A way on several routes follows one that is tagged for vehicles, and of those the slowest.
    """
    routes = [route for route in routes if carries_vehicles(route.tags) or not _says_who_boards(route.tags)]
    if not routes or ways.ids is None:
        return ways
    is_afloat = np.array(["highway" not in tags for tags in ways.tagsets])[ways.tagset]
    afloat = np.flatnonzero(is_afloat)
    if not len(afloat):
        return ways
    vertices, offsets = ragged.spans(ways.offsets[afloat], ways.offsets[afloat + 1] - 1)
    ids, metres = ways.ids[afloat], ragged.geodesic_lengths(ways.lonlat[vertices], offsets)
    offers: dict[int, list[tuple[bool, float, int]]] = {}
    for number, route in enumerate(routes):
        members = np.isin(ids, route.ways)
        pace = values.duration(route.tags.get("duration", "")) / max(float(metres[members].sum()), 1.0)
        for member in np.flatnonzero(members).tolist():
            offers.setdefault(member, []).append(
                (carries_vehicles(route.tags), 0 if math.isnan(pace) else pace, number)
            )
    tagset, tagsets, names = ways.tagset.copy(), list(ways.tagsets), list(ways.names)
    for member, offered in offers.items():
        _, pace, number = max(offered)
        way, route = afloat[member], routes[number]
        share = {"duration": f"{pace * metres[ids == ids[member]].sum():.6f}"} if pace else {}
        own = tagsets[tagset[way]]
        lent = {key: text for key, text in route.tags.items() if not (key in access.VEHICLES and _says_who_boards(own))}
        tagsets.append({**lent, **share, **own})
        tagset[way], names[way] = len(tagsets) - 1, names[way] or route.name
    return replace(ways, tagset=tagset, tagsets=tagsets, names=names)


def _says_who_boards(tags: Tags) -> bool:
    return bool(access.deciding(tags, "", access.VEHICLES)[0])
