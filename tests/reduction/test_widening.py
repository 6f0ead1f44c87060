"""A cropped network is given up whenever the roads outside could help."""

from dataclasses import replace
from itertools import pairwise

import networkx as nx
import numpy as np
import osmium
import pytest
from osmium.osm.mutable import Node, Way

from tests.reduction.worlds import layer, legs_between, lonlat, places, random_terrain, roads, terrain_of
from tests.roads.helpers import as_graph
from vrpi_geo.planning.profiles import load_profiles
from vrpi_geo.reduction.crossing import DIRECTIONS, Crossing
from vrpi_geo.reduction.outside import may_lie_outside
from vrpi_geo.reduction.paths import reduce
from vrpi_geo.reduction.terrain import survey
from vrpi_geo.roads import crop, cutout, extracts
from vrpi_geo.roads.edges import select
from vrpi_geo.roads.window import Window
from vrpi_geo.settings.scenario import Settings


@pytest.mark.parametrize(
    ("hazard", "widened", "safest"),
    [
        (None, False, (4, 1)),
        ((1, -1, 2, 1, 1), True, (64, 1)),
        ((1, -1, 2, 1, 0.1), True, (64, 1)),
        ((3, -1, 5, 1, 0.1), False, (4, 0.9)),
    ],
    ids=["no risk", "a closure", "a zone with a way round", "a zone round the site"],
)
def test_the_long_way_round_is_never_lost(hazard, widened, safest, tmp_path, monkeypatch):
    """The way round goes 30 km north. A road of 300 km to the south stands for the rest of the country."""
    loop = [(0, y) for y in range(0, 31, 5)] + [(4, y) for y in range(30, -1, -5)]
    points = lonlat(loop + [(0, -y) for y in range(5, 301, 5)])
    ends = [*pairwise([*range(len(loop)), 0]), *pairwise([0, *range(len(loop), len(points))])]
    with osmium.SimpleWriter(tmp_path / "country.osm.pbf") as writer:
        for number, point in enumerate(points.tolist(), 1):
            writer.add_node(Node(id=number, location=tuple(point)))
        for number, (one, other) in enumerate(ends, 1):
            writer.add_way(Way(id=number, nodes=[one + 1, other + 1], tags={"highway": "primary"}))
    monkeypatch.setattr(extracts, "LARGE_BYTES", 0)
    monkeypatch.setattr(cutout, "SAMPLE_STEP", 1)
    risk = [layer(tmp_path, "Flood", hazard)] if hazard else []
    settings = Settings(roads=tmp_path / "country.osm.pbf", cost="distance", risk=risk, loss_cost=0)
    (reduction,) = load_profiles(settings, places((0, 0), (4, 0))).reductions
    network = reduction.terrain.risk.network
    assert network.cropped
    assert (network.length.sum() > 100_000) == widened
    assert legs_between(reduction, 0, 1)[-1] == pytest.approx(safest, rel=1e-3)


@pytest.mark.parametrize(("speed", "doubt"), [(40, False), (20, True)])
@pytest.mark.parametrize(("cost", "timed"), [("time", False), ("distance", True)])
def test_the_distance_between_leaving_and_coming_back_counts(speed, doubt, cost, timed):
    """20 km take 30 or 60 minutes. A way outside takes 2 × 9 minutes to the edge, and 32 km at 80 km/h take 24 more."""
    ends = [(-6, 0), (0, 0)], [(20, 0), (26, 0)]
    network = roads([(0, 0), (20, 0), {"maxspeed": str(speed)}], *ends, [(-6, 0), (-6, 9), (26, 9), (26, 0)])
    near = select(replace(network, boundary=np.array([network.tail[3], network.head[3]])), np.arange(3))
    reduction = reduce(survey(near, places((0, 0), (20, 0)), [], 1000), cost, timed=timed)
    assert may_lie_outside(reduction, timed, top_speed=80) == doubt


def test_a_crop_that_passes_has_the_cheapest_and_the_safest_legs_of_the_whole():
    verdicts = []
    for seed in range(40):
        terrain = random_terrain(seed, 11, 1)
        whole, hazard = terrain.risk.network, terrain.risk.hazard * (np.isinf(terrain.risk.hazard) | bool(seed % 2))
        part = crop.crop(whole, Window(*lonlat([(2.4, 2.4), (7.6, 7.6)]).ravel()))
        edge_at = {tuple(middle): edge for edge, middle in enumerate(whole.points[whole.offsets[:-1] + 1])}
        edges = [edge_at[tuple(middle)] for middle in part.points[part.offsets[:-1] + 1]]
        spots = whole.frame.to_xy(lonlat([(4, 4), (6, 5), (4, 6)]))
        inside, everywhere = (
            reduce(terrain_of(own, risk, [np.hypot(*(own.node_xy - spot).T).argmin() for spot in spots]), workers=1)
            for own, risk in ((part, hazard.reshape(-1, 2)[edges].ravel()), (whole, hazard))
        )
        verdicts.append(may_lie_outside(inside, False, top_speed=40))
        for pair in () if verdicts[-1] else ((0, 1), (0, 2), (1, 2), (2, 1)):
            found, true = legs_between(inside, *pair), legs_between(everywhere, *pair)
            assert found[:1] == pytest.approx(true[:1])
            assert found[-1:] == pytest.approx(true[-1:])
    assert 5 <= sum(verdicts) <= 35


def test_the_bounds_of_a_crossing_against_every_way_out_and_in():
    network = replace(random_terrain(1, 7, 1).risk.network, boundary=np.array([0, 5, 17, 30, 41]))
    nodes = np.array([9, 22, 36])
    crossing = Crossing(terrain_of(network, np.zeros(2 * len(network.tail)), nodes), network.length, per_metre=0.5)
    metres = nx.floyd_warshall_numpy(as_graph(network), range(len(network.node_xy)))
    xy = network.node_xy[network.boundary]
    outside = 0.97 * 0.5 * np.linalg.norm(xy[:, None] - xy, axis=2)
    for origin, node in enumerate(nodes):
        ways = metres[node, network.boundary, None, None] + outside[..., None] + metres[network.boundary][:, nodes]
        true = ways.min(axis=(0, 1))
        assert crossing.exactly(origin) == pytest.approx(true)
        for direction in range(DIRECTIONS):
            assert (crossing.along(direction, np.full(3, origin), np.arange(3)) <= true + 1e-6).all()
