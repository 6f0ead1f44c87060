import math

import geopandas
import numpy as np
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st

from tests.roads.helpers import STEP, STEP_NORTH, assert_sound, load, metres, piece_sizes
from vrpi_geo.errors import InputError
from vrpi_geo.reading.sidecars import with_sidecars
from vrpi_geo.roads.columns import match_columns
from vrpi_geo.roads.describe import describe_roads
from vrpi_geo.roads.load import load_roads
from vrpi_geo.settings.roads import RoadSettings

METRE = 1 / STEP
ACROSS = [(-1, 0), (1, 0)]
UP = [(0, -1), (0, 1)]
CORNER = pytest.approx(STEP + STEP_NORTH, abs=2.1)


def table(lines, **columns):
    """Lines in thousandths of a degree."""
    geometry = [shapely.LineString(np.array(line) / 1000) for line in lines]
    return geopandas.GeoDataFrame(columns, geometry=geometry, crs=4326)


def roads(frame, **settings):
    network = load_roads(RoadSettings(**settings), graph=frame)
    assert_sound(network)
    return network


def way(network, start=(-1, 0), end=(0, 1)):
    return metres(network, np.array(start) / 1000, np.array(end) / 1000)


@pytest.mark.parametrize(
    "lines",
    [
        [ACROSS, UP],
        [[(-1, 0), (0, 0), (1, 0)], [(0, -1), (0, 0), (0, 1)]],
        [[(-1, 0), (0, 0), (1, 0)], UP],
        [ACROSS, [(0, 0), (0, 1)]],
        [ACROSS, [(0, METRE), (0, 1)]],
        [ACROSS, [(0, -METRE), (0, 1)]],
        [ACROSS, [(0, METRE), (0, 1)], [(0, 1), (0, METRE)]],
        [[(-1, 0), (-METRE, 0)], [(0, METRE), (0, 1)]],
        [[(-1, 0), (1, 0), (1, -1), (0, -1), (0, 1)]],
    ],
    ids=["cross", "vertex", "one vertex", "touch", "short", "over", "drawn twice", "ends", "itself"],
)
def test_lines_that_meet_are_joined(lines):
    assert way(roads(table(lines))) == CORNER


def test_the_join_distance():
    lines = table([ACROSS, [(0, 5 * METRE), (0, 1)]])
    assert way(roads(lines)) == math.inf
    assert way(roads(lines, join_distance=6)) == CORNER


def test_a_side_road_on_a_long_line_far_north():
    lines = table([[(0, 70000), (400, 70000)], [(200, 70000), (200, 69990)]])
    assert piece_sizes(roads(lines)) == [4]


@pytest.mark.parametrize("column", [{"BRIDGE": ["T", "F"]}, {"tunnel": ["yes", None]}, {"Layer": [1, 0]}])
@pytest.mark.parametrize("middle", [[], [(0, 0)]])
def test_levels_stay_apart(column, middle):
    assert way(roads(table([[(-1, 0), *middle, (1, 0)], [(0, -1), *middle, (0, 1)]], **column))) == math.inf


def test_levels_stay_apart_where_both_are_split():
    arms = [[(0, 0), end] for end in [*ACROSS, *UP]]
    assert way(roads(table(arms, bridge=[1, 1, 0, 0]))) == math.inf


@pytest.mark.parametrize("gap", [0, METRE])
def test_a_bridge_lands_on_a_road_but_a_road_does_not_climb_a_bridge(gap):
    lines = [ACROSS, [(0, gap), (0, 1)]]
    assert way(roads(table(lines, bridge=["no", "yes"]))) == CORNER
    assert way(roads(table(lines, bridge=["yes", "no"]))) == math.inf


def test_two_bridges_that_land_on_one_junction():
    lines = [[(-1, 0), (0, 0)], [(0, 0), (1, 0)], [(0, 0), (0, 1)], [(0.1, 1), (0, 0)]]
    assert way(roads(table(lines, bridge=[0, 0, 1, 1]))) == CORNER


def test_a_street_does_not_turn_on_to_a_motorway_that_it_crosses():
    assert way(roads(table([ACROSS, UP], type=["motorway", "residential"]))) == math.inf


def test_a_footway_joins_nothing():
    network = roads(table([ACROSS, UP], TYPE=["Primary", "FOOTWAY"]))
    assert network.length == pytest.approx([2 * STEP])
    assert network.left_out == (("footway", 1),)


@pytest.mark.parametrize(
    ("columns", "east", "west"),
    [
        ({"ONEWAY": ["YES"]}, True, False),
        ({"one_way": [-1.0]}, False, True),
        ({"oneway": [False]}, True, True),
        ({"Dir": ["TF"]}, False, True),
        ({"oneway": ["F"], "fclass": ["primary"]}, True, False),
        ({"oneway": ["T"], "fclass": ["primary"]}, False, True),
        ({"highway": ["primary"], "other_tags": ['"lanes"=>"2","oneway"=>"-1"']}, False, True),
    ],
)
def test_directions(columns, east, west):
    network = roads(table([ACROSS], **columns))
    assert (way(network, *ACROSS) < math.inf, way(network, *ACROSS[::-1]) < math.inf) == (east, west)


def test_own_classes_and_columns():
    lines = table([ACROSS, UP], CLASE=["Ruta", "Senda"])
    settings = {"roads_columns": {"highway": "clase"}}
    assert "'ruta', 'senda'" in roads(lines, **settings).notes[0]
    assert roads(lines, speeds={"Ruta": 70, "Senda": 0}, **settings).speed.tolist() == [70]
    assert roads(table([ACROSS], SPEED_MPH=[10])).speed == pytest.approx([16.09344])
    with pytest.raises(InputError, match=r"no column 'tipo'.*CLASE"):
        roads(lines, roads_columns={"highway": "tipo"})


def test_a_link_table_keeps_its_own_topology():
    lines = table([ACROSS, UP, [(1, 0), (0, 1)]], a_node=[1, 3, 2], b_node=[2, 4, 4], direction=[1, 0, 0])
    assert way(roads(lines)) == pytest.approx(2 * STEP + math.hypot(STEP, STEP_NORTH), rel=1e-4)


def test_columns_named_from_and_to_need_not_be_nodes():
    assert way(roads(table([ACROSS, UP], FROM=["Town", "Town"], TO=["Port", "Hill"]))) == CORNER


def test_parts_and_features_that_are_no_lines():
    lines = shapely.multilinestrings(table([ACROSS, UP]).geometry.array)
    network = roads(geopandas.GeoDataFrame(geometry=[lines, shapely.Point(0, 0)], crs=4326))
    assert way(network) == CORNER
    assert "(1) are not lines" in network.notes[0]
    assert "(1), two roads cross" in network.notes[1]
    with pytest.raises(InputError, match="no lines"):
        roads(geopandas.GeoDataFrame(geometry=[shapely.Point(0, 0)], crs=4326))


def test_a_projected_shapefile_and_its_sidecars(tmp_path):
    path = tmp_path / "roads.shp"
    table([ACROSS, UP], TYPE=["primary", "track"]).to_crs(32631).to_file(path)
    assert way(load(path)) == CORNER
    assert sorted(file.suffix for file in with_sidecars(path)) == [".cpg", ".dbf", ".prj", ".shp", ".shx"]
    text = "\n".join(describe_roads(path))
    assert "0.4 km in 4 sections" in text
    assert "highway = 'TYPE'" in text
    table([ACROSS, UP], TYPE=["primary", "steps"]).to_crs(32631).to_file(path)
    assert len(load(path).length) == 1


def test_a_choice_of_layers(tmp_path):
    path = tmp_path / "map.gpkg"
    table([ACROSS]).to_file(path, layer="a")
    table([UP]).to_file(path, layer="b")
    with pytest.raises(InputError, match="roads_layer"):
        load(path)
    assert load(path, roads_layer="a").length == pytest.approx([2 * STEP])


@given(st.permutations(range(6)), st.floats(0.02, 0.98), st.sampled_from([4326, 32630, 32631]))
def test_order_cuts_and_crs_change_no_distance(order, share, crs):
    grid = [[(-1, step), (3, step)] for step in range(3)] + [[(step, -1), (step, 3)] for step in range(3)]
    start, end = np.array(grid[order[0]])
    middle = start + share * (end - start)
    network = roads(table([[start, middle], *(grid[line] for line in order[1:]), [end, middle]]).to_crs(crs))
    assert network.length.sum() == pytest.approx(12 * (STEP + STEP_NORTH), rel=1e-4)
    assert way(network, (-1, 0), (2, 3)) == pytest.approx(3 * (STEP + STEP_NORTH), rel=1e-4)


@pytest.mark.parametrize("suffix", [".dbf", ".prj"])
def test_a_shapefile_named_by_a_sidecar_is_read_afresh_when_its_lines_change(tmp_path, suffix):
    for steps in (1, 2):
        table([[(0, 0), (steps, 0)]], TYPE=["primary"]).to_file(tmp_path / "roads.shp")
        assert load(tmp_path / f"roads{suffix}").length == pytest.approx([steps * STEP])


def test_columns_that_a_shapefile_cut_short_or_that_name_an_event():
    columns = {name: [] for name in ("operationa", "hgv_forwar", "practicabi", "damage:Chido", "destroyed")}
    assert match_columns(columns, RoadSettings(), "roads") == {
        "operational_status": "operationa",
        "practicability": "practicabi",
        "hgv:forward": "hgv_forwar",
        "damage:Chido": "damage:Chido",
        "destroyed": "destroyed",
    }
