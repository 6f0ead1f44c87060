"""Snapping, the depot's own level, and the reasons for which a site is set aside. Answers are by arithmetic."""

import numpy as np
import pytest

from tests.reduction.worlds import layer, legs_between, places, roads
from vrpi_geo.errors import InputError
from vrpi_geo.reduction.passages import leg_passages
from vrpi_geo.reduction.paths import reduce
from vrpi_geo.reduction.reach import road_reach
from vrpi_geo.reduction.terrain import survey
from vrpi_geo.reduction.tracing import trace

MAIN = [(0, 0), (4, 0), (10, 0)]
ONE_WAY = {"oneway": "yes"}


def reduced(lines, points, layers=(), depots=1, max_snap=1000, loss_cost=0):
    return reduce(survey(roads(*lines), places(*points, depots=depots), layers, max_snap), "distance", loss_cost)


def km(reduction, origin, destination):
    return pytest.approx(legs_between(reduction, origin, destination)[0, 0], rel=2e-3, abs=1e-6)


def test_a_site_snaps_along_a_road_and_the_offset_costs_nothing():
    reduction = reduced([MAIN], [(1, 0), (6.5, 0.4)])
    assert km(reduction, 0, 1) == 5.5
    assert reduction.terrain.snap == pytest.approx([0, 400], abs=1)
    assert "P1 (400 m)" in reduction.terrain.notes[0]


def test_places_on_one_spot_are_joined_for_nothing():
    reduction = reduced([MAIN], [(1, 0), (1, 0), (3, 0.1), (3, 0.1)])
    assert (km(reduction, 0, 1), km(reduction, 1, 0), km(reduction, 2, 3), km(reduction, 1, 3)) == (0, 0, 0, 2)
    assert trace(reduction, [(2, 3, 0)])[0].size == 0


def test_a_depot_alone_has_no_legs():
    assert reduced([MAIN], [(1, 0)]).legs.cost.size == 0


def test_a_site_too_far_from_a_road_is_given_its_distance():
    reduction = reduced([MAIN], [(0, 0), (5, 1.5), (2, 0)])
    assert reduction.unreachable == {1: "too far from a road: the nearest is 1,500 m away, beyond max_snap"}
    assert not reduction.legs.between(0, 1)
    assert km(reduced([MAIN], [(0, 0), (5, 1.5)], max_snap=1600), 0, 1) == 5


def test_a_site_on_the_far_side_of_the_earth_is_too_far():
    reduction = reduced([MAIN], [(0, 0), (-180 * 111.3195 + 5, 0)])
    assert reduction.terrain.snap[1] == pytest.approx(2e7, rel=0.01)
    assert "too far" in reduction.unreachable[1]


def test_a_depot_too_far_from_a_road_is_bad_input():
    with pytest.raises(InputError, match=r'sites.csv, row 2: the depot "P0".* 3,000 m from .*max_snap'):
        reduced([MAIN], [(5, 3), (2, 0)])


@pytest.mark.parametrize("stub", [[(2, 0.3), (2.2, 0.3)], [(4, 0), (2, 0.3), ONE_WAY], [(2, 0.3), (4, 0), ONE_WAY]])
def test_neither_depot_nor_site_snaps_to_a_stub(stub):
    assert km(reduced([MAIN, stub], [(2, 0.3), (9, 0)]), 0, 1) == 7
    assert km(reduced([MAIN, stub], [(9, 0), (2, 0.3)]), 0, 1) == 7


def test_a_site_on_separate_roads_is_not_moved_across():
    reduction = reduced([MAIN, [(0, 0.6), (5, 0.6)]], [(0, 0), (3, 0.6), (3, 0)])
    assert reduction.unreachable == {1: "cut off: its roads do not join those of any depot"}


def test_a_depot_moves_across_to_the_sites_only_if_no_other_can_serve():
    lines = [MAIN, [(0, 0.6), (5, 0.6)]]
    alone = reduced(lines, [(3, 0.6), (5, 0)])
    assert km(alone, 0, 1) == 2
    assert "P0 (600 m)" in alone.terrain.notes[0]
    assert not reduced(lines, [(3, 0.6), (0, 0), (5, 0)], depots=2).legs.between(0, 2)


def test_a_yard_of_its_own_beside_the_road_keeps_nobody_in():
    yard = [(0, 0.06), (3, 0.06)]
    assert km(reduced([MAIN, yard], [(2, 0.06), (9, 0)]), 0, 1) == 7
    assert km(reduced([MAIN, yard], [(9, 0), (2, 0.06), (8, 0)]), 0, 1) == 7


def test_each_depot_serves_its_own_piece():
    reduction = reduced([MAIN, [(0, 0.6), (5, 0.6)]], [(0, 0), (0, 0.6), (3, 0), (4, 0.6)], depots=2)
    assert not reduction.unreachable
    assert (km(reduction, 0, 2), km(reduction, 1, 3)) == (3, 4)
    assert not any(reduction.legs.between(*pair) for pair in [(0, 3), (1, 2), (2, 3), (0, 1)])


@pytest.mark.parametrize("tags", [{"highway": "motorway", "oneway": "no"}, {"tunnel": "yes"}, {"bridge": "yes"}])
def test_a_stop_prefers_a_road_where_a_truck_can_stand(tags):
    awkward = [(0, 0), (0, 0.04), (10, 0.04), (10, 0), tags]
    assert reduced([MAIN, awkward], [(1, 0), (5, 0.04)]).terrain.snap[1] == pytest.approx(40, abs=0.5)


def test_a_motorway_serves_where_there_is_nothing_else():
    motorway = [(10, 0), (20, 0), {"highway": "motorway", "oneway": "no"}]
    assert km(reduced([MAIN, motorway], [(0, 0), (15, 0)]), 0, 1) == 15


def test_one_way_roads_with_no_round_trip_are_named():
    lines = [MAIN, [(4, 0), (4, 5), ONE_WAY], [(10, 5), (10, 0), ONE_WAY]]
    reasons = reduced(lines, [(0, 0), (4, 4), (10, 4)]).unreachable
    assert reasons[1].startswith("no way back")
    assert reasons[2] == "cut off: one-way roads only lead away from it"


def test_inside_a_closure_and_behind_it_are_two_reasons(tmp_path):
    layers = [layer(tmp_path, "Fire", (1, 5, 2, 6, 1)), layer(tmp_path, "Flood", (5, -1, 6, 1, 1))]
    lines = [[*MAIN, {"name": "Quay"}], [(0, 0), (0, 5.5), (3, 5.5)]]
    reduction = reduced(lines, [(0, 0), (4.9, 0), (5.1, 0), (6.1, 0)], layers)
    assert reduction.unreachable == {
        2: 'inside a closed area of "Flood"',
        3: 'cut off by a closure of "Flood" on Quay',
    }
    assert km(reduction, 0, 1) == 4.9


def test_a_closure_on_the_only_way_home_is_named(tmp_path):
    lines = [[(0, 0), (4, 0), ONE_WAY], [(4, 0), (4, 3), (0, 3), (0, 0), ONE_WAY]]
    reduction = reduced(lines, [(1, 0), (3, 0)], [layer(tmp_path, "Slide", (1, 2, 2, 4, 1))])
    assert reduction.unreachable[1].startswith("no way back")
    assert '"Slide"' in reduction.unreachable[1]


def test_a_depot_in_a_closure_is_bad_input_unless_another_can_serve(tmp_path):
    flood = [layer(tmp_path, "Flood", (-1, -1, 1, 1, 1))]
    with pytest.raises(InputError, match='row 2: the depot "P0" is inside a closed area of "Flood"'):
        reduced([MAIN], [(0.5, 0), (5, 0)], flood)
    reduction = reduced([MAIN], [(0.5, 0), (9, 0), (5, 0), (0.5, 0)], flood, depots=2)
    assert list(reduction.unreachable) == [0, 3]
    assert km(reduction, 1, 2) == 4
    assert '"P0" is inside a closed area' in reduction.terrain.notes[0]


def test_the_depots_own_level_is_paid_once_and_named(tmp_path):
    zones = layer(tmp_path, "Unrest", (-1, -1, 2, 1, 0.2), (5, -1, 6, 1, 0.5))
    reduction = reduced([MAIN], [(1, 0), (1, 0), (8, 0)], [zones], loss_cost=10)
    legs, terrain = reduction.legs, reduction.terrain
    pairs = [(0, 1), (0, 2), (1, 2), (2, 0)]
    own = [legs.between(*pair)[0] for pair in pairs]
    assert legs.survival[own] == pytest.approx([0.8, 0.4, 0.5, 0.4])
    assert legs.cost[own] == pytest.approx([0, 7, 7, 7] - 10 * np.log([0.8, 0.4, 0.5, 0.4]), rel=1e-3)

    def passed(origin, destination):
        found = leg_passages(reduction, [(origin, destination, 0)])[0]
        assert [terrain.risk.zones[own.zone].probability for own in found] == pytest.approx([p.depth for p in found])
        return [round(own.probability, 6) for own in found]

    assert [passed(*pair) for pair in pairs] == [[0.2], [0.2, 0.5], [0, 0.5], [0.5, 0.2]]


def test_passages_of_several_layers_come_in_the_order_driven(tmp_path):
    layers = [layer(tmp_path, "A", (1, -1, 2, 1, 0.1), (7, -1, 8, 1, 0.3)), layer(tmp_path, "B", (3, -1, 5, 1, 0.2))]
    reduction = reduced([MAIN], [(0, 0), (9, 0)], layers)
    found = leg_passages(reduction, [(0, 1, 0)])[0]
    assert [own.probability for own in found] == pytest.approx([0.1, 0.2, 0.3])


def test_reach_falls_where_a_zone_begins_and_ends_at_a_closure(tmp_path):
    hazards = layer(tmp_path, "Flood", (2, -1, 3, 1, 0.3), (7, -1, 8, 1, 1))
    terrain = survey(roads(MAIN), places((0, 0), (5, 0)), [hazards], 1000)
    reach, length = road_reach(terrain), terrain.risk.network.length
    metres = [length[np.isclose(reach, level)].sum() for level in (1, 0.7, 0)]
    assert metres == pytest.approx([2000, 5000, 3000], abs=30)


def test_a_site_in_a_closed_area_beside_an_open_road_is_named(tmp_path):
    flood = layer(tmp_path, "Flood", (4, 0.1, 6, 1, 1), (9, -1, 11, 1, 1))
    reduction = reduced([MAIN], [(0, 0), (5, 0.2), (5, -0.2)], [flood])
    assert reduction.terrain.notes == (
        'Inside a closed area of "Flood", but served from an open road nearby: P1 (200 m).',
    )
    assert km(reduction, 0, 1) == 5


def test_a_closure_for_one_kind_of_truck_does_not_refuse_the_depot(tmp_path):
    flood = layer(tmp_path, "Flood", (-1, -1, 1, 1, 1)).model_copy(update={"trucks": ("van",)})
    (note,) = survey(roads(MAIN), places((0.5, 0), (5, 0)), [flood], 1000).notes
    assert "of the kinds that this applies to" in note
