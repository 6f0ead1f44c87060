"""Hazard files as their publishers made them, each under a small road.

Expected values come from the files' own numbers, read here with json, csv or GDAL.
"""

import csv
import json
import tomllib

import numpy as np
import pyogrio
import pyproj
import pytest
import rasterio
import shapely
from pytest import approx

from tests.lines import from_lines
from tests.risk.world import World, notes
from vrpi_geo.errors import InputError
from vrpi_geo.frame import Frame
from vrpi_geo.reading.vectors import read_layer
from vrpi_geo.risk.assess import assess
from vrpi_geo.risk.describe import describe_hazard
from vrpi_geo.settings.risk import LayerSettings

GRADING = "hazards/EMSR648_AOI16_GRA_PRODUCT_transportationL_r1_v1.json"
GROTTI = "hazards/EMSR190_11GROTTI_GRADING_OVERVIEW-MONIT01_v1_vector.zip"
TENTHS = {"field": "value", "curve": [[0, 0], [10, 1]]}
pytestmark = pytest.mark.filterwarnings("ignore::RuntimeWarning:pyogrio")


def under_short_road(file, point, **keys):
    """The highest probability on two metres of road, and the notes."""
    roads = World(None, Frame(*point)).roads([(-1, 0), (1, 0)])
    risk = assess(roads, [LayerSettings(file=file, **keys)])
    return risk.layers[0].edge_probability.max(), notes(risk)


def frame_of(file, **options):
    return pyogrio.read_dataframe(file, **options).to_crs(4326)


def spot(shape):
    return shape.representative_point().coords[0][:2]


@pytest.mark.parametrize(
    ("name", "point", "keys", "probability"),
    [
        ("shakemap_nepal2015_polygons.geojson", (85.32, 27.71), TENTHS, 0.8),
        ("shakemap_nepal2015_polygons.geojson", (85.32, 27.71), {"preset": "shaking_intensity"}, 0.1),
        ("shakemap_v4_cont_mmi.json", (-110.891, 44.63), TENTHS, 0.8),
        ("shakemap_v4_cont_mmi.json", (-110.891, 44.63), {"preset": "shaking_intensity"}, 0.1),
        ("shakemap_v4_cont_mmi.json", (-106.0, 45.0), TENTHS, 0.3),
        ("shakemap_v4_cont_mmi.json", (-115.5, 48.0), TENTHS, 0),
    ],
)
def test_shakemaps(real_data, name, point, keys, probability):
    assert under_short_road(real_data / "hazards" / name, point, **keys)[0] == approx(probability)


@pytest.mark.parametrize(
    ("name", "keys", "message"),
    [
        ("hazards/shakemap_v4_cont_mmi.json", {"probability": 0.3}, '(?s)contour lines.*preset = "shaking_intensity"'),
        ("hazards/usgs_gf_lomaprieta_landslide_jessee2018.grd", {}, "no georeference.*GeoTIFF"),
        (GROTTI, {"probability": 0.3}, "8 layers.*Set layer"),
        (GRADING, {"field": "damage_gra", "classes": {"Possibly damaged": 0.2}}, "'Not Analysed'"),
        (GRADING, {}, 'preset = "copernicus_grading"'),
        ("hazards/gdacs_cyclone_1001253.geojson", {}, 'field = "Class"'),
        ("hazards/firms_viirs_south_asia_24h.csv", {}, "row 2 has no probability"),
        ("hazards/google_earth_drawn_polygon.kml", {}, "has no probability"),
    ],
)
def test_refusals_give_cause_and_fix(real_data, name, keys, message):
    with pytest.raises(InputError, match=message):
        under_short_road(real_data / name, (0, 0), **keys)


@pytest.mark.parametrize(
    ("name", "note"),
    [
        ("hazards/EMSR332_flood_observed_event_a.kmz", ""),
        ("hazards/geojsonio_style_drawing_kherson.geojson", ""),
        ("hazards/google_earth_drawn_polygon.kml", ""),
        ("hazards/nws_alerts_active.json", "325 of 396 features have no geometry"),
        ("roads/jakarta/Jakarta_RW_2007flood.shp", "repaired: 7"),
        ("roads/turkoglu/fault_rupture.geojson", ""),
        ("roads/turkoglu/blocked_road.geojson", ""),
        ("roads/turkoglu/camps.geojson", ""),
    ],
)
def test_one_probability_for_a_file(real_data, name, note):
    path = real_data / name  # An older GDAL cannot open the KMZ, whose shapes the tests of reading check.
    inside = spot(read_layer(path).geometry[0] if path.suffix == ".kmz" else frame_of(path).geometry.dropna().iloc[0])
    probability, said = under_short_road(path, inside, probability=0.3)
    assert probability == approx(0.3)
    assert note in said


@pytest.mark.parametrize(
    ("name", "keys", "expected"),
    [
        ("hazards/usgs_gf_lomaprieta_liquefaction_zhu2015.tif", {"per_km": True}, lambda share: share),
        ("roads/turkoglu/liquefaction.tif", {}, lambda share: share),
        ("roads/djibouti/river_flood_1000y.tif", {"preset": "flood_depth"}, lambda depth: (depth - 0.3) / 0.8),
    ],
)
def test_rasters(real_data, name, keys, expected):
    with rasterio.open(real_data / name) as raster:
        values = raster.read(1, masked=True)
        worst, blank = (raster.xy(*np.unravel_index(of.argmax(), of.shape)) for of in (values, values.mask))
    assert under_short_road(real_data / name, worst, **keys)[0] == approx(expected(values.max()))
    assert under_short_road(real_data / name, blank, **keys)[0] == 0


def test_copernicus_roads_take_their_own_grade(real_data):
    frame = frame_of(real_data / GRADING).explode()
    frame = frame[~frame.obj_type.str.contains("Rail")]
    roads = from_lines([shapely.get_coordinates(line) for line in frame.geometry])
    risk = assess(roads, [LayerSettings(file=real_data / GRADING, preset="copernicus_grading", radius=10)])
    graded = frame[frame.damage_gra == "Possibly damaged"].to_crs(roads.frame.crs).length.sum() / 1000
    assert risk.layers[0].km == approx(graded, rel=0.01)
    assert [zone.probability for zone in risk.zones] == approx([0.2] * len(risk.zones))


def test_copernicus_blocks_and_a_layer_of_a_zip(real_data):
    blocks = real_data / "roads/turkoglu/damaged_blocks.geojson"
    destroyed = spot(frame_of(blocks).query("damage_gra == 'Destroyed'").geometry.iloc[0])
    assert under_short_road(blocks, destroyed, preset="copernicus_grading")[0] == 1
    layer = next(name for name, _ in pyogrio.list_layers(real_data / GROTTI) if "crisis" in name)
    block = spot(frame_of(real_data / GROTTI, layer=layer).query("interpret == 'Road Block'").geometry.iloc[0])
    keys = {"layer": "crisis", "where": {"interpret": "Road Block"}, "probability": 1}
    assert under_short_road(real_data / GROTTI, block, **keys)[0] == 1


def test_a_cyclone_by_its_wind_classes(real_data):
    classes = {"Poly_Green": 0.05, "Poly_Orange": 0.3, "Poly_Red": 0.6}
    keys = {"field": "Class", "classes": classes, "where": {"Class": list(classes)}}
    file = real_data / "hazards/gdacs_cyclone_1001253.geojson"
    assert under_short_road(file, (173.2, -20.7), **keys)[0] == approx(0.3)
    assert under_short_road(file, (173.0, -24.5), **keys)[0] == approx(0.05)


def test_weather_alerts_by_event(real_data):
    file = real_data / "hazards/nws_alerts_active.json"
    alert = next(own for own in json.loads(file.read_text(encoding="utf-8"))["features"] if own["geometry"])
    inside = spot(shapely.geometry.shape(alert["geometry"]))
    assert under_short_road(file, inside, probability=0.3, where={"event": alert["properties"]["event"]})[0] == approx(
        0.3
    )
    assert under_short_road(file, inside, probability=0.3, where={"category": "Safety"})[0] == 0


def test_fire_points(real_data):
    file = real_data / "hazards/firms_viirs_south_asia_24h.csv"
    row = next(csv.DictReader(file.read_text(encoding="utf-8").splitlines()))
    north = float(row["longitude"]), float(row["latitude"]) + 0.002
    assert under_short_road(file, north, probability=0.2, radius=375)[0] == approx(0.2)
    assert under_short_road(file, north, probability=0.2)[0] == 0


def first_position(node):
    """The first pair of numbers in a GeoJSON object."""
    if isinstance(node, dict):
        return next(
            filter(
                None, (first_position(node.get(key)) for key in ("features", "geometry", "geometries", "coordinates"))
            ),
            None,
        )
    if isinstance(node, list) and node:
        return node[:2] if isinstance(node[0], int | float) else first_position(node[0])
    return None


def test_every_form_of_geojson(real_data):
    files = sorted((real_data / "hazards/geojson_forms").iterdir())
    assert len(files) == 14
    for file in files:
        text = file.read_text(encoding="utf-8")
        for document in filter(str.strip, text.split("\n" if file.suffix == ".geojsonl" else "\x1e")):
            corner = first_position(content := json.loads(document))
            if "crs" in content:
                to_degrees = pyproj.Transformer.from_crs(content["crs"]["properties"]["name"], 4326, always_xy=True)
                corner = to_degrees.transform(*corner)
            probability, said = under_short_road(file, corner or (0, 0), probability=0.3)
            assert probability == approx(0.3 if corner else 0), file.name
            assert ("touches no road" in said) == (not corner)


@pytest.mark.parametrize(
    "name", [GROTTI, GRADING, "hazards/gdacs_cyclone_1001253.geojson", "roads/djibouti/river_flood_1000y.tif"]
)
def test_suggested_tables_work_as_pasted(real_data, name):
    lines = describe_hazard(real_data / name, "transportation" if name == GROTTI else None)
    (table,) = tomllib.loads("\n".join(lines[lines.index("[[risk]]") :]))["risk"]
    assert "touches no road" in under_short_road(point=(0, 0), **table)[1]
