"""Turn restrictions: by arithmetic, and against a search from arc to arc."""

import itertools
from dataclasses import replace

import networkx as nx
import numpy as np
import pytest
from pytest import approx

from tests.reduction.worlds import layer, places, random_terrain, with_bans
from vrpi_geo.reduction.paths import reduce
from vrpi_geo.reduction.reach import road_reach
from vrpi_geo.reduction.terrain import survey
from vrpi_geo.reduction.tracing import trace

WEST, CENTRE, NORTH, EAST = (0, 0), (2, 0), (2, 1), (6, 0)
JUNCTION = [WEST, CENTRE], [CENTRE, NORTH], [CENTRE, EAST]


def km(network, *points, layers=()):
    return reduce(survey(network, places(*points), layers, 1000), "distance", 0, workers=1).legs.least_cost()


def test_a_truck_turns_round_at_a_dead_end_and_not_at_a_site_or_a_zone_on_the_way(tmp_path):
    network = with_bans(JUNCTION, (WEST, CENTRE, NORTH))
    found = km(network, WEST, NORTH, (2.5, 0), layers=[layer(tmp_path, "Flood", (3, -1, 4, 1, 0.1))])
    assert found[[0, 1, 0, 2], [1, 0, 2, 1]] == approx([11, 3, 2.5, 1.5], rel=1e-4)


def test_a_truck_turns_round_at_the_next_junction():
    network = with_bans([*JUNCTION[:2], [CENTRE, (3, 0), EAST], [(3, 0), (3, -5)]], (WEST, CENTRE, NORTH))
    assert km(network, WEST, NORTH)[0, 1] == approx(5, rel=1e-4)


def test_a_stop_on_the_junction_is_no_way_round_the_ban():
    found = km(with_bans(JUNCTION, (WEST, CENTRE, NORTH)), WEST, NORTH, CENTRE, CENTRE)
    assert found[[0, 2, 2, 2], [2, 1, 0, 3]] == approx([2, 9, 2, 0], rel=1e-4)


def test_a_depot_on_the_junction_may_be_left_by_any_road():
    assert km(with_bans(JUNCTION, (WEST, CENTRE, NORTH)), CENTRE, NORTH)[0, 1] == approx(1, rel=1e-4)


def test_a_site_that_only_a_banned_turn_leads_to_is_named(tmp_path):
    closure = layer(tmp_path, "Flood", (3, -1, 4, 1, 1))
    terrain = survey(with_bans(JUNCTION, (WEST, CENTRE, NORTH)), places(WEST, NORTH), [closure], 1000)
    assert "turn restrictions" in reduce(terrain).unreachable[1]
    assert terrain.risk.network.length[road_reach(terrain) > 0].sum() == approx(3000, rel=1e-3)


@pytest.mark.parametrize("seed", range(6))
def test_the_cheapest_leg_is_that_of_a_search_from_arc_to_arc(seed):
    terrain = random_terrain(seed, side=7, count=8)
    network, hazard, node = terrain.risk.network, terrain.risk.hazard, terrain.node
    tail, head = network.arc_tail, network.arc_head
    usable = network.arc_allowed & np.isfinite(hazard)
    turns = np.argwhere((head[:, None] == tail) & usable[:, None] & usable)
    banned = turns[(np.random.default_rng(seed).random(len(turns)) < 0.12) & ~np.isin(head[turns[:, 0]], node)]
    terrain = replace(terrain, risk=replace(terrain.risk, network=replace(network, forbidden_turns=banned)))
    forbidden, cost = set(map(tuple, banned.tolist())), np.repeat(network.length, 2) / 1000 + 5 * hazard
    may_turn_round = (np.bincount(tail) != 2) & ~np.isin(np.arange(tail.max() + 1), head[banned[:, 0]])
    graph = nx.DiGraph()
    for into, out in turns.tolist():
        if (into, out) not in forbidden and (into != out ^ 1 or may_turn_round[head[into]]):
            graph.add_edge(into, out, weight=cost[out])
    for arc in np.flatnonzero(usable).tolist():
        graph.add_edge(("from", tail[arc]), arc, weight=cost[arc])
        graph.add_edge(arc, ("to", head[arc]), weight=0)

    reduction = reduce(terrain, "distance", 5, workers=1)
    legs, served = reduction.legs, [place for place in range(8) if place not in reduction.unreachable]
    assert len(served) > 2
    for origin, site in itertools.permutations(served, 2):
        own = list(legs.between(origin, site))
        if node[origin] != node[site]:
            least = nx.shortest_path_length(graph, ("from", node[origin]), ("to", node[site]), "weight")
            assert legs.cost[own[0]] == approx(least)
        for arcs in trace(reduction, [(origin, site, tag) for tag in legs.tag[own]]):
            assert all(graph.has_edge(*turn) for turn in itertools.pairwise(arcs.tolist()))
