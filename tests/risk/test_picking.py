"""A road that is picked and saved as a hazard is the only one that changes."""

import json

import numpy as np
import pytest
import shapely

from tests.risk.world import closed_metres, notes
from vrpi_geo.risk.assess import assess
from vrpi_geo.risk.picking import RoadPicker
from vrpi_geo.roads.load import load_roads
from vrpi_geo.roads.synthetic import write_town
from vrpi_geo.settings.risk import LayerSettings
from vrpi_geo.settings.roads import RoadSettings

WEST, EAST = (0, 0), (1000, 0)
MAIN = [(-500, 0), WEST], [WEST, (400, 0), EAST], [EAST, (1500, 0)], [WEST, (-200, -200)], [EAST, (1200, -200)]
NEIGHBOURS = {
    "crossing at its end": [(0, -300), WEST, (0, 300)],
    "forking off at 1 degree": [WEST, (3, 0.05), (900, 16)],
    "2 m beside it": [(0, 2), (1000, 2)],
    "passing over it": [(600, -200), (600, 200)],
}


def marked(world, *features):
    file = world.path(".geojson")
    file.write_text(json.dumps({"type": "FeatureCollection", "features": features}), encoding="utf-8")
    return LayerSettings(file=file, lines="exact")


def pick(world, network, point, within=30):
    return RoadPicker(network).at(*world.lonlat([point])[0], within)


@pytest.mark.parametrize("neighbour", NEIGHBOURS.values(), ids=NEIGHBOURS)
@pytest.mark.parametrize("probability", [0.3, 1])
def test_only_the_picked_road_is_affected(world, neighbour, probability):
    network = world.roads(*MAIN, neighbour)
    road = pick(world, network, (300, -10))
    assert road.metres == pytest.approx(1000, abs=0.1)
    risk = assess(network, [marked(world, road.feature(probability))])
    assert risk.layers[0].km == pytest.approx(1, abs=1e-4)
    assert world.reach(risk, (-500, 0), (1500, 0)) == pytest.approx(1 - probability)
    assert world.reach(risk, neighbour[0], neighbour[-1]) == 1
    assert world.reach(risk, (-500, 0), WEST) == world.reach(risk, EAST, (1500, 0)) == 1
    assert not notes(risk)


def test_the_upper_of_two_decks_is_picked_and_closed(world):
    lower = [(0, 0.03), (1000, 0.03)]
    network = world.roads(*MAIN, lower, tags=[{}, {"bridge": "yes", "layer": "1"}, {}, {}, {}, {}])
    road = pick(world, network, (300, 10))
    assert road.bridge
    risk = assess(network, [marked(world, road.feature(1))])
    assert closed_metres(risk) == pytest.approx(1000, abs=0.1)
    assert world.reach(risk, *lower) == 1


def test_a_bridge_is_picked_without_the_roads_to_it(world):
    lines = [WEST, (400, 0)], [(400, 0), (450, 0)], [(450, 0), EAST]
    network = world.roads(*lines, tags=[{}, {"bridge": "yes", "name": "Old Bridge"}, {}])
    road = pick(world, network, (420, 5))
    assert (road.name, road.bridge, round(road.metres)) == ("Old Bridge", True, 50)


def test_a_click_away_from_the_roads_picks_nothing(world):
    network = world.roads(*MAIN)
    assert pick(world, network, (300, 31)) is None
    assert RoadPicker(network).at(float("nan"), 0, 30) is None


def test_a_mark_still_closes_a_road_that_was_redrawn(world):
    line = shapely.LineString([(0, 4), (1000, 4)])
    risk = assess(world.roads(*MAIN), [world.layer((line, 1), lines="exact")])
    assert world.reach(risk, (-500, 0), (1500, 0)) == 0
    assert "no exact copy of a road" in notes(risk)


@pytest.mark.parametrize(("west", "east"), [(100, 300), (0, 250), (350, 1000)])
def test_a_mark_may_end_between_two_points_of_the_road(world, west, east):
    risk = assess(world.roads(*MAIN), [world.layer((shapely.LineString([(west, 0), (east, 0)]), 1), lines="exact")])
    assert closed_metres(risk) == pytest.approx(east - west, abs=0.03)
    assert not notes(risk)


def test_any_roads_of_a_town_are_closed_from_end_to_end(world):
    town = write_town(world.folder / "town.osm.pbf", 600, 0)
    network = load_roads(RoadSettings(roads=world.folder / "town.osm.pbf"))
    picker, clicks = RoadPicker(network), np.random.default_rng(0).uniform(-1, 1, (40, 2)) * town.half_width
    roads = {str(road): road for lonlat in town.frame.to_lonlat(clicks) if (road := picker.at(*lonlat, 200))}.values()
    assert len(roads) > 20
    risk = assess(network, [marked(world, *(road.feature(1) for road in roads))])
    assert closed_metres(risk) == pytest.approx(sum(road.metres for road in roads), abs=0.5)
