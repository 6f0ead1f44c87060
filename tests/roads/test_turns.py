import numpy as np
import pytest

from tests.roads.helpers import load, osm_xml
from vrpi_geo.roads.cutting import cut
from vrpi_geo.roads.edges import bearings, select

ROAD = {"highway": "primary"}
NODES = {1: (0, 0), 2: (-0.001, 0), 3: (0, 0.001), 4: (0.001, 0), 5: (0, -0.001)}
ARMS = [([2, 1], ROAD), ([1, 3], ROAD), ([4, 1], ROAD), ([1, 5], ROAD)]
"""Ways 1 to 4 are the west, north, east and south arms of a crossroads."""
LEFT = "w1@from n1@via w2@to"


def crossroads(tmp_path, text, members=LEFT, ways=ARMS, **settings):
    tags = {"type": "restriction"} | dict(pair.split("=") for pair in text.split("&"))
    relation = "".join(f'<tag k="{key}" v="{value}"/>' for key, value in tags.items())
    for member in members.split():
        number, role = member[1:].split("@")
        relation += f'<member type="{"way" if member[0] == "w" else "node"}" ref="{number}" role="{role}"/>'
    path = tmp_path / "roads.osm"
    path.write_text(osm_xml(NODES, ways).replace("</osm>", f'<relation id="1">{relation}</relation></osm>'))
    return load(path, **settings)


def banned(network):
    """Each forbidden turn as the arms that it comes from and goes to, such as ``WN``."""
    entry, out = network.forbidden_turns.T
    assert np.array_equal(network.arc_head[entry], network.arc_tail[out])
    arms = [np.rint(bearings(network, arcs) / (np.pi / 2)).astype(int) % 4 for arcs in (entry ^ 1, out)]
    return " ".join(sorted("ENWS"[one] + "ENWS"[other] for one, other in zip(*arms, strict=True)))


@pytest.mark.parametrize(
    ("text", "members", "expected"),
    [
        ("restriction=no_left_turn", LEFT, "WN"),
        ("restriction=only_left_turn", LEFT, "WE WS WW"),
        ("restriction=no_u_turn", "w1@from n1@via w1@to", "WW"),
        ("restriction=no_entry", f"w3@from {LEFT}", "EN WN"),
        ("restriction:hgv=no_left_turn", LEFT, "WN"),
        ("type=restriction:hgv&restriction=no_left_turn", LEFT, "WN"),
        ("restriction:bus=no_left_turn", LEFT, ""),
        ("restriction=no_left_turn&except=psv;hgv", LEFT, ""),
        ("restriction=no_left_turn&except=psv;bicycle", LEFT, "WN"),
        ("restriction=no_right_turn_on_red", "w1@from n1@via w4@to", ""),
        ("restriction=no_left_turn", "w9@from n1@via w2@to", ""),
    ],
)
def test_restrictions(tmp_path, text, members, expected):
    network = crossroads(tmp_path, text, members)
    assert (banned(network), network.notes) == (expected, ())


@pytest.mark.parametrize(
    ("text", "members", "cause"),
    [
        ("restriction=no_u_turn", "w1@from w2@via w3@to", "more than one junction"),
        ("restriction:conditional=no_left_turn @ (07:00-09:00)", LEFT, "some condition"),
        ("restriction=mind_the_gap", LEFT, "unknown kind"),
        ("restriction=only_left_turn", "w1@from n1@via w9@to", "closed or missing"),
    ],
)
def test_what_is_not_modelled_is_counted(tmp_path, text, members, cause):
    network = crossroads(tmp_path, text, members)
    assert banned(network) == ""
    assert "ignores some turn restrictions (1)" in network.notes[0]
    assert cause in network.notes[0]


def test_they_can_be_ignored(tmp_path):
    assert banned(crossroads(tmp_path, "restriction=no_left_turn", turn_restrictions=False)) == ""


def test_the_kind_picks_the_turn_from_a_way_that_goes_on(tmp_path):
    ways = [([2, 1, 4], ROAD), ([1, 3], ROAD)]
    assert banned(crossroads(tmp_path, "restriction=no_left_turn", ways=ways)) == "WN"
    assert banned(crossroads(tmp_path, "restriction=no_right_turn", ways=ways)) == "EN"


def test_turns_survive_cuts_and_subsets(tmp_path):
    network = crossroads(tmp_path, "restriction=only_left_turn")
    pieces = cut(network, np.array([0, 0, 2, 3]), np.array([0.3, 0.6, 0.5, 0.5]))[0]
    assert banned(pieces) == "WE WS WW"
    assert (pieces.arc_head[pieces.forbidden_turns[:, 0]] == network.head[0]).all()
    assert banned(select(network, np.array([3, 0]))) == "WS WW"


def test_a_turn_on_to_a_ferry_becomes_a_turn_on_to_its_ramp(tmp_path):
    ways = [ARMS[0], ([1, 3], {"route": "ferry", "hgv": "yes"}), *ARMS[2:]]
    network = crossroads(tmp_path, "restriction=no_left_turn", ways=ways)
    ((entry, out),) = network.forbidden_turns
    assert (entry, network.arc_tail[out], network.arc_head[out]) == (0, network.head[0], network.tail[1])
