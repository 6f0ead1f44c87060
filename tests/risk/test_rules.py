"""The rules from layers to probabilities, each with an answer by arithmetic."""

import math

import numpy as np
import pytest
import shapely
from pytest import approx
from shapely import LineString, Point

from tests.risk.world import closed_metres, strip
from vrpi_geo.errors import InputError
from vrpi_geo.risk.assess import assess

RATE = {"probability_per_km": 0.2}
CROSS = [(0, 0), (2000, 0), (4000, 0)], [(2000, -1000), (2000, 0), (2000, 1000)]


@pytest.mark.parametrize(
    ("features", "keys", "reach"),
    [
        ([(strip(1000, 2500), 0.3)], {}, 0.7),
        ([(strip(500, 3000), 0.1), (strip(1000, 2500), 0.3)], {}, 0.7),
        ([(strip(500, 1000), 0.3), (strip(2000, 3000), 0.2)], {}, 0.56),
        ([(strip(-500, 500), 0.2)], {}, 0.8),
        ([(strip(1000, 1500), 0.3), (strip(1509, 2000), 0.3)], {"gap": 0}, 0.7),
        ([(strip(1000, 1500), 0.3), (strip(1511, 2000), 0.3)], {"gap": 0}, 0.49),
        ([(strip(1000, 1500), 0.3), (strip(2009, 2500), 0.3)], {}, 0.7),
        ([(strip(1000, 1500), 0.3), (strip(2011, 2500), 0.3)], {}, 0.49),
        ([(strip(1000, 1500), 0.2), (strip(1700, 1800), 0.1), (strip(1900, 2500), 0.4)], {}, 0.6),
        ([(strip(0, 4000), 0.1), (strip(500, 1000), 0.3), (strip(2000, 2500), 0.3)], {}, 0.7 * 0.7 / 0.9),
        ([(strip(1000, 2000, 4, 300), 0.3)], {}, 0.7),
        ([(strip(1000, 2000, 6, 300), 0.3)], {}, 1.0),
        ([(strip(500, 3500) - strip(1000, 3000, -100, 100), 0.3)], {}, 0.49),
        ([(Point(1000, 0), 0.2), (Point(1200, 0), 0.2)], {}, 0.64),
        ([(Point(1000, 10), 0.3), (LineString([(3000, -400), (3000, 400)]), 0.2)], {}, 0.56),
        ([(Point(1000, 31), 0.3)], {}, 1.0),
        ([(Point(1000, 90), 0.3)], {"radius": 100}, 0.7),
        ([(strip(1000, 2500), RATE)], {}, 0.8**1.5),
        ([(strip(1000, 2500), 0.2)], {"per_km": True}, 0.8**1.5),
        ([(strip(1000, 1500), RATE), (strip(1600, 2100), RATE)], {}, 0.8),
        ([(strip(1000, 2000), RATE), (strip(1500, 3000), RATE)], {}, 0.8**2),
        ([(strip(1000, 2000), RATE), (strip(1500, 3000), RATE)], {"overlap": "combine"}, 0.8**2.5),
        ([(strip(1000, 2000, 1, 300), RATE)], {}, 1.0),
        ([(strip(1000, 2000), {"probability": 0.5, **RATE})], {}, 0.4),
        ([(strip(1000, 2000, 1, 300), 1)], {}, 1.0),
        ([(strip(1000, 2000, 0, 300), 1), (strip(1000, 2000, -300, 0), 1)], {}, 0.0),
        ([(strip(500, 3000), 0.1), (strip(1000, 2500), 0.3)], {"overlap": "combine"}, 0.63),
        ([(strip(1000, 1500), 0.3), (strip(1499.99, 2000), 0.3)], {"overlap": "combine"}, 0.7),
        ([(Point(1000, 0), 0.2), (Point(1000, 1), 0.5)], {"overlap": "combine"}, 0.4),
        ([(Point(1000, 0), 0.2), (Point(1000, 1), 0.5)], {}, 0.5),
        ([(Point(1000, 0), 0.2), (strip(500, 1500), 0.5)], {"overlap": "combine"}, 0.4),
        ([(Point(1000, 0), 0.2), (strip(500, 1500), 0.5)], {}, 0.5),
        ([(Point(500, 0), 0.5), (strip(500, 1500), 0.5)], {}, 0.5),
        ([(Point(1700, 0), 0.2), (strip(500, 1500), 0.5)], {}, 0.4),
        ([(Point(1700, 0), 0.2), (strip(500, 1500), 0.5), (strip(1700, 2000), 0.5)], {"overlap": "combine"}, 0.4),
    ],
)
def test_one_road(world, features, keys, reach):
    assert world.drive(world.layer(*features, **keys)) == approx(reach, abs=5e-5)


def test_layers_are_independent(world):
    assert world.drive(*(world.layer((strip(1000, 2500), q)) for q in (0.3, 0.2))) == approx(0.56)


def test_driving_on_from_a_stop_or_out_of_an_area_is_no_entry(world):
    risk = assess(world.roads([(0, 0), (2000, 0)], [(2000, 0), (4000, 0)]), [world.layer((strip(1000, 2500), 0.3))])
    assert risk.node_level[world.node(risk, (2000, 0))] == approx(-math.log(0.7))
    assert world.reach(risk, (2000, 0), (4000, 0)) == approx(0.7)  # its own level, and nothing more


def test_a_closure_closes_its_own_stretch_in_both_directions(world):
    roads = world.roads([(0, 0), (1200, 0)], [(1200, 0), (4000, 0)])
    risk = assess(roads, [world.layer((strip(1000, 1500), 1))])
    assert closed_metres(risk) == approx(500, abs=0.1)
    assert np.isinf(risk.hazard).sum() == 2 * risk.closed.sum()
    assert np.flatnonzero(np.isinf(risk.node_level)).tolist() == [world.node(risk, (1200, 0))]
    assert risk.network.node_xy[:3] == approx(roads.node_xy)


def test_a_dip_spans_a_junction_and_the_dry_street_stays_dry(world):
    risk = assess(world.roads(*CROSS), [world.layer((strip(1000, 1900), 0.3), (strip(2100, 3000), 0.3))])
    assert world.reach(risk, (2000, -1000), (2000, 1000)) == 1
    assert world.reach(risk, (2000, -1000), (4000, 0)) == approx(0.7)
    assert world.reach(risk) == approx(0.7)


def test_a_truck_pays_for_no_water_that_it_does_not_drive_through(world):
    roads = world.roads(CROSS[0], [(2000, 0), (2000, 1000)])
    risk = assess(roads, [world.layer((strip(1000, 1900), 0.3), (strip(2100, 3000), 0.3))])
    assert world.reach(risk, (2000, 1000), (2000, 0)) == 1
    assert len(risk.zones) == 1
    assert risk.layers[0].km == approx(1.82, abs=1e-4)


def test_turning_into_a_side_street_in_a_ripple_is_no_entry(world):
    roads = world.roads(CROSS[0], [(2000, 0), (2000, 1000)])
    flood = strip(1000, 3000) - Point(2000, 0).buffer(50)
    assert world.reach(assess(roads, [world.layer((flood, 0.3))]), (0, 0), (2000, 1000)) == approx(0.7)


@pytest.mark.parametrize(("north", "reach"), [(300, 0.7), (450, 0.49)])
def test_a_dip_is_measured_round_a_corner(world, north, reach):
    risk = assess(world.roads(*CROSS), [world.layer((strip(1000, 1900), 0.3), (strip(1950, 2050, north, 900), 0.3))])
    assert world.reach(risk, (0, 0), (2000, 1000)) == approx(reach)


def test_the_dry_end_of_a_road_is_no_dip(world):
    risk = assess(world.roads(), [world.layer((strip(100, 3900), 0.3))])
    assert risk.node_level[:2].tolist() == [0, 0]
    assert risk.layers[0].km == approx(3.81, abs=1e-4)


def flyover(world):
    return world.roads([(0, 0), (4000, 0)], [(2000, -1000), (2000, 1000)], tags=[{}, {"bridge": "yes", "layer": "1"}])


@pytest.mark.parametrize("probability", [0.3, 1])
@pytest.mark.parametrize(("point", "on_ground"), [((2010, 2), True), ((2002, 10), False), ((2000, 0), True)])
def test_a_point_acts_on_the_level_of_the_nearest_road(world, point, on_ground, probability):
    risk = assess(flyover(world), [world.layer((Point(point), probability))])
    assert world.reach(risk) == approx(1 - probability * on_ground)
    assert world.reach(risk, (2000, -1000), (2000, 1000)) == approx(1 - probability * (not on_ground))


def bridged(world, west=1800, east=2200):
    lines = [(0, 0), (west, 0)], [(west, 0), (2000, 0)], [(2000, 0), (east, 0)], [(east, 0), (4000, 0)]
    return world.roads(*lines, tags=[{}, {"bridge": "yes"}, {"bridge": "yes"}, {}])


def test_a_point_beside_a_short_bridge_is_one_entry(world):
    assert world.reach(assess(bridged(world, 1995, 2005), [world.layer((Point(1990, 0), 0.3))])) == approx(0.7)


@pytest.mark.parametrize(
    ("features", "reach"),
    [
        ([(strip(1900, 2100), 1)], 1),
        ([(strip(1900, 2100), 0.9)], 1),
        ([(strip(1900, 2100), RATE)], 1),
        ([(strip(1900, 2100), 0.9), (strip(1000, 3000), 0.3)], 0.7),
        ([(strip(1900, 2100), 0.9), (strip(1000, 2000), 0.3), (strip(2000, 3000), 0.1)], 0.7),
        ([(strip(1900, 2100), 0.9), (strip(2300, 3000), 0.5)], 0.5),
        ([(strip(1700, 2100), 1)], 0),
    ],
)
def test_an_exempt_road_carries_the_lower_of_its_ends(world, features, reach):
    risk = assess(bridged(world), [world.layer(*features, exempt="Bridge", gap=0)])
    assert world.reach(risk) == approx(reach)


def test_an_exempt_bridge_in_a_flood_is_no_way_out_of_it(world):
    risk = assess(bridged(world, 1200, 2800), [world.layer((strip(1000, 3000), 0.3), exempt=["bridge"])])
    assert world.reach(risk) == approx(0.7)


def test_a_road_class_can_be_exempt_and_a_misspelt_one_is_refused(world):
    assert world.drive(world.layer((strip(1000, 2000), 1), exempt=["secondary", "motorway"])) == 1
    with pytest.raises(InputError, match='Did you mean "bridge"'):
        world.drive(world.layer((strip(1000, 2000), 1), exempt=["bridges"]))


@pytest.mark.parametrize("probability", [0.4, 1])
def test_a_line_along_a_road_spares_those_that_cross_it(world, probability):
    line = LineString([(1000, 6), (1500, -4), (2500, 7), (3000, 3)])
    others = world.layer((strip(1500, 2500), 0.1))
    risk = assess(world.roads(*CROSS), [world.layer((line, probability), lines="along"), others])
    assert world.reach(risk) == world.reach(risk, (4000, 0), (0, 0)) == approx(0.9 * (1 - probability))
    assert world.reach(risk, (2000, -1000), (2000, 1000)) == approx(0.9)
    assert world.reach(risk, (2000, -1000), (4000, 0)) == approx(0.9 * (1 - probability))
    assert risk.layers[0].km == approx(2, abs=0.002)


@pytest.mark.parametrize("degrees", [12, 25, 45, 90])
def test_a_line_that_crosses_at_a_slant_is_not_along(world, degrees):
    line = shapely.affinity.rotate(LineString([(1000, 0), (3000, 0)]), degrees)
    assert world.drive(world.layer((line, 1), lines="along")) == 1


def test_a_line_drawn_past_a_junction_leaves_the_next_road_open(world):
    risk = assess(world.roads(*CROSS), [world.layer((LineString([(1000, 3), (2008, 3)]), 1), lines="along")])
    assert world.reach(risk, (2000, 1000), (4000, 0)) == 1
    assert closed_metres(risk) == approx(1000, abs=0.1)


def test_a_line_along_a_bend_is_one_entry(world):
    line = LineString([(1000, -8), (2008, -8), (2008, 1000)])
    assert world.drive(world.layer((line, 0.4), lines="along"), line=[(0, 0), (2000, 0), (2000, 2000)]) == approx(0.6)
