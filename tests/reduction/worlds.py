"""Tiny road worlds, drawn in km east and north of a point on the equator."""

import json
from dataclasses import replace

import numpy as np
import shapely

from tests.lines import from_lines
from vrpi_geo.reduction.road_graph import Terrain
from vrpi_geo.risk.road_risk import LayerRisk, RoadRisk
from vrpi_geo.settings.risk import LayerSettings
from vrpi_geo.sites.places import Places

DEGREES_PER_KM = np.array([1 / 111.3195, 1 / 110.5743])


def lonlat(points):
    return np.array(points, dtype=float) * DEGREES_PER_KM + [30, 0]


def roads(*lines):
    """Each line is a list of points, which may end with a dict of tags. The speed is 40 km/h unless tagged."""
    tags = [line[-1] if isinstance(line[-1], dict) else {} for line in lines]
    return from_lines([lonlat([point for point in line if not isinstance(point, dict)]) for line in lines], tags)


def with_bans(lines, *bans):
    """Each ban is the three nodes of a turn."""
    network = roads(*lines)

    def arc(*ends):
        tail, head = (np.hypot(*(network.node_xy - xy).T).argmin() for xy in network.frame.to_xy(lonlat(ends)))
        return np.flatnonzero((network.arc_tail == tail) & (network.arc_head == head))[0]

    return replace(network, forbidden_turns=np.array([(arc(a, b), arc(b, c)) for a, b, c in bans]))


def places(*points, depots=1):
    ids = tuple(f"P{index}" for index in range(len(points)))
    ones = np.ones(len(points))
    origins = tuple(f"sites.csv, row {index + 2}" for index in range(len(points)))
    return Places(ids, ids, depots, lonlat(points), ones, 0 * ones, ones, 0 * ones, np.inf * ones, origins)


def layer(folder, name, *boxes):
    """Each box is west, south, east, north and a probability."""
    features = [
        {
            "type": "Feature",
            "properties": {"probability": box[4]},
            "geometry": shapely.geometry.mapping(shapely.box(*lonlat([box[:2], box[2:4]]).ravel())),
        }
        for box in boxes
    ]
    path = folder / f"{name}.geojson"
    path.write_text(json.dumps({"type": "FeatureCollection", "features": features}), encoding="utf-8")
    return LayerSettings(file=path, name=name)


def terrain_of(network, hazard, nodes, depots=1):
    """Places on given nodes, with a given hazard for each arc and a zone of its own for each edge."""
    edges, size = len(network.tail), len(network.node_xy)
    only = LayerRisk("given", hazard, np.arange(edges), np.zeros(edges), np.zeros(size), np.full(size, -1), 0.0, None)
    given = places(*[(0, 0)] * len(nodes), depots=depots)
    return Terrain(RoadRisk(network, (only,), ()), given, np.array(nodes), np.zeros(len(nodes)))


def random_terrain(seed, side, count, depots=1):
    """A ragged grid with one-way, slow, parallel, risky and closed roads."""
    random = np.random.default_rng(seed)
    spot = np.indices((side, side)).transpose(1, 2, 0) + random.uniform(-0.3, 0.3, (side, side, 2))
    ends = [*zip(spot[:-1].reshape(-1, 2), spot[1:].reshape(-1, 2), strict=True)]
    ends += zip(spot[:, :-1].reshape(-1, 2), spot[:, 1:].reshape(-1, 2), strict=True)
    lines = []
    for first, last in ends:
        for _ in range(random.choice(3, p=[0.1, 0.8, 0.1])):
            tags = {"maxspeed": str(random.integers(10, 40)), "oneway": random.choice(["no"] * 6 + ["yes", "-1"])}
            lines.append([first, (first + last) / 2 + random.uniform(-0.3, 0.3, 2), last, tags])
    network = roads(*lines)
    edges = len(network.tail)
    hazard = random.exponential(0.1, 2 * edges) * (random.random(2 * edges) < 0.5)
    hazard[np.repeat(random.random(edges) < 0.05, 2)] = np.inf
    on_open_road = network.tail[np.isfinite(hazard[::2])]
    return terrain_of(network, hazard, random.choice(on_open_road, count), depots)


def legs_between(reduction, origin, destination):
    """Travel and survival of each leg, as an array."""
    chosen = list(reduction.legs.between(origin, destination))
    return np.column_stack([reduction.legs.travel[chosen], reduction.legs.survival[chosen]])
