"""Entries along the path that is driven: by arithmetic, and against every simple path of small towns."""

import itertools
import json

import networkx as nx
import numpy as np
import pytest
from pytest import approx
from scipy.ndimage import grey_closing

import vrpi_geo
from tests.reduction.worlds import layer, legs_between, lonlat, places, roads
from vrpi_geo.reduction.passages import leg_passages
from vrpi_geo.reduction.paths import reduce
from vrpi_geo.reduction.terrain import survey
from vrpi_geo.reduction.tracing import trace

CELL = 0.1
"""The side in km of a cell of the towns' floods. Their roads run along the middles of cells."""


def reduced(folder, lines, points, *boxes, **keys):
    terrain = survey(roads(*lines), places(*points), [layer(folder, "Flood", *boxes)], 1000)
    return reduce(terrain, "distance", **{"loss_cost": 0, "workers": 1, **keys})


def test_a_ragged_flood_does_not_hide_behind_a_deeper_one(tmp_path):
    xs = np.arange(1, 5, 0.4)
    ragged = [(0, 0), (0, 1), *((x - 0.1, 1) for x in xs), (6, 1), (6, 0)]
    cross_streets = [[(x - 0.1, 0.8), (x - 0.1, 1), (x - 0.1, 1.2)] for x in xs]
    pools = [(x, 0.9, x + 0.2, 1.1, 0.2) for x in xs]
    lines = [[(0, 0), (6, 0)], ragged, *cross_streets]
    reduction = reduced(tmp_path, lines, [(0, 0), (6, 0)], (2, -0.1, 3, 0.1, 0.35), *pools)
    assert legs_between(reduction, 0, 1) == approx(np.array([[6, 0.65], [8, 0.8]]), rel=1e-4)
    (passage,) = leg_passages(reduction, [(0, 1, reduction.legs.tag[1])])[0]
    assert (passage.probability, passage.depth) == approx((0.2, 0.2))


def test_the_worse_way_to_a_junction_is_kept_if_it_has_paid_for_what_follows(tmp_path):
    lines = [[(0, 0), (3, 0)], [(0, 0), (0, 1), (3, 1), (3, 0)], [(3, 0), (6, 0)]]
    floods = (1, 0.9, 1.2, 1.1, 0.25), (2.5, -0.1, 2.9, 0.1, 0.3), (3.1, -0.1, 4, 0.1, 0.3)
    reduction = reduced(tmp_path, lines, [(0, 0), (6, 0), (3, 0)], *floods, loss_cost=300)
    assert legs_between(reduction, 0, 2)[0] == approx([5, 0.75], rel=1e-4)
    assert legs_between(reduction, 0, 1) == approx(np.array([[6, 0.7]]), rel=1e-4)


def test_no_truck_dips_into_a_side_street_to_count_as_still_in_the_flood(tmp_path):
    lines = [[(0, 0), (2.4, 0), (5, 0)], [(2.4, 0), (2.4, 1)]]
    floods = (1, -0.02, 2, 0.02, 0.3), (2.8, -0.02, 4, 0.02, 0.3), (2.3, 0.03, 2.5, 0.5, 0.3)
    reduction = reduced(tmp_path, lines, [(0, 0), (5, 0), (2.4, 0.05)], *floods)
    assert legs_between(reduction, 0, 1) == approx(np.array([[5, 0.49]]), rel=1e-4)


@pytest.mark.parametrize(("site", "home"), [(2.2, 1), (2.3, 0.7)])
def test_a_dip_spans_a_stop_at_the_end_of_the_only_road(tmp_path, site, home):
    reduction = reduced(tmp_path, [[(0, 0), (4, 0)]], [(0, 0), (site, 0)], (1, -1, 2, 1, 0.3))
    assert reduction.legs.survival == approx([0.7, home])


def test_a_leg_counts_on_no_flood_that_a_truck_may_not_have_passed(tmp_path):
    lines = [[(0, 0), (2.1, 0)], [(0, 0), (0, 2), (2.1, 2), (2.1, 0)]]
    reduction = reduced(tmp_path, lines, [(0, 0), (2.1, 0)], (1, -1, 2, 1, 0.3), safe_returns=True)
    assert legs_between(reduction, 1, 0) == approx(np.array([[2.1, 0.7], [6.1, 1]]), rel=1e-4)


def test_a_plan_counts_the_entries_along_the_whole_trip(tmp_path):
    ways = [[(0, 0), (2.1, 0)], [(0, 0), (0, 2), (2.1, 2), (2.1, 0)]]
    features = [
        {"type": "Feature", "geometry": {"type": "LineString", "coordinates": lonlat(way).tolist()}, "properties": {}}
        for way in ways
    ]
    (tmp_path / "roads.geojson").write_text(json.dumps({"type": "FeatureCollection", "features": features}))
    depot, site = lonlat([(0, 0), (2.1, 0)])[:, 0]
    (tmp_path / "sites.csv").write_text(f"id,role,lon,lat,demand\nD,depot,{depot},0,\nA,site,{site},0,7\n")
    flood = {"file": layer(tmp_path, "Flood", (1, -1, 2, 1, 0.3)).file}
    files = {"roads": tmp_path / "roads.geojson", "sites": tmp_path / "sites.csv", "risk": [flood]}
    (route,) = vrpi_geo.plan(**files, capacity=20, loss_cost=0, iterations=10, compare=False).routes
    assert (route.km, route.stops[0].reach, route.survival) == approx((4.2, 0.7, 0.7), rel=1e-4)
    assert [passage.before_stop for passage in route.zones] == [0]


def flooded_town(folder, seed, side=4):
    """A grid with blocks of 300 to 600 m, places on its corners, and the chance of getting along any line in it."""
    random = np.random.default_rng(seed)
    xs, ys = np.cumsum(random.integers(3, 7, (2, side)), axis=1)
    town = nx.relabel_nodes(nx.grid_2d_graph(side, side), lambda node: (xs[node[0]], ys[node[1]]))
    flood = random.choice([0, 0.1, 0.2, 0.4], (xs[-1] + 1, ys[-1] + 1), p=[0.7, 0.1, 0.1, 0.1])
    wet = [cell for cell in np.argwhere(flood) if cell[0] in xs or cell[1] in ys]
    boxes = [(*(cell - 0.45) * CELL, *(cell + 0.45) * CELL, flood[tuple(cell)]) for cell in wet]
    corners = list(itertools.product(xs[[0, -1]], ys[[0, -1]]))
    lines = [list(np.array(edge) * CELL) for edge in town.edges]
    hazard = layer(folder, "Flood", *boxes).model_copy(update={"gap": 450})
    terrain = survey(roads(*lines), places(*np.array(corners) * CELL), [hazard], 1000)

    def survival(path):
        along = np.append(0, np.cumsum(np.abs(np.diff(path, axis=0)).sum(axis=1))).round(2)
        cells = (
            np.interp(np.arange(round(along[-1]) + 1), along, axis).round().astype(int) for axis in np.transpose(path)
        )
        level = grey_closing(np.pad(-np.log1p(-flood[tuple(cells)]), 5), 5)  # fills dips of up to four cells
        return np.exp(-np.maximum(np.diff(level), 0).sum())

    return town, corners, terrain, survival


@pytest.mark.parametrize("seed", range(6))
def test_legs_follow_the_rule_and_no_simple_path_is_clearly_safer(tmp_path, seed):
    town, corners, terrain, survival = flooded_town(tmp_path, seed)
    reduction, network = reduce(terrain, "distance", 0, workers=1), terrain.risk.network
    cell = (network.frame.to_lonlat(network.node_xy) - lonlat([0, 0])) / (lonlat([CELL, CELL]) - lonlat([0, 0]))
    for site in (1, 2, 3):
        own = list(reduction.legs.between(0, site))
        for leg, arcs in zip(own, trace(reduction, [(0, site, tag) for tag in reduction.legs.tag[own]]), strict=True):
            assert reduction.legs.survival[leg] == approx(survival([corners[0], *cell[network.arc_head[arcs]]]))
        safest = max(map(survival, nx.all_simple_paths(town, corners[0], corners[site])))
        assert reduction.legs.survival[own].max() > safest - 0.05
