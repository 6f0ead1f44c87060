"""Ways that avoid zones, hand-over points and layers for some trucks, each by arithmetic."""

import numpy as np
import pytest
from pytest import approx

from tests.reduction.worlds import layer, legs_between, lonlat, places, roads, with_bans
from vrpi_geo.errors import InputError
from vrpi_geo.reduction.detours import Detours
from vrpi_geo.reduction.handover import handovers
from vrpi_geo.reduction.passages import leg_passages
from vrpi_geo.reduction.paths import reduce
from vrpi_geo.reduction.terrain import survey
from vrpi_geo.reduction.tracing import trace
from vrpi_geo.risk.trucks import check_trucks

# From the depot at (0, 0) to a fork at (1, 0), and over one of three bridges to the site at (5, 0).
BRIDGES = [(0, 0), (1, 0)], [(1, 0), (5, 0)], [(1, 0), (1, 1), (5, 1), (5, 0)], [(1, 0), (1, -2), (5, -2), (5, 0)]
RIVER = (2.9, -0.1, 3.1, 0.1, 0.2), (2.9, 0.9, 3.1, 1.1, 0.2), (2.9, -2.1, 3.1, -1.9, 0.2)


def reduced(folder, network, points, *boxes):
    return reduce(survey(network, places(*points), [layer(folder, "Flood", *boxes)], 1000), "distance", 0, workers=1)


def zones_at(reduction, *norths):
    latitude = np.array([zone.lat for zone in reduction.terrain.risk.zones])
    return [int(np.abs(latitude - lonlat([0, north])[1]).argmin()) for north in norths]


def test_an_equally_risky_road_is_added_once_and_traced_like_any_leg(tmp_path):
    reduction = reduced(tmp_path, roads(*BRIDGES), [(0, 0), (5, 0)], *RIVER)
    assert len(reduction.legs.between(0, 1)) == 1
    middle, north, south = zones_at(reduction, 0, 1, -2)
    detours = Detours(reduction)
    _, first = detours.add_legs([(0, 1, {middle, north})])
    asked = {middle}, {middle, north}, {south}, {middle, north, south}, {middle, south}
    wider, tags = detours.add_legs([(0, 1, avoid) for avoid in asked])
    assert legs_between(wider, 0, 1) == approx(np.array([[5, 0.8], [7, 0.8], [9, 0.8]]), rel=1e-4)
    assert np.array_equal(legs_between(wider, 1, 0), legs_between(reduction, 1, 0))
    short, second, third = wider.legs.tag[:3].tolist()
    assert (first, tags) == ([[third]], [[second], [third], [short], [], [second]])
    passed = leg_passages(wider, [(0, 1, tag) for tag in (short, second, third)])
    assert [own.zone for (own,) in passed] == [middle, north, south]
    assert [own[1:4] for (own,) in passed] == [(approx(0.2), approx(0.2), "shared")] * 3


def test_a_request_gets_its_cheapest_and_its_safest_leg(tmp_path):
    reduction = reduced(tmp_path, roads(*BRIDGES), [(0, 0), (5, 0)], RIVER[0], (2.9, 0.9, 3.1, 1.1, 0.5), RIVER[2])
    wider, (tags,) = Detours(reduction).add_legs([(0, 1, zones_at(reduction, 0))])
    assert legs_between(wider, 0, 1)[1:] == approx(np.array([[7, 0.5], [9, 0.8]]), rel=1e-4)
    assert tags == wider.legs.tag[1:3].tolist()


@pytest.mark.parametrize(("ban", "driven", "km"), [((1, 1), 1, 8), ((1, -2), 1, 6), ((1, -2), 0, 7)])
def test_the_way_round_from_a_junction_obeys_the_turn_that_the_truck_came_by(tmp_path, ban, driven, km):
    lines = [*BRIDGES[:2], [(1, 0), (1, 1)], BRIDGES[2][1:], [(1, 0), (1, -2)], BRIDGES[3][1:]]
    network = with_bans(lines, ((0, 0), (1, 0), ban))
    reduction = reduced(tmp_path, network, [(0, 0), (5, 0)], *RIVER)
    to_fork = trace(reduction, [(0, 1, 0)])[0][:driven]
    way = Detours(reduction).ways_round(to_fork, 0, [1], zones_at(reduction, 0)).get(1)
    assert (way.travel, np.exp(-way.hazard)) == approx((km, 0.8), rel=1e-4)


def test_there_is_no_way_round_all_bridges_or_a_zone_round_the_site(tmp_path):
    reduction = reduced(tmp_path, roads(*BRIDGES), [(0, 0), (5, 0), (3, 1)], *RIVER)
    detours, to_fork = Detours(reduction), trace(reduction, [(0, 1, 0)])[0][:1]
    assert detours.ways_round(to_fork, 0, [1], {0, 1, 2}) == {}
    assert detours.ways_round(to_fork, 0, [2], zones_at(reduction, 1)) == {}
    assert detours.ways_round(to_fork, 0, [1], ())[1].travel == approx(4, rel=1e-4)


def test_a_way_round_does_not_pay_again_for_the_flood_just_passed(tmp_path):
    floods = (0.5, -0.01, 0.9, 0.01, 0.3), (0.9, 0.1, 1.1, 0.5, 0.3), RIVER[0]
    reduction = reduced(tmp_path, roads(*BRIDGES[:3]), [(0, 0), (5, 0)], *floods)
    arcs, zones = trace(reduction, [(0, 1, 0)])[0], reduction.terrain.risk.zones
    way = Detours(reduction).ways_round(arcs[:3], 0, [1], [max(range(len(zones)), key=lambda zone: zones[zone].lon)])[1]
    assert (way.travel, way.hazard) == approx((6, 0), abs=1e-3)


@pytest.mark.parametrize(("max_risk", "east", "risk"), [(0.05, 1.995, 0), (0.15, 3.005, 0.1), (0.2, 5.995, 0.19)])
def test_the_handover_is_as_far_as_a_truck_can_go_and_return(tmp_path, max_risk, east, risk):
    reduction = reduced(tmp_path, roads([(0, 0), (9, 0)]), [(0, 0), (9, 0)], (2, -1, 3, 1, 0.1), (6, -1, 7, 1, 0.5))
    point = handovers(reduction, [1], max_risk)[1]
    assert (point.lon, point.lat) == approx(tuple(lonlat([east, 0])), abs=1e-5)
    assert (point.metres, point.risk) == approx((9000 - 1000 * east, risk), rel=1e-3, abs=1e-9)


def test_a_handover_needs_a_safe_way_home_and_a_safe_depot(tmp_path):
    loop = [(0, 0), (2, 0)], [(2, 0), (6, 0), (6, 2), (0, 2), (0, 0), {"oneway": "yes"}]
    reduction = reduced(tmp_path, roads(*loop), [(0, 0), (6, 0)], (2, 1.9, 3, 2.1, 0.5))
    assert handovers(reduction, [1], 0.1)[1].metres == approx(4000, rel=1e-3)
    assert handovers(reduced(tmp_path, roads(*loop), [(0, 0), (6, 0)], (-1, -1, 1, 1, 0.5)), [1], 0.1) == {}


def test_a_layer_acts_on_its_own_trucks_only(tmp_path):
    deep = layer(tmp_path, "Deep", (1, -1, 2, 1, 0.3), (5, -1, 6, 1, 1)).model_copy(update={"trucks": (" Van",)})
    layers = [deep, layer(tmp_path, "Unrest", (3, -1, 3.5, 1, 0.1))]
    terrain = survey(roads([(0, 0), (9, 0)]), places((0, 0), (4, 0), (9, 0)), layers, 1000)
    assert [terrain.risk.layers_for(kind) for kind in ("van", "6x6")] == [(0, 1), (1,)]
    van, large = (reduce(terrain.for_truck(kind), workers=1) for kind in ("van", "6x6"))
    assert (list(van.unreachable), large.unreachable) == ([2], {})
    assert [own.legs.best_survival()[0, 1] for own in (van, large)] == approx([0.63, 0.9])
    assert [terrain.risk.zones[own.zone].layer for own in leg_passages(large, [(0, 2, 0)])[0]] == [1]
    check_trucks(layers, ["van", "6x6"])
    with pytest.raises(InputError, match=r'table 1: trucks = " Van" is no kind of truck.*Vans, 6x6'):
        check_trucks(layers, ["Vans", "6x6"])
