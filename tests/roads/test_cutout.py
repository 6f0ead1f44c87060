"""Cutting a window out of a PBF file, checked with osmium and against the roads of the whole file."""

import logging

import numpy as np
import osmium
import pytest
import shapely
from osmium.osm.mutable import Node, Relation, Way

from tests.roads.helpers import load
from vrpi_geo import progress
from vrpi_geo.errors import InputError
from vrpi_geo.roads import crop, cutout, extracts, protobuf
from vrpi_geo.roads.load import load_roads
from vrpi_geo.roads.window import Window
from vrpi_geo.settings.roads import RoadSettings

SIDE = 16


def write_country(path, seed, west=-0.4, form="pbf", shuffled=False):
    """A grid of 5 km blocks with gates, turn restrictions and one very long segment, whose ids say nothing of place."""
    random = np.random.default_rng(seed)
    ids = (random.choice(13_000_000_000, (SIDE, SIDE), replace=False) + 1).tolist()
    tags = [{}, {}, {}, {"barrier": "bollard"}, {"note": "", "": "é", "highway": "crossing"}]
    nodes = [
        Node(id=ids[x][y], location=((west + x / 20 + 180) % 360 - 180, y / 20 - 0.4), tags=tags[random.integers(5)])
        for x in range(SIDE)
        for y in range(SIDE)
    ]
    lines = [row[at : at + 4] for row in (*ids, *zip(*ids, strict=True)) for at in range(0, SIDE - 1, 3)]
    lines = [list(line) for line in lines if random.random() < 0.85] + [[ids[0][0], ids[-1][-1]], [ids[8][8], 5]]
    ways = [
        Way(
            id=int(way),
            nodes=line,
            tags={"highway": "primary", "name": f"Rua {way}", "oneway": "no" if way % 4 else "yes"},
        )
        for way, line in zip(random.choice(1_400_000_000, len(lines), replace=False), lines, strict=True)
    ]
    turns = [
        [("w", one.id, "from"), ("n", one.nodes[-1], "via"), ("w", other.id, "to")]
        for one in ways
        for other in ways
        if one.nodes[-1] == other.nodes[0] and random.random() < 0.3
    ]
    kind = {"type": "restriction", "restriction": "no_left_turn"}
    relations = [Relation(id=number, members=turn, tags=kind) for number, turn in enumerate(turns, 1)]
    if shuffled:  # Each change of kind begins a new block.
        objects = [[*nodes, *ways, *relations][index] for index in random.permutation(len(nodes + ways + relations))]
    else:
        objects = [item for own in (nodes, ways, relations) for item in sorted(own, key=lambda item: item.id)]
    with osmium.SimpleWriter(osmium.io.File(str(path), form)) as writer:
        for item in objects:
            getattr(writer, f"add_{type(item).__name__.lower()}")(item)
    return path


def content(path):
    def parts(item):
        if item.is_node():
            return item.lon, item.lat
        return [node.ref for node in item.nodes] if item.is_way() else [(one.ref, one.role) for one in item.members]

    return {(item.type_str(), item.id): (parts(item), dict(item.tags)) for item in osmium.FileProcessor(path)}


def described(network):
    """The edges, the boundary and the forbidden turns, by position instead of by number."""
    spot = [tuple(lonlat) for lonlat in network.frame.to_lonlat(network.node_xy).round(6) % 360]
    arcs = [(spot[tail], spot[head]) for tail, head in zip(network.arc_tail, network.arc_head, strict=True)]
    return (
        sorted(zip(arcs[::2], network.oneway, np.array(network.names)[network.name], strict=True)),
        sorted(spot[node] for node in network.boundary),
        sorted((arcs[one], arcs[other]) for one, other in network.forbidden_turns),
    )


def test_numbers_are_coded_as_the_specification_shows():
    run = bytes.fromhex("01 9601 00 feffffffffffffffff01")
    assert protobuf.unpack(run)[0].tolist() == [1, 150, 0, -2]
    assert protobuf.pack(np.array([1, 150, 0, -2])) == run
    assert protobuf.to_deltas(np.array([0, -1, 0, -2])).tolist() == [0, 1, 2, 3]


@pytest.mark.parametrize(
    ("seed", "west", "form", "shuffled"),
    [(0, -0.4, "pbf", False), (1, 179.6, "pbf,pbf_compression=none", False), (2, -70, "pbf,add_metadata=false", True)],
)
def test_a_cut_holds_the_ways_of_the_window_and_their_neighbours_unchanged(tmp_path, seed, west, form, shuffled):
    path = write_country(tmp_path / "all.pbf", seed, west, form, shuffled)
    window = Window(west + 0.32, -0.08, west + 0.48, 0.08)
    cutout.cut_out(path, window, tmp_path / "part.pbf")
    whole = content(path)
    ways = {key: nodes for key, (nodes, _) in whole.items() if key[0] == "w"}

    def box(nodes):
        points = np.array([whole["n", node][0] for node in nodes if ("n", node) in whole])
        points[:, 0] = (points[:, 0] - west + 1) % 360 + west - 1
        return shapely.multipoints(points).envelope

    inner = {key for key, nodes in ways.items() if box(nodes).intersects(shapely.box(*window))}
    outer = {key for key, nodes in ways.items() if any(set(nodes) & set(ways[other]) for other in inner)}
    nodes = {("n", node) for key in outer for node in ways[key]} & whole.keys()
    turns = {key for key, (own, _) in whole.items() if key[0] == "r" and any(("w", ref) in inner for ref, _ in own)}
    assert len(outer) < len(ways)
    assert content(tmp_path / "part.pbf") == {key: whole[key] for key in outer | nodes | turns}
    assert described(crop.crop(load(tmp_path / "part.pbf"), window)) == described(crop.crop(load(path), window))


@pytest.fixture
def large(monkeypatch, tmp_path):
    """Every file counts as large."""
    monkeypatch.setenv("VRPI_GEO_CACHE", str(tmp_path / "cache"))
    monkeypatch.setattr(extracts, "LARGE_BYTES", 0)
    monkeypatch.setattr(cutout, "SAMPLE_STEP", 1)
    monkeypatch.setattr(crop, "_joins_are_known", lambda *_: True)
    return lambda path: load_roads(RoadSettings(roads=path), np.array([(-0.4, -0.4), (-0.35, -0.35)]))


def test_a_large_file_is_cut_once_and_tells_its_progress(large, tmp_path, monkeypatch, caplog):
    path = write_country(tmp_path / "all.pbf", 0)
    monkeypatch.setattr(progress, "REPORT_SECONDS", 0)
    with caplog.at_level(logging.INFO, "vrpi_geo"):
        first = large(path)
    assert first.cropped
    assert "Cutting the area of the sites out of all.pbf, step 4 of 4: 50 %" in caplog.messages
    monkeypatch.setattr(extracts, "cutout", None)
    assert described(large(path)) == described(first)


def test_a_rare_form_is_read_whole(large, tmp_path):
    path = write_country(tmp_path / "all.pbf", 0, form="pbf,pbf_dense_nodes=false")
    assert described(large(path)) == described(load(path))


@pytest.mark.parametrize("damage", [lambda data: data[:-40], lambda data: data[:900] + bytes(20) + data[920:]])
def test_a_damaged_file_is_named(large, tmp_path, damage):
    path = write_country(tmp_path / "all.pbf", 0)
    path.write_bytes(damage(path.read_bytes()))
    with pytest.raises(InputError, match=r"all\.pbf cannot be read"):
        large(path)
