"""Hazards, closures and fallbacks. Points are km east and north, and a truck drives 1 km in 1.5 minutes."""

import geopandas
import networkx
import numpy as np
import pytest
import shapely
from pytest import approx

from tests.directions.driving import directions
from tests.reduction.worlds import DEGREES_PER_KM, layer, lonlat, roads, with_bans
from vrpi_geo.roads.trucks import for_truck
from vrpi_geo.settings.risk import LayerSettings
from vrpi_geo.settings.roads import RoadSettings

MAIN = [(0, 0), (1, 0), (2, 0), (4, 0), (5, 0)]
NEAR_LOOP = [(2, 0), (2, 1), (4, 1), (4, 0)]
FAR_LOOP = [(1, 0), (1, -2), (4, -2), (4, 0)]
FLOOD = (2.5, -0.1, 3.5, 0.1, 0.3)


def in_km(path):
    return (np.array(path) - [30, 0]) / DEGREES_PER_KM


def fallback_of(tmp_path, network, *boxes, stops=((5, 0),), **keys):
    layers = [layer(tmp_path, f"Layer {number}", box) for number, box in enumerate(boxes or [FLOOD])]
    return directions(network, (0, 0), *stops, layers=layers, **keys)[0].fallbacks[0]


def test_a_hazard_has_its_start_length_and_depth():
    boxes = [shapely.box(*lonlat([(west, -1), (west + 0.5, 1)]).ravel()) for west in (2.5, 3)]
    depths = geopandas.GeoDataFrame({"depth": [0.5, 0.9]}, geometry=boxes, crs=4326)
    flood = LayerSettings(data=depths, name="Flood", preset="flood_depth")
    out, home = (leg.hazards[0] for leg in directions(roads(MAIN), (0, 0), (5, 0), layers=[flood]))
    assert (out.name, out.km, out.length, home.km) == ("Flood", *(approx(km, abs=0.02) for km in (2.5, 1, 6.5)))
    assert in_km(out.position) == approx([2.5, 0], abs=0.01)
    assert (out.measure.name, out.measure.value, out.probability) == ("depth", approx(0.9), approx(0.75))


@pytest.mark.parametrize(("north", "name"), [(0, "The ford"), (1, "Flood")])
def test_a_zone_goes_by_its_layer_where_a_truck_passes_only_its_edge(north, name):
    boxes = [shapely.box(*lonlat([(2.5, south), (3.5, south + 1)]).ravel()) for south in (-0.5, 0.5)]
    zones = geopandas.GeoDataFrame({"name": ["The ford", ""], "probability": [0.6, 0.2]}, geometry=boxes, crs=4326)
    flood = LayerSettings(data=zones, name="Flood")
    leg = directions(roads(MAIN, NEAR_LOOP), (2, north), (4, north), layers=[flood])[0]
    assert [hazard.name for hazard in leg.hazards] == [name]


def test_a_slight_hazard_is_told_and_has_no_fallback(tmp_path):
    leg = directions(roads(MAIN, NEAR_LOOP), (0, 0), (5, 0), layers=[layer(tmp_path, "Mud", (*FLOOD[:4], 0.04))])[0]
    assert (len(leg.hazards), leg.fallbacks) == (1, [])


def test_a_closure_beside_the_route_has_its_side_and_distance(tmp_path):
    network = roads(MAIN, [*NEAR_LOOP, {"name": "Hill Street"}], FAR_LOOP)
    closed = layer(tmp_path, "Rubble", (1.9, 0.007, 2.1, 0.2, 1), (0.9, -1, 1.1, -0.2, 1))
    out, home = (leg.closures for leg in directions(network, (0, 0), (5, 0), layers=[closed]))
    assert [(one.name, one.road, one.side, one.metres) for one in out] == [("Rubble", "Hill Street", "left", 7)]
    assert (out[0].km, home[0].km, home[0].side) == (approx(2, abs=0.01), approx(8, abs=0.01), "right")


def test_the_detour_leaves_at_the_last_junction_and_joins_the_route_again(tmp_path):
    fallback = fallback_of(tmp_path, roads(MAIN, NEAR_LOOP, FAR_LOOP))
    detour = fallback.detour
    assert (fallback.km, *in_km(fallback.position)) == approx((2, 2, 0), abs=0.002)
    assert in_km(detour.path) == approx(np.array([*NEAR_LOOP, (5, 0)]), abs=0.002)
    assert (detour.to_stop, detour.km, detour.extra_minutes, detour.risk) == approx((0, 5, 3, 0), abs=0.01)
    assert (detour.joins_after, detour.joins_at) == approx((4, 4), abs=0.01)
    assert [(step.turn, step.then) for step in detour.steps] == [("depart", "left"), ("left", None)]


@pytest.mark.parametrize(
    "network",
    [
        lambda: roads(MAIN, [*NEAR_LOOP, {"oneway": "-1"}], FAR_LOOP),
        lambda: for_truck(roads(MAIN, [*NEAR_LOOP, {"maxweight": "20"}], FAR_LOOP), RoadSettings(truck_weight=30)),
    ],
    ids=["one-way", "weight limit"],
)
def test_a_detour_keeps_to_the_roads_of_its_truck(tmp_path, network):
    detour = fallback_of(tmp_path, network()).detour
    assert in_km(detour.path) == approx(np.array([(2, 0), *FAR_LOOP, (5, 0)]), abs=0.002)
    assert (detour.steps[0].turn, detour.extra_minutes) == ("turn_round", approx(9, abs=0.1))


@pytest.mark.parametrize("came_from", [(1, 0), (4, 0)], ids=["on the way", "coming back"])
def test_a_detour_starts_with_no_forbidden_turn(tmp_path, came_from):
    lines = [MAIN, NEAR_LOOP[:2], NEAR_LOOP[1:], [(2, 1), (2, 1.1)], [(1, 0), (1, -0.1)], [(2, 0), (2, -0.1)]]
    detour = fallback_of(tmp_path, with_bans(lines, [came_from, (2, 0), (2, 1)])).detour
    assert in_km(detour.path)[1] == approx([2, -0.1], abs=0.002)
    assert detour.km == approx(5.2, abs=0.01)


@pytest.mark.parametrize(("max_risk", "km", "risk"), [(0.8, 5, 0.5), (0.25, 9, 0)])
def test_a_detour_tells_its_own_hazards_and_stays_within_the_limit(tmp_path, max_risk, km, risk):
    network, slide = roads(MAIN, NEAR_LOOP, FAR_LOOP), (2.9, 0.9, 3.1, 1.1, 0.5)
    detour = fallback_of(tmp_path, network, FLOOD, slide, max_risk=max_risk).detour
    assert (detour.km, detour.risk) == approx((km, risk), abs=0.01)
    assert [hazard.name for hazard in detour.hazards] == ["Layer 1"] * (risk > 0)


def test_with_no_way_round_it_names_the_stops_that_can_still_be_served(tmp_path):
    fallback = fallback_of(tmp_path, roads(MAIN, [(2, 0), (2, 2)]), stops=[(4, 0), (5, 0), (2, 2), (2, 1)])
    assert (fallback.servable, fallback.detour.to_stop, fallback.detour.km) == ([2, 3], 2, approx(2, abs=0.01))


def test_with_no_stop_left_the_way_leads_home_and_from_beyond_there_is_none(tmp_path):
    layers = [layer(tmp_path, "Flood", FLOOD)]
    out, home = (leg.fallbacks[0] for leg in directions(roads(MAIN, [(2, 0), (2, 1)]), (0, 0), (5, 0), layers=layers))
    assert (out.servable, out.detour.to_stop, out.detour.km) == ([], 1, approx(2, abs=0.01))
    assert (home.detour, home.at_junction, home.km) == (None, False, approx(5, abs=0.01))


def test_a_truck_inside_the_zone_goes_back_out_the_way_it_came(tmp_path):
    layers = [layer(tmp_path, "Flood", FLOOD)]
    fallback = directions(roads(MAIN, NEAR_LOOP), (0, 0), (3, 0), (5, 0), layers=layers)[1].fallbacks[0]
    assert (fallback.retreat, fallback.km, fallback.detour.to_stop) == (True, approx(2, abs=0.01), 1)
    assert fallback.detour.extra_minutes == approx(1.5 * (1 + 5 - 2), abs=0.1)


@pytest.mark.parametrize("seed", range(4))
def test_on_a_random_grid_every_detour_is_the_quickest_legal_way_that_avoids_its_hazard(tmp_path, seed):
    random, graph, lines = np.random.default_rng(seed), networkx.DiGraph(), []
    for start, end in networkx.grid_2d_graph(6, 6).edges:
        speed, is_rim = int(random.integers(15, 40)), {0, 5} & (set(start) & set(end))
        one_way = not is_rim and random.random() < 0.3
        lines.append([start, end, {"maxspeed": str(speed), "oneway": "yes" if one_way else "no"}])
    network = roads(*lines)
    for (start, end, tags), minutes in zip(lines, network.minutes, strict=True):
        graph.add_edges_from([(start, end), (end, start)][: 1 if tags["oneway"] == "yes" else 2], minutes=minutes)
    boxes = {f"Wall {x}": (x + 0.4, low - 0.2, x + 0.6, low + 3.2, 0.2) for x, low in ((1, 0), (3, 2))}
    layers = [layer(tmp_path, name, box) for name, box in boxes.items()]
    ends = [(5, 2), (0, 3), (5, 3), (0, 2)]
    checked = 0
    for leg, end in zip(directions(network, ends[-1], *ends[:-1], layers=layers), ends, strict=True):
        for fallback in leg.fallbacks:
            wall, line = shapely.box(*boxes[leg.hazards[fallback.hazard].name][:4]), in_km(fallback.detour.path)
            dry = graph.edge_subgraph(edge for edge in graph.edges if not wall.intersects(shapely.LineString(edge)))
            corners = shapely.get_coordinates(shapely.LineString(line.round()).segmentize(1)).round().astype(int)
            nodes = [*map(tuple, corners.tolist())]
            best = networkx.shortest_path_length(dry, nodes[0], end, "minutes")
            assert (nodes[-1], networkx.path_weight(dry, nodes, "minutes")) == (end, approx(best))
            checked += 1
    assert checked >= 3
