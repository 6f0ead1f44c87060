"""Legs against networkx and against every simple path."""

import itertools
import pickle

import networkx as nx
import numpy as np
import pytest

from tests.reduction.worlds import legs_between, random_terrain, roads, terrain_of
from vrpi_geo.reduction import paths
from vrpi_geo.reduction.passages import leg_passages
from vrpi_geo.reduction.paths import reduce
from vrpi_geo.reduction.reach import road_reach
from vrpi_geo.reduction.tracing import trace


def as_networkx(terrain, cost):
    network, hazard = terrain.risk.network, terrain.risk.hazard
    graph = nx.MultiDiGraph()
    graph.add_nodes_from(range(len(network.node_xy)))
    for edge, ends in enumerate(zip(network.tail.tolist(), network.head.tolist(), strict=True)):
        km = network.length[edge] / 1000
        minutes = 60 * km / network.speed[edge]
        for arc, (tail, head) in enumerate([ends] if network.oneway[edge] else [ends, ends[::-1]], 2 * edge):
            if np.isfinite(hazard[arc]):
                graph.add_edge(
                    tail, head, travel=minutes if cost == "time" else km, hazard=hazard[arc], minutes=minutes
                )
    return graph


def least(graph, source, travel=0, hazard=0, minutes=0):
    def weight(_, __, parallel):
        return min(travel * a["travel"] + hazard * a["hazard"] + minutes * a["minutes"] for a in parallel.values())

    return nx.single_source_dijkstra_path_length(graph, source, weight=weight)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("timed", [False, True])
@pytest.mark.parametrize(("cost", "loss_cost"), [("time", 0), ("time", 20), ("distance", 5)])
def test_each_pair_has_its_cheapest_safest_and_quickest_leg(seed, cost, loss_cost, timed):
    terrain = random_terrain(seed, side=9, count=9, depots=2)
    legs = reduce(terrain, cost, loss_cost, timed).legs
    graph, node = as_networkx(terrain, cost), terrain.node.tolist()
    parts = [part for part in nx.strongly_connected_components(graph) if part & set(node[:2])]
    for origin in range(9):
        cheapest, safest = least(graph, node[origin], 1, loss_cost), least(graph, node[origin], hazard=1)
        quickest = least(graph, node[origin], minutes=1)
        for destination, end in enumerate(node):
            own = list(legs.between(origin, destination))
            assert bool(own) == (origin != destination and any({node[origin], end} <= part for part in parts))
            if not own:
                continue
            assert legs.cost[own[0]] == pytest.approx(cheapest[end])
            assert (np.diff(legs.cost[own]) >= 0).all()
            if timed:
                assert legs.duration[own].min() == pytest.approx(quickest[end])
            else:
                assert (np.diff(legs.survival[own]) > 0).all()
            if destination < 2:
                assert len(own) <= 1 + timed
            else:
                assert legs.survival[own].max() == pytest.approx(np.exp(-safest[end]))


@pytest.mark.parametrize("seed", range(8))
def test_legs_are_the_best_of_all_simple_paths_at_every_price(seed):
    terrain = random_terrain(seed, side=3, count=4)
    reduction, graph = reduce(terrain, "distance", 0), as_networkx(terrain, "distance")
    for origin, site in itertools.product(range(4), range(1, 4)):
        found = legs_between(reduction, origin, site)
        if not len(found) or terrain.node[origin] == terrain.node[site]:
            continue
        every = nx.all_simple_edge_paths(graph, terrain.node[origin], terrain.node[site])
        sums = np.array([[sum(graph.edges[e][key] for e in path) for key in ("travel", "hazard")] for path in every])
        for price in np.geomspace(0.01, 1e4, 40):
            assert (found[:, 0] - price * np.log(found[:, 1])).min() == pytest.approx((sums @ [1, price]).min())


@pytest.mark.parametrize(("seed", "cost"), [(0, "time"), (1, "distance"), (2, "distance")])
def test_a_traced_leg_is_the_path_that_was_costed(seed, cost):
    terrain = random_terrain(seed, side=14, count=7)
    reduction = pickle.loads(pickle.dumps(reduce(terrain, cost, 10, timed=True)))
    network, legs = terrain.risk.network, reduction.legs
    wanted = [(*pair, leg) for pair in itertools.permutations(range(7), 2) for leg in legs.between(*pair)]
    assert len(wanted) > 42
    keys = [(origin, destination, legs.tag[leg]) for origin, destination, leg in wanted]
    traced = trace(reduction, keys)
    for (origin, destination, leg), arcs, passed in zip(wanted, traced, leg_passages(reduction, keys), strict=True):
        assert [*network.arc_tail[arcs], terrain.node[destination]] == [terrain.node[origin], *network.arc_head[arcs]]
        assert network.arc_allowed[arcs].all()
        minutes, km = network.minutes[arcs // 2].sum(), network.length[arcs // 2].sum() / 1000
        assert (legs.duration[leg], legs.travel[leg]) == pytest.approx((minutes, minutes if cost == "time" else km))
        assert legs.survival[leg] == pytest.approx(np.prod([1 - passage.probability for passage in passed]))
        assert legs.cost[leg] == pytest.approx(legs.travel[leg] + 10 * terrain.risk.hazard[arcs].sum())
    assert np.array_equal(trace(reduction, [(*wanted[5][:2], legs.tag[wanted[5][2]])])[0], traced[5])


def test_workers_change_nothing():
    terrain = random_terrain(4, side=10, count=12)
    one, three = (reduce(terrain, "time", 5, True, workers).legs for workers in (1, 3))
    for column in ("start", "cost", "survival", "duration", "tag"):
        assert np.array_equal(getattr(one, column), getattr(three, column))


def test_an_interruption_abandons_the_searches_that_wait(monkeypatch):
    started, legs_from = [], paths._Finder.legs_from

    def interrupted(finder, origin):
        started.append(origin)
        if origin == 1:
            raise KeyboardInterrupt
        return legs_from(finder, origin)

    monkeypatch.setattr(paths._Finder, "legs_from", interrupted)
    with pytest.raises(KeyboardInterrupt):
        reduce(random_terrain(0, side=10, count=2000), workers=1)
    assert len(started) < 2000


@pytest.mark.parametrize(("cost", "travel", "price"), [("time", 6, 480), ("distance", 4, 300)])
def test_the_default_loss_cost_is_a_working_day(cost, travel, price):
    network = roads([(0, 0), (4, 0)])
    legs = reduce(terrain_of(network, np.array([0.1, 0.2]), [network.tail[0], network.head[0]]), cost).legs
    assert legs.cost == pytest.approx([travel + 0.1 * price, travel + 0.2 * price], rel=1e-4)
    assert legs.duration == pytest.approx([6, 6], rel=1e-4)


def test_ties_go_to_the_safer_and_to_the_cheaper():
    network = roads(*([(0, 0), (4, bend), (8, 0)] for bend in (3, -3, 7.5, 4.2)))
    ends = [network.tail[0], network.head[0]]
    reduction = reduce(terrain_of(network, np.repeat([0.3, 0.2, 0.1, 0.1], 2), ends), "distance", 0)
    assert legs_between(reduction, 0, 1) == pytest.approx(np.array([[10, np.exp(-0.2)], [11.6, np.exp(-0.1)]]), 1e-4)
    assert legs_between(reduction, 1, 0) == pytest.approx(np.array([[10, np.exp(-0.2)]]), 1e-4)


@pytest.mark.parametrize("seed", range(3))
def test_road_reach_is_the_best_chance_from_any_depot(seed):
    terrain = random_terrain(seed, side=6, count=2, depots=2)
    network, hazard = terrain.risk.network, terrain.risk.hazard
    best = nx.multi_source_dijkstra_path_length(as_networkx(terrain, "time"), set(terrain.node), weight="hazard")
    expected = [
        np.exp(-min(best.get(tail, np.inf) + out, np.inf if oneway else best.get(head, np.inf) + back))
        for tail, head, oneway, (out, back) in zip(
            network.tail, network.head, network.oneway, hazard.reshape(-1, 2), strict=True
        )
    ]
    assert road_reach(terrain) == pytest.approx(expected)
