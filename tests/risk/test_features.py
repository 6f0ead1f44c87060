"""From the columns of a vector layer to probabilities, and what is said where that fails."""

import tomllib

import pytest
import shapely
from pydantic import ValidationError
from pytest import approx
from shapely import LineString, Point, Polygon

from tests.risk.world import notes, strip
from vrpi_geo.errors import InputError
from vrpi_geo.risk.assess import assess
from vrpi_geo.risk.describe import describe_hazard
from vrpi_geo.settings.risk import LayerSettings

AREA, FAR_AREA = strip(500, 1000), strip(2000, 3000)
ALONG = LineString([(1000, 0), (2000, 0)])


@pytest.mark.parametrize(
    ("properties", "keys", "reach"),
    [
        ({"Probability": "0,125"}, {}, 0.875),
        ({"PROBABILIT": "1.000"}, {}, 0),
        ({"probability": "30%"}, {}, 0.7),
        ({"probability": 0.9}, {"probability": 0.3}, 0.7),
        ({"p": 0.3}, {"field": "P"}, 0.7),
        ({"probability": 30}, {"curve": [[0, 0], [100, 1]]}, 0.7),
        ({"d": 0.7}, {"field": "d", "curve": [[0.3, 0], [1.1, 1]]}, 0.5),
        ({"d": 9}, {"field": "d", "curve": [[0, 0], [1, 0.4]]}, 0.6),
        ({"g": " high  RISK"}, {"field": "g", "classes": {"High risk": 0.3}}, 0.7),
        ({"g": 2.0}, {"field": "g", "classes": {"2": 0.3}}, 0.7),
        ({"g": True}, {"field": "g", "classes": {"true": 0.3}}, 0.7),
        ({"g": None}, {"field": "g", "classes": {"": 0.3}}, 0.7),
        ({"Depth_m": 0.7}, {"preset": "flood_depth"}, 0.5),
        ({"depth": 0.7}, {"preset": "flood_depth", "curve": [[0, 0], [1, 1]]}, 0.3),
        ({"value": 8, "units": "mmi"}, {"preset": "shaking_intensity"}, 0.9),
        ({"damage_gra": "Damaged"}, {"preset": "copernicus_grading"}, 0.5),
        ({"damage_gra": "Damaged"}, {"preset": "copernicus_grading", "classes": {"damaged": 0.1}}, 0.9),
    ],
)
def test_values_become_probabilities(world, properties, keys, reach):
    assert world.drive(world.layer((AREA, properties), **keys)) == approx(reach)


@pytest.mark.parametrize(
    ("properties", "keys", "message"),
    [
        ({"probability": 30}, {}, r"feature 1, 'probability': 30 is not a probability.*percentage\? Then write 0.3"),
        ({"probability": -0.1}, {}, "-0.1 is not a probability"),
        ({"probability": "high"}, {}, "'high' is not a number.*set classes"),
        ({"probability": None}, {}, "feature 1 has no probability"),
        ({"colour": "red"}, {}, r"(?s)feature 1 has no probability.*colour: 'red'.*\[\[risk\]\]\nfile = "),
        ({"depth": 1}, {"field": "dept"}, "Did you mean 'depth'"),
        ({"depth": 1}, {"curve": [[0, 0], [1, 1]]}, "set field"),
        ({"d": "1,500"}, {"field": "d", "curve": [[0, 0], [2, 1]]}, "ambiguous"),
        ({"g": "Gone"}, {"field": "g", "classes": {"Fine": 0}}, "feature 1, 'g': the class 'Gone' has no probability"),
        ({"g": "Fire"}, {"probability": 1, "where": {"g": "Flood"}}, r"keeps no feature.*'Fire' \(1\)"),
        ({"value": 8, "units": "pctg"}, {"preset": "shaking_intensity"}, "needs the MMI"),
        ({}, {"probability": 1, "band": 2}, "is no raster"),
        ({"v": 1}, {"probability": 1, "lines": "contours"}, "lines alone"),
    ],
)
def test_what_is_unclear_is_refused(world, properties, keys, message):
    with pytest.raises(InputError, match=message):
        world.drive(world.layer((AREA, properties), **keys))


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"probability": 30}, "percentage"),
        ({"probability": True}, "number"),
        ({"classes": {"a": 50}}, "percentage"),
        ({"curve": [[1, 0], [0, 1]]}, "rising"),
        ({"probability": 0.1, "classes": {"a": 1}}, "keep one"),
        ({"probability": 0.1, "field": "a"}, "keep one"),
        ({"where": {"a": []}}, "at least 1"),
    ],
)
def test_settings_that_make_no_sense_are_refused(keys, message):
    with pytest.raises(ValidationError, match=message):
        LayerSettings(**keys)


def test_where_keeps_features_and_names_values_that_are_absent(world):
    features = (AREA, {"kind": "flood", "year": 2020.0}), (FAR_AREA, {"kind": "Flood", "year": 2021})
    layer = world.layer(*features, probability=0.3, where={"Kind": ["FLOOD", "Flod"], "year": 2020})
    risk = assess(world.roads(), [layer])
    assert world.reach(risk) == approx(0.7)
    assert "no feature has 'Flod'" in notes(risk)


def test_copernicus_preset_leaves_out_railways_and_counts_the_unknown(world):
    rows = [("212-Railways", "Destroyed"), ("211-Roads", "Not Analysed"), ("211-Roads", "Possibly damaged")]
    features = [(ALONG, {"obj_type": kind, "damage_gra": grade}) for kind, grade in rows]
    risk = assess(world.roads(), [world.layer(*features, preset="copernicus_grading")])
    assert world.reach(risk) == approx(0.8)
    assert all(text in notes(risk) for text in ("is an assumption", "railways were left out: 1", "not analysed: 1"))


def test_missing_geometry_and_invalid_polygons_are_counted(world):
    bow_tie = Polygon([(500, -200), (1500, 400), (1500, -200), (500, 400)])
    risk = assess(world.roads(), [world.layer((bow_tie, 0.3), (None, {}), (None, 0.9))])
    assert world.reach(risk) == approx(0.7)
    assert "2 of 3 features have no geometry" in notes(risk)
    assert "repaired: 1" in notes(risk)


def test_an_outline_that_loops_over_itself_covers_the_overlap(world):
    loop = Polygon(
        [(0, -900), (3000, -900), (3000, 500), (1000, 500), (1000, -500), (3500, -500), (3500, 900), (0, 900)]
    )
    assert world.drive(world.layer((loop, 0.2), per_km=True)) == approx(0.8**3.5, abs=1e-4)


def test_collections_are_taken_apart(world):
    inner = shapely.GeometryCollection([shapely.MultiPoint([(2000, 0), (3000, 0)])])
    assert world.drive(world.layer((shapely.GeometryCollection([AREA, inner]), 0.5))) == approx(0.125)


def test_a_geodataframe_in_any_crs_is_a_layer(world):
    import geopandas

    frame = geopandas.GeoDataFrame({"probability": [0.3]}, geometry=[AREA], crs=world.frame.crs)
    settings = LayerSettings(data=frame)
    assert world.drive(settings) == approx(0.7)
    assert "data" not in settings.model_dump()
    assert "data" not in LayerSettings.model_json_schema()["properties"]


@pytest.mark.parametrize(
    ("features", "degrees", "cause"),
    [
        ([], False, "no feature with a probability above 0"),
        ([(AREA, 0)], False, "no feature with a probability above 0"),
        ([(Point(1000, 200), 0.3)], False, "radius = 25 m"),
        ([(strip(0, 100, 200, 300), 0.3)], False, "beside the roads"),
        ([(Point(46.0, 11.01), 0.3)], True, "swapped"),
        ([(Point(-70, -30), 0.3)], True, "round latitude -30, longitude -70"),
    ],
)
@pytest.mark.parametrize("keys", [{}, {"overlap": "combine"}])
def test_a_layer_that_touches_no_road_says_why(world, features, degrees, cause, keys):
    risk = assess(world.roads(), [world.layer(*features, degrees=degrees, name="Flood", **keys)])
    assert (risk.layers[0].km, risk.zones) == (0, ())
    assert notes(risk).startswith("Flood: it touches no road")
    assert cause in notes(risk)
    assert len(risk.layers[0].shapes().polygons) == (cause in ("radius = 25 m", "beside the roads"))


@pytest.mark.parametrize(
    ("properties", "reach"),
    [
        ({"probability": 0.3}, 0.7),
        ({"probability": 30}, 0.7),
        ({"damage_gra": "Destroyed"}, 0),
        ({"water depth": 0.5}, 0.75),
        ({"value": 9, "units": "mmi"}, 0.7),
        ({'a"\nb = 1': "c\n[[risk]]"}, 0.5),
    ],
)
def test_the_suggested_table_works_as_pasted(world, properties, reach):
    lines = describe_hazard(world.layer((AREA, properties)).file)
    (table,) = tomllib.loads("\n".join(lines[lines.index("[[risk]]") :]))["risk"]
    assert world.drive(LayerSettings(**table)) == approx(reach)


def test_a_column_name_that_a_shapefile_cut_short_is_pointed_out(world):
    assert "per_km = true" in notes(assess(world.roads(), [world.layer((AREA, {"probabilit": 0.3}))]))


@pytest.mark.parametrize(
    ("shape", "own", "note", "confirmed"),
    [
        (strip(1000, 2000).exterior, {}, "lines that close on themselves: 1", {"lines": "across"}),
        (Point(1000, 0), {"Radius": 400}, "'Radius' is not used", {"radius": 25}),
    ],
)
def test_an_area_saved_as_a_line_or_a_point_is_pointed_out(world, shape, own, note, confirmed):
    drawn = (LineString(shape) if shape.length else shape, own)
    assert note in notes(assess(world.roads(), [world.layer(drawn, probability=0.3)]))
    assert not notes(assess(world.roads(), [world.layer(drawn, probability=0.3, **confirmed)]))


def test_a_layer_given_twice_is_pointed_out(world):
    layer = world.layer((strip(1000, 2000), {"kind": "a"}), (strip(2900, 3000), {"kind": "b"}), probability=0.3)
    assert "same features as hazard1, so their risk counts twice" in notes(assess(world.roads(), [layer, layer]))
    halves = [LayerSettings(file=layer.file, probability=0.3, where={"kind": kind}) for kind in "ab"]
    assert not notes(assess(world.roads(), halves))


def test_suggestions_never_override_the_features_own_probabilities(world):
    def suggested(*properties):
        lines = describe_hazard(world.layer(*((strip(1000, 2000), own) for own in properties)).file)
        return tomllib.loads("\n".join(lines[lines.index("[[risk]]") :]))["risk"][0]

    assert world.drive(LayerSettings(**suggested({"Probabilidad": 0.1}))) == approx(0.9)
    assert "probability" not in suggested({"probability": 0.1}, {"name": "new"})


def test_reports_that_miss_the_roads_are_named(world):
    hit, beside = (Point(1000, 10), {"name": "Gate"}), (Point(2000, 110), {"name": "Slide"})
    assert not notes(assess(world.roads(), [world.layer(hit, probability=1)]))
    said = notes(assess(world.roads(), [world.layer(hit, beside, probability=1)]))
    assert "no road passes within radius = 25 m change nothing: 'Slide' at (46.00099, 11.02582). If" in said

    on, off = (LineString([(1000, 0), (1500, 0)]), {}), (LineString([(2000, 60), (2500, 60)]), {})
    assert not notes(assess(world.roads(), [world.layer(on, off, probability=1)]))
    assert "no road follows" in notes(assess(world.roads(), [world.layer(on, off, probability=1, lines="along")]))


def test_one_swapped_point_among_others_is_named(world):
    points = {"right": Point(11.01, 46), "swapped": Point(46, 11.02), "abroad": Point(-70, 10)}
    layer = world.layer(*((point, {"name": name}) for name, point in points.items()), degrees=True, probability=0.3)
    assert "would lie by them: 'swapped' at (46.00000, 11.02000). Mend" in notes(assess(world.roads(), [layer]))


@pytest.mark.parametrize("own", [{"Depth (cm)": 50}, {"depth_mm": 500}, {"depth_ft": 0.5 / 0.3048}, {"depth": 0.5}])
def test_a_depth_is_read_in_the_unit_of_its_header(world, own):
    assert world.drive(world.layer((strip(1000, 2000), own), preset="flood_depth")) == approx(1 - 0.2 / 0.8)


def test_small_numbers_under_a_header_in_per_cent_are_ambiguous(world):
    small = (strip(1000, 2000), {"Probability (%)": 1})
    with pytest.raises(InputError, match=r"(?s)1 may mean 1 % or 100 %.*\ncurve = \[\[0, 0\], \[100, 1\]\]"):
        world.drive(world.layer(small))
    assert world.drive(world.layer(small, curve=[[0, 0], [100, 1]])) == approx(0.99)
    assert world.drive(world.layer((strip(1000, 2000), {"Probability (%)": "1%"}))) == approx(0.99)
