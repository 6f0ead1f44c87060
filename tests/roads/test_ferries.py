import math

import pytest

from tests.lines import from_lines
from tests.roads.helpers import STEP, assert_sound, load, metres, osm_xml
from vrpi_geo.roads import values
from vrpi_geo.settings.roads import RoadSettings

FERRY = {"route": "ferry", "hgv": "yes"}
HOP = 10 * STEP / 1000 / 10 * 60
"""The minutes of a hundredth of a degree at 10 km/h."""


def sea(ferries, landings, tags=None, wait=30):
    """Ferry lines in hundredths of a degree, with a short road at each landing."""
    lines = [[(x / 100, y / 100) for x, y in line] for line in ferries]
    roads = [[(x / 100, y / 100), (x / 100, y / 100 - 1e-4)] for x, y in landings]
    own = [FERRY | more for more in tags or [{}] * len(lines)]
    network = from_lines(lines + roads, own + [{}] * len(roads), RoadSettings(ferry_wait=wait))
    assert_sound(network)
    return network


def minutes(network, start, end):
    """Between two landings. A landing's own node comes before the boats' nodes on the same spot."""
    return metres(network, *[(x / 100, y / 100) for x, y in (start, end)], weight="minutes")


A, B, C, D = ((x, 0) for x in range(4))


@pytest.mark.parametrize("wait", [0, 30])
def test_a_crossing_drawn_as_three_ways_waits_once(wait):
    network = sea([[A, B], [C, B], [C, D]], [A, D], wait=wait)
    assert minutes(network, A, D) == minutes(network, D, A) == pytest.approx(wait + 3 * HOP, abs=1e-3)


def test_a_hop_waits_in_full_and_staying_on_board_is_free():
    network = sea([[A, B, C, D]], [A, B, C, D], [{"duration": "0:45"}])
    assert [minutes(network, B, C), minutes(network, A, D)] == pytest.approx([30 + 15, 30 + 45])


@pytest.mark.parametrize(("names", "boardings"), [("XY", 2), (["", ""], 2), ("XX", 1)])
def test_a_change_of_boat_at_a_landing_waits_again(names, boardings):
    network = sea([[A, B], [B, C]], [A, B, C], [{"name": name} for name in names])
    assert minutes(network, A, C) == pytest.approx(30 * boardings + 2 * HOP)


NORTH, SOUTH = (1, 1), (1, -1)


@pytest.mark.parametrize("lines", [[[A, B, C], [NORTH, B, SOUTH]], [[A, B], [NORTH, B], [B, C], [B, SOUTH]]])
def test_no_change_of_boat_where_lines_cross(lines):
    network = sea(lines, [A, C, NORTH, SOUTH])
    assert minutes(network, A, C) == pytest.approx(30 + 2 * HOP)
    assert minutes(network, NORTH, SOUTH) < minutes(network, A, NORTH) == math.inf


def test_no_boat_goes_from_one_branch_of_a_fork_to_the_other():
    network = sea([[A, B], [B, (2, 0.5)], [B, (2, -0.5)]], [A, (2, 0.5), (2, -0.5)])
    turns = {(entry // 2, out // 2) for entry, out in network.forbidden_turns.tolist() if entry ^ 1 != out}
    assert turns == {(1, 2), (2, 1)}
    assert max(minutes(network, A, (2, 0.5)), minutes(network, A, (2, -0.5))) < 30 + 3 * HOP


def test_durations():
    times = {"45": 45, "01:00": 60, "1:05:30": 65.5, "36:00": 2160, "PT1H30M": 90, "P1DT2H": 1560, "20 min": 20}
    times |= {"1h30": 90, "1.5 hours": 90, "PT90S": 1.5}
    assert {text: values.duration(text) for text in times} == pytest.approx(times)
    assert all(math.isnan(values.duration(text)) for text in ("", "0", "00:00", "a while"))
    assert "'duration=a while'" in sea([[A, B]], [A, B], [{"duration": "a while"}]).notes[0]


@pytest.mark.parametrize(
    ("way", "route", "crossing"),
    [
        (FERRY, {"duration": "3:00"}, 180),
        ({}, {"duration": "3:00", "motor_vehicle": "yes"}, 180),
        ({"route": "ferry"}, {"motorcar": "yes"}, 3 * HOP),
        (FERRY | {"duration": "10"}, {"duration": "3:00"}, 20),
        (FERRY, {"duration": "5", "motor_vehicle": "no"}, 3 * HOP),
        ({"route": "ferry", "motor_vehicle": "no"}, {"hgv": "yes"}, math.inf),
        (FERRY, {"maxweight": "3"}, math.inf),
    ],
)
def test_a_route_relation_lends_its_tags_to_its_ways(tmp_path, way, route, crossing):
    nodes = {1: (0, 0), 2: (0.01, 0), 3: (0.03, 0), 4: (0, -0.001), 5: (0.03, -0.001)}
    ways = [([1, 2], way), ([3, 2], way), ([1, 4], {"highway": "road"}), ([3, 5], {"highway": "road"})]
    own = "".join(f'<tag k="{key}" v="{text}"/>' for key, text in {"type": "route", "route": "ferry", **route}.items())
    members = "".join(f'<member type="way" ref="{number}" role=""/>' for number in (1, 2))
    path = tmp_path / "sea.osm"
    path.write_text(osm_xml(nodes, ways).replace("</osm>", f'<relation id="1">{members}{own}</relation></osm>'))
    assert minutes(load(path, truck_weight=12), A, D) == pytest.approx(30 + crossing, abs=1e-3)
