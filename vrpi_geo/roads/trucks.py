"""One network for several kinds of truck.

The roads are read once, under the ``loosest`` rules of all kinds. ``for_truck`` then gives each kind its own speeds
and allowed arcs on the same edges and nodes, so that sites are snapped and hazards are assessed only once.
"""

import json
from collections.abc import Callable, Hashable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from scipy.spatial import KDTree

from vrpi_geo.arrays import Objects
from vrpi_geo.roads import access, obstacles, ragged, tags
from vrpi_geo.roads.barred import with_barred
from vrpi_geo.roads.ferries import RAMP_METRES
from vrpi_geo.roads.network import RoadNetwork, Trait
from vrpi_geo.settings.roads import RoadSettings

_SIZES = ("truck_weight", "truck_axle_load", "truck_height", "truck_width", "truck_length")
_SWITCHES = ("tracks", "fords")
_TABLES: dict[str, Callable[[str], str]] = {"speeds": tags.spelling, "surface_speeds": str.lower}
TRUCK_KEYS = (*_SIZES, *_TABLES, *_SWITCHES)
"""The settings in which kinds of truck may differ."""
_SMALL = 1e-3
"""A size under every limit. Unlike no size at all, it still has the limits that cannot be read reported."""
_SAME_SPOT = 0.005
"""Metres."""


def truck_key(rules: RoadSettings) -> Hashable:
    """A value that is equal for kinds of truck with the same roads and times."""
    return (
        *(access.truck_figure(rules, key) for key in _SIZES),
        *(frozenset(_table(rules, key).items()) for key in _TABLES),
        *(getattr(rules, key) for key in _SWITCHES),
    )


def loosest(kinds: Sequence[RoadSettings]) -> RoadSettings:
    """Rules that allow every road which any of these kinds may use. All other settings are the first kind's."""
    if len({truck_key(rules) for rules in kinds}) == 1:
        return kinds[0]
    changes: dict[str, Any] = {key: any(getattr(rules, key) for rules in kinds) for key in _SWITCHES}
    for key in _SIZES:
        sizes = [access.truck_figure(rules, key) for rules in kinds]
        changes[key] = min(size or _SMALL for size in sizes) if any(sizes) else None
    for key in _TABLES:
        tables = [_table(rules, key) for rules in kinds]
        fastest = {name: max(table.get(name, 0.0) for table in tables) for name in sorted(set().union(*tables))}
        changes[key] = {name: top for name, top in fastest.items() if top or all(name in table for table in tables)}
    return kinds[0].model_copy(update=changes)


def for_truck(network: RoadNetwork, rules: RoadSettings) -> RoadNetwork:
    """The same edges and nodes, with the ``speed`` and ``arc_allowed`` of a truck with these rules.

    ``network`` was read under rules that are at least as loose. A limit at a point shuts the whole edge that it lies
    on, so call this after the edges have been cut at the sites. A ferry takes the same time for every kind.
    """
    tagsets, tagset = np.unique(network.rule // 2, return_inverse=True)
    tagset = tagset.reshape(-1, 2)
    roads = [tags.interpret(json.loads(network.tagsets[own]), rules, network.any_class) for own in tagsets.tolist()]
    bars = np.array([[text or road.left_out for text in road.bars] for road in roads], dtype=object)
    bars = bars[tagset, network.rule % 2]
    is_ferry = network.traits & Trait.FERRY != 0
    bars[is_ferry & (network.length <= RAMP_METRES)] = ""  # the limits of a boat are on the boat's own edges
    bars = np.where(bars == "", _point_bars(network, rules)[:, None], bars)
    shut = (bars != "") & network.arc_allowed.reshape(-1, 2)
    speed = np.array([road.speed or np.inf for road in roads])[tagset].min(axis=1)
    view = replace(network, speed=np.where(is_ferry | np.isinf(speed), network.speed, speed), shut=network.shut | shut)
    edges = np.flatnonzero(shut.any(axis=1))
    vertices, offsets = ragged.spans(network.offsets[edges], network.offsets[edges + 1] - 1)
    texts = bars[edges, shut[edges].argmax(axis=1)].tolist()
    names = [network.names[name] for name in network.name[edges].tolist()]
    return with_barred(view, network.points[vertices], offsets, texts, names)


def _point_bars(network: RoadNetwork, rules: RoadSettings) -> Objects:
    """For each edge, what stops this truck at one of its vertices."""
    bars = np.full(len(network.tail), "", dtype=object)
    texts = [obstacles.obstacle(json.loads(network.tagsets[own]), rules) for own in network.limited_tags.tolist()]
    if stopping := [point for point, text in enumerate(texts) if text]:
        metres, point = KDTree(network.limited_points[stopping]).query(network.points, distance_upper_bound=_SAME_SPOT)
        hit = np.flatnonzero(np.isfinite(metres))
        bars[ragged.owners(network.offsets)[hit]] = np.array(texts, dtype=object)[stopping][point[hit]]
    return bars


def _table(rules: RoadSettings, key: str) -> dict[str, float]:
    return {_TABLES[key](name): speed for name, speed in getattr(rules, key).items()}
