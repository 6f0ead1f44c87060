import random

import numpy as np
import pytest

from tests.roads.helpers import load, metres, osm_xml
from vrpi_geo.roads.cutting import cut
from vrpi_geo.roads.load import load_roads
from vrpi_geo.roads.trucks import for_truck, loosest, truck_key
from vrpi_geo.settings.roads import RoadSettings

KINDS = [
    {"speeds": {"track": 25, "footway": 5}, "surface_speeds": {"sand": 0}},
    {"truck_weight": 12, "truck_height": 3.5, "tracks": False, "surface_speeds": {"dirt": 8}},
    {"truck_weight": 7, "fords": False, "speeds": {"Service": 0, "primary": 70}},
]
WAY_TAGS = ["maxweight=10", "maxweight:forward=5", "maxheight:backward=3", "maxaxleload=6", "ford=yes", "oneway=yes"]
WAY_TAGS += ["oneway=-1", "surface=sand", "surface=dirt", "highway=track", "highway=service", "highway=footway"]
NODE_TAGS = [{}, {}, {}, {}, {"maxheight": "3"}, {"ford": "yes"}, {"barrier": "bollard"}]


@pytest.mark.parametrize("seed", range(4))
def test_a_view_drives_as_a_network_that_is_read_for_that_kind_alone(tmp_path, seed):
    rng = random.Random(seed)
    corners = [(x, y) for x in range(4) for y in range(4)]
    nodes = {number: (x / 100, y / 100) for number, (x, y) in enumerate(corners, 1)}
    ways = []
    for number, (x, y) in enumerate(corners, 1):
        nodes[100 + number] = x / 100 + 1e-4, y / 100 + 1e-4
        ways.append(([number, 100 + number], {"highway": "primary"}))  # so that every kind has this corner
        for end in {(x + 1, y), (x, y + 1)}.intersection(corners):
            nodes[middle := 200 + len(nodes)] = (x + end[0]) / 200, (y + end[1]) / 200, rng.choice(NODE_TAGS)
            own = dict(tag.split("=") for tag in rng.sample(WAY_TAGS, rng.choice([0, 0, 1, 2])))
            ways.append(([number, middle, corners.index(end) + 1], {"highway": "primary", **own}))
    (path := tmp_path / "roads.osm").write_text(osm_xml(nodes, ways))
    kinds = [RoadSettings(roads=path, **own) for own in KINDS]
    shared = load_roads(loosest(kinds))
    for rules in kinds:
        view, alone = for_truck(shared, rules), load_roads(rules)
        assert view.tail is shared.tail
        for _ in range(12):
            ends = [nodes[number] for number in rng.sample(range(101, 117), 2)]
            assert metres(view, *ends, "minutes") == pytest.approx(metres(alone, *ends, "minutes"))


def test_a_height_bar_shuts_only_its_own_side_of_a_cut(tmp_path):
    nodes = {1: (0, 0), 2: (0.008, 0, {"maxheight": "3"}), 3: (0.01, 0)}
    (path := tmp_path / "roads.osm").write_text(osm_xml(nodes, [([1, 2, 3], {"highway": "primary"})]))
    view = for_truck(cut(load(path), np.array([0]), np.array([0.5]))[0], RoadSettings(truck_height=4))
    assert view.arc_allowed.tolist() == [True, True, False, False]
    assert view.bars == ("a height limit (maxheight=3)",)


def test_kinds_with_the_same_rules_are_one():
    one, other = RoadSettings(speeds={"Track": 9}), RoadSettings(speeds={"track": 9})
    assert truck_key(one) == truck_key(other) != truck_key(RoadSettings())
    assert loosest([one, other]) is one
