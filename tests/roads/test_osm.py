import bz2
import gzip
import math
import subprocess
import sys

import osmium
import pytest

from tests.roads.helpers import STEP, STEP_NORTH, assert_sound, load, metres, osm_xml
from vrpi_geo.errors import InputError
from vrpi_geo.roads import opening

ROAD = {"highway": "primary"}
ROW = {node: (node / 1000, 0) for node in range(1, 7)}
NAME = "Rue 5%, x=y\tشارع"
TEE = osm_xml(
    {**ROW, 9: (0.003, 0.001)},
    [([1, 2, 3, 4], {**ROAD, "name": NAME}), ([9, 3], {**ROAD, "oneway": "-1"}), ([4, 9], {"waterway": "river"})],
)


def write(tmp_path, content, name="roads.osm"):
    (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
    return tmp_path / name


def assert_tee(network):
    assert_sound(network)
    assert network.length == pytest.approx([2 * STEP, STEP, STEP_NORTH], rel=1e-5)
    assert network.names[network.name[0]] == NAME
    assert metres(network, ROW[1], (0.003, 0.001)) == pytest.approx(2 * STEP + STEP_NORTH, rel=1e-5)
    assert metres(network, (0.003, 0.001), ROW[1]) == math.inf


@pytest.mark.parametrize("pack", [bytes, gzip.compress, bz2.compress, lambda text: text.decode().encode("utf-16")])
def test_xml_is_known_by_its_content(tmp_path, pack):
    assert_tee(load(write(tmp_path, pack(TEE.encode()), "export ñ")))


def test_pbf_whole_and_cut_short(tmp_path):
    with osmium.SimpleWriter(str(tmp_path / "roads.pbf")) as writer:
        osmium.apply(str(write(tmp_path, TEE)), writer)
    assert_tee(load(tmp_path / "roads.pbf"))
    with pytest.raises(InputError, match="download it again"):
        load(write(tmp_path, (tmp_path / "roads.pbf").read_bytes()[:-20], "short.pbf"))


def test_no_line_is_drawn_across_missing_nodes(tmp_path):
    network = load(write(tmp_path, osm_xml(ROW, [([77, 1, 2, 88, 4, 5, 6], ROAD)])))
    assert network.length == pytest.approx([STEP, 2 * STEP])
    assert "(2) are missing" in network.notes[0]


def test_negative_ids_in_any_order(tmp_path):
    nodes = {5: (0.003, 0), -5: (0.001, 0), 2: (0.002, 0), -9: (0, 0)}
    network = load(write(tmp_path, osm_xml(nodes, [([-9, -5, 2, 5], ROAD)], ways_first=True)))
    assert network.length == pytest.approx([3 * STEP])


def test_a_way_deleted_in_an_editor_is_gone(tmp_path):
    text = osm_xml(ROW, [([1, 2], ROAD), ([2, 4], ROAD)], root="<osm version='0.6' generator='JOSM'>")
    network = load(write(tmp_path, text.replace('<way id="2"', "<way id='2' action='delete'")))
    assert network.length == pytest.approx([STEP])


def test_a_way_held_twice_counts_once(tmp_path):
    text = osm_xml(ROW, [([1, 2, 3], ROAD), ([1, 2, 3], ROAD)]).replace('<way id="2"', '<way id="1"')
    assert load(write(tmp_path, text)).length == pytest.approx([2 * STEP])


def test_ways_that_carry_their_own_coordinates(tmp_path):
    text = osm_xml({}, [([1, 2], ROAD)]).replace('ref="1"', 'ref="1" lon="0" lat="0"')
    network = load(write(tmp_path, text.replace('ref="2"', 'ref="2" lon="0.001" lat="0"')))
    assert network.length == pytest.approx([STEP])


def test_different_nodes_on_one_spot_are_no_junction(tmp_path):
    nodes = {**ROW, 7: (0.002, -0.001), 8: ROW[2], 9: (0.002, 0.001)}
    network = load(write(tmp_path, osm_xml(nodes, [([1, 2, 3], ROAD), ([7, 8, 9], ROAD)])))
    assert metres(network, ROW[1], nodes[9]) == math.inf


@pytest.mark.parametrize(
    ("tags", "settings", "passes"),
    [
        ({"barrier": "bollard"}, {}, False),
        ({"barrier": "bollard", "emergency": "yes"}, {}, True),
        ({"barrier": "gate"}, {}, True),
        ({"barrier": "gate", "status": "closed"}, {}, False),
        ({"barrier": "gate", "locked": "true"}, {}, False),
        ({"barrier": "gate", "width": "1.2"}, {"truck_width": 2.5}, False),
        ({"highway": "crossing", "width": "1.2"}, {"truck_width": 2.5}, True),
        ({"barrier": "block", "access": "permissive"}, {}, False),
        ({"barrier": "block", "hgv": "yes"}, {}, True),
        ({"barrier": "debris", "hgv": "yes"}, {}, False),
        ({"obstacle": "fallen_tree"}, {}, False),
        ({"status": "blocked"}, {}, False),
        ({"barrier": "gate", "access": "private"}, {}, False),
        ({"barrier": "height_restrictor", "maxheight": "2.2"}, {"truck_height": 3}, False),
        ({"maxheight:physical": "2.2"}, {"truck_height": 3}, False),
        ({"maxweight:hgv": "5"}, {"truck_weight": 9}, False),
        ({"maxweightrating": "12"}, {"truck_weight": 9}, True),
        ({"maxheight": "2.2 meters"}, {"truck_height": 3}, False),
        ({"maxaxleload": "2"}, {"truck_weight": 9}, False),
        ({"barrier": "gate", "locked": "yes"}, {"private_roads": True}, False),
        ({"barrier": "gate", "locked": "no"}, {}, True),
        ({"barrier": "guard_rail"}, {}, False),
        ({"barrier": "gate;bollard"}, {}, False),
        ({"barrier": "toll_booth"}, {}, True),
        ({"barrier": "kerb"}, {}, True),
        ({"barrier": "kerb", "kerb": "raised"}, {}, False),
        ({"impassable": "yes"}, {}, False),
        ({"motor_vehicle": "no"}, {}, False),
        ({"highway": "crossing", "access": "no", "name": "Oxford Lane"}, {}, True),
        ({"railway": "level_crossing", "status": "closed", "disused": "yes"}, {}, True),
        ({"ford": "yes"}, {}, True),
        ({"ford": "yes"}, {"fords": False}, False),
        ({"highway": "ford"}, {"fords": False}, False),
    ],
)
def test_obstacles_at_nodes(tmp_path, tags, settings, passes):
    network = load(write(tmp_path, osm_xml({**ROW, 2: (*ROW[2], tags)}, [([1, 2, 3], ROAD)])), **settings)
    assert network.length.sum() == pytest.approx(2 * STEP)
    assert metres(network, ROW[1], ROW[3]) == pytest.approx(2 * STEP if passes else math.inf)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "is empty"),
        (TEE[:300], "cannot be read as OpenStreetMap"),
        (gzip.compress(TEE.encode())[:-30], "cannot be read"),
        (TEE.replace('lat="0.001"', 'lat="north"'), "north"),
        (TEE.replace('lat="0.001"', 'lat="95"'), "node 9 is not on Earth, at 0.003, 95"),
        (osm_xml(ROW, []), "lacks ways"),
        (osm_xml({}, [([1, 2], ROAD)]), "lacks the nodes"),
        (osm_xml(ROW, [([1, 2], {"highway": "steps"})]), "1 steps"),
        (osm_xml(ROW, [([1, 1], ROAD)]), "no line of any length"),
        (TEE.replace('version="0.6">', 'version="0.6" generator="Overpass"><remark> runtime error</remark>'), "broke"),
    ],
    ids=lambda value: value[:12] if isinstance(value, str) else "packed",
)
def test_bad_files_are_refused_by_name(tmp_path, content, message):
    with pytest.raises(InputError, match=f"roads.osm.*({message})"):
        load(write(tmp_path, content))


@pytest.mark.parametrize("rounds", [1, 50])
def test_a_full_disk_is_an_ordinary_error(tmp_path, rounds):
    pytest.importorskip("resource")
    script = f"""
import resource, osmium
from vrpi_geo.roads.writing import osm_writer
resource.setrlimit(resource.RLIMIT_FSIZE, (10, 10))
try:
    with osm_writer({str(tmp_path / "out")!r}, "opl") as writer:
        for _ in range({rounds}):
            osmium.apply({str(write(tmp_path, TEE))!r}, writer)
except OSError as error:
    print(error)
"""
    assert (
        b"Write failed" in subprocess.run([sys.executable, "-B", "-c", script], capture_output=True, check=True).stdout
    )


def test_a_missing_file(tmp_path):
    with pytest.raises(InputError, match=r"absent\.pbf"):
        load(tmp_path / "absent.pbf")


def test_what_is_not_understood_at_a_node_is_noted(tmp_path):
    nodes = {**ROW, 2: (*ROW[2], {"barrier": "sandbags"}), 3: (*ROW[3], {"maxheight": "low"})}
    nodes[6] = (*ROW[6], {"barrier": "on_no_road"})
    network = load(write(tmp_path, osm_xml(nodes, [([1, 2, 3, 4], ROAD)])), truck_height=3)
    barrier, limit = network.notes
    assert "(1)" in barrier and "treated as blocked. Examples: 'sandbags'" in barrier
    assert "'maxheight=low'" in limit
    assert metres(network, ROW[1], ROW[4]) == math.inf


def test_a_placeholder_gives_way_to_the_ref(tmp_path):
    ways = [([1, 2], {**ROAD, "name": "Unknown", "ref": "N6"}), ([2, 3], {**ROAD, "name": "unnamed road"})]
    network = load(write(tmp_path, osm_xml(ROW, ways)))
    assert [network.names[name] for name in network.name] == ["N6", ""]


def test_names_are_spelled_in_the_code_page_of_windows(tmp_path, monkeypatch):
    monkeypatch.setattr(opening, "_CODE_PAGE", "cp1252")
    assert opening.native_name(tmp_path / "José").endswith(b"Jos\xe9")
    assert_tee(load(write(tmp_path, TEE, "道路.osm")))
    monkeypatch.setattr(opening, "_short", lambda path: tmp_path / "ABC~1" if path.name == "道" else path)
    assert opening.native_name(tmp_path / "道" / "new.opl") == bytes(tmp_path / "ABC~1" / "new.opl")
