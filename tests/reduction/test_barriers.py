"""Something in the road data stands between the depot and a site."""

import numpy as np
import pytest

import vrpi_geo
from tests.lines import from_lines
from tests.roads.helpers import osm_xml
from vrpi_geo.reduction.snapping import RoadIndex, snap
from vrpi_geo.roads.trucks import for_truck
from vrpi_geo.settings.roads import RoadSettings

ROAD = {"highway": "secondary"}
FERRY = {"route": "ferry", "hgv": "yes"}


def planned(tmp_path, nodes, ways, site, relation="", **settings):
    """A plan from a depot at 0, 0 to a site next to it and to a last site at this lon/lat."""
    (tmp_path / "roads.osm").write_text(osm_xml(nodes, ways).replace("</osm>", f"{relation}</osm>"))
    rows = f"D,depot,0.0001,0.0001,0\nB,site,0.0001,0.005,1\nA,site,{site[1]},{site[0]},1\n"
    (tmp_path / "sites.csv").write_text("id,role,lat,lon,demand\n" + rows)
    files = {"roads": tmp_path / "roads.osm", "sites": tmp_path / "sites.csv"}
    return vrpi_geo.plan(**files, capacity=9, time_limit=0.1, **settings)


def row(node_tags=None):
    return {1: (0, 0), 2: (0.02, 0), 3: (0.04, 0, node_tags or {}), 4: (0.06, 0), 5: (0.08, 0)}


@pytest.mark.parametrize(
    ("way", "node", "site", "cause"),
    [
        ({}, {"barrier": "bollard"}, 0.08, "a barrier (barrier=bollard) on Mill Lane"),
        ({}, {"barrier": "gate", "locked": "yes"}, 0.08, "a locked gate"),
        ({"maxweight": "3.5"}, {}, 0.08, "a weight limit (maxweight=3.5) on Mill Lane"),
        ({"maxweight:backward": "3.5"}, {}, 0.08, "a weight limit (maxweight:backward=3.5)"),
        ({"bridge": "collapsed"}, {}, 0.04, "an impassable road (bridge=collapsed)"),
    ],
)
def test_the_reason_names_what_cuts_a_site_off(tmp_path, way, node, site, cause):
    ways = [([1, 2], ROAD), ([2, 3, 4], {**ROAD, "name": "Mill Lane", **way}), ([4, 5], ROAD)]
    record = planned(tmp_path, row(node), ways, (site, 0.0001), truck_weight=12).sites[-1]
    assert record.status == "unreachable"
    assert record.reason.startswith(f"cut off by {cause}")


def test_a_barrier_elsewhere_is_not_blamed(tmp_path):
    ways = [([1, 2], ROAD), ([2, 3], {**ROAD, "access": "no"}), ([4, 5], ROAD)]
    assert "do not join" in planned(tmp_path, row(), ways, (0.08, 0.0001)).sites[-1].reason


@pytest.mark.parametrize("middle", [FERRY, {**ROAD, "tunnel": "yes"}])
def test_no_stop_on_a_ferry_or_in_a_tunnel(tmp_path, middle):
    ways = [([1, 2], ROAD), ([2, 3, 4], middle), ([4, 5], ROAD)]
    assert planned(tmp_path, row(), ways, (0.04, 0.0001)).sites[-1].reason.startswith("too far from a road")


def test_goods_are_carried_past_a_limit_but_not_over_a_collapsed_bridge(tmp_path):
    def plan(**bridge):
        nodes = {1: (0, 0), 2: (0.05, 0), 3: (0.051, 0), 4: (0.052, 0)}
        ways = [([1, 2], ROAD), ([2, 3], ROAD | bridge), ([3, 4], ROAD)]
        return planned(tmp_path, nodes, ways, (0.052, 0), truck_weight=12)

    weak = plan(maxweight="3")
    assert weak.sites[-1].status == "met"
    assert any("carried to A (223 m, past a weight limit (maxweight=3))" in text for text in weak.warnings)
    assert plan(bridge="collapsed").sites[-1].reason == "cut off by an impassable road (bridge=collapsed)"


def test_a_site_behind_a_forbidden_turn(tmp_path):
    members = (("way", 1, "from"), ("node", 2, "via"), ("way", 2, "to"))
    ban = "".join(f'<member type="{kind}" ref="{ref}" role="{role}"/>' for kind, ref, role in members)
    ban = f'<relation id="1">{ban}<tag k="type" v="restriction"/><tag k="restriction" v="no_straight_on"/></relation>'
    plan = planned(tmp_path, row(), [([1, 2], ROAD), ([2, 3], ROAD)], (0.04, 0), ban)
    assert plan.sites[-1].reason.startswith("cut off by turn restrictions")


def test_a_place_moves_next_door_for_a_road_that_every_kind_can_use():
    lines = [[(0, 0), (0.02, 0)], [(0.02, 0), (0.02, 0.0005), (0, 0.0005)]]
    network = from_lines(lines, [{}, {"highway": "track"}])
    lonlat = np.array([(0.001, 0), (0.01, 0.0004)])
    heavy = for_truck(network, RoadSettings(tracks=False))
    assert snap(RoadIndex(network), lonlat, 1, 1000).edge.tolist() == [0, 1]
    assert snap(RoadIndex(network), lonlat, 1, 1000, [network, heavy]).edge.tolist() == [0, 0]


@pytest.mark.parametrize("middle", [{"destroyed:highway": "secondary"}, ROAD | {"damage:Chido": "complete"}])
def test_a_road_that_an_event_destroyed_is_named(tmp_path, middle):
    ways = [([1, 2], ROAD), ([2, 3, 4], middle), ([4, 5], ROAD)]
    assert planned(tmp_path, row(), ways, (0.08, 0)).sites[-1].reason.startswith("cut off by an impassable road")


def test_a_collapsed_bridge_just_before_a_site_is_named(tmp_path):
    nodes = {1: (0, 0), 2: (0.05, 0), 3: (0.0504, 0), 4: (0.0508, 0)}
    ways = [([1, 2], ROAD), ([2, 3], ROAD | {"bridge": "collapsed"}), ([3, 4], ROAD)]
    warnings = planned(tmp_path, nodes, ways, (0.0508, 0)).warnings
    assert any("A (89 m, past an impassable road (bridge=collapsed))" in text for text in warnings)
