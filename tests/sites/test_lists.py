"""One list of sites, saved in many ways."""

import subprocess
import sys

import numpy as np
import pytest
import shapely

from tests.reading.files import collection, feature, write, write_gdal, write_workbook
from vrpi_geo.errors import InputError
from vrpi_geo.settings.scenario import Settings
from vrpi_geo.sites.load import load_places

HEAD = "id,role,lat,lon,demand\n"
BODY = "D,depot,-27.5,85.25,0\n007,site,-27.51,85.26,1500\nB,site,-27.51,85.26,2.5\n"
CLEAN = HEAD + BODY
ROWS = [["D", "depot", -27.5, 85.25, 0], ["007", "site", -27.51, 85.26, 1500], ["B", "site", -27.51, 85.26, 2.5]]


def assert_clean(places):
    assert (places.ids, places.depots, list(places.demand)) == (("D", "007", "B"), 1, [0, 1500, 2.5])
    np.testing.assert_allclose(places.lonlat, [[85.25, -27.5], [85.26, -27.51], [85.26, -27.51]], atol=1e-7)


SAVED = {
    "clean": CLEAN,
    "a header in two rows": "id,role,Coordinates,,demand\n,,Lat,Lon,\n" + BODY,
    "a title, and a header in two rows": "Camps\n,,Where,,demand\nid,role,Lat,Lon,\n" + BODY,
    "a row of dashes": HEAD + ",,-,-,-\n" + BODY,
    "tabs in UTF-16": CLEAN.replace(",", "\t").encode("utf-16"),
    "semicolons and decimal commas": CLEAN.replace(",", ";").replace(".", ",").replace("1500", "1.500"),
    "sep line": "sep=|\n" + CLEAN.replace(",", "|"),
    "spaces": CLEAN.replace(",", "   "),
    "bare CR": CLEAN.replace("\n", "\r"),
    "padding": CLEAN.replace(",", " , ").replace("\n", ",,\n"),
    "other headers": "Site ID,Type,GPS Latitude,LNG,Demand (kg)\n" + BODY.replace("depot", "Dépôt"),
    "titles": "Camps; by lat and lon,,,,\nUpdated,2024\n\n" + HEAD + ",,,,\n" + BODY,
    "total": CLEAN + "TOTAL,,,,1502.5\n",
    "total without a label": CLEAN + ",,,,1502.5\n",
    "total of every column": CLEAN + "Total,,-82.52,255.77,1502.5\n",
    "subtotals": CLEAN.replace("B,", "Total north,,,,1500\nB,") + "Total south,,,,2.5\nGrand total,,,,1502.5\n",
    "units": HEAD + ",,degrees,degrees,kg\n" + BODY,
    "footnote": CLEAN + "\nSource: field survey\n",
    "header again": CLEAN.replace("B,", HEAD + "B,"),
    "HXL": "a,role,b,c,demand\n#loc+code,#loc+type,#geo +lat,#geo+lon,#inneed\n" + BODY,
    "thousands": CLEAN.replace("1500", '"1,500"'),
    "guarded zeros": CLEAN.replace("007", '="007"'),
    "degrees and minutes": CLEAN.replace("-27.51", "27°30'36\"S").replace("85.25", "E 85 15"),
    "hemisphere in the header": CLEAN.replace("lat", "Latitude (S)").replace("-", ""),
    "letters in the wrong columns": CLEAN.replace("-27.5,85.25", "85.25E,27.5S"),
    "one column": CLEAN.replace("lat,lon", "where").replace(",85.25", " 85.25 0 4").replace(",85.26", " 85.26 0 4"),
    "one column, longitude first": "id;role;Lon/Lat;demand\n"
    + "".join(f"{i};{role};{lon}, {lat};{demand}\n" for i, role, lat, lon, demand in ROWS),
    "GeoJSON": collection(*(feature("Point", [x, y], id=i, role=r, demand=d) for i, r, y, x, d in ROWS)),
    "JSON records": [dict(zip(HEAD.strip().split(","), row, strict=True)) for row in ROWS],
}


@pytest.mark.parametrize("way", SAVED)
def test_any_way_of_saving(tmp_path, way):
    assert_clean(load_places(Settings(sites=write(tmp_path, "sites.txt", SAVED[way]))))


def test_what_is_left_out_is_reported(tmp_path):
    (note,) = load_places(Settings(sites=write(tmp_path, "a.csv", SAVED["total"]))).notes
    assert "row 5 ('TOTAL 1502.5')" in note


def test_a_site_called_total_stays(tmp_path):
    places = load_places(Settings(sites=write(tmp_path, "a.csv", CLEAN + "Total,site,-27.5,85.2,1502.5\n")))
    assert places.ids[-1] == "Total"


def test_workbooks(tmp_path):
    table = [["Camps"], [], HEAD.strip().split(","), *ROWS, ["Total", None, None, None, 1502.5]]
    places = load_places(Settings(sites=write_workbook(tmp_path / "a.xlsx", Notes=[["Read me"]], May=table)))
    assert_clean(places)
    assert places.origins[1].endswith("a.xlsx, sheet May, row 5")
    two = write_workbook(tmp_path / "b.xlsx", May=table[:4], June=table)
    with pytest.raises(InputError, match=r"Set sites_layer .*'May', 'June'"):
        load_places(Settings(sites=two))
    assert_clean(load_places(Settings(sites=two, sites_layer="june")))


def test_frames():
    import geopandas as gpd
    import pandas as pd

    frame = pd.DataFrame(ROWS, columns=HEAD.strip().split(",")).set_index("id")
    assert_clean(load_places(Settings(), frame))
    shapes = gpd.GeoDataFrame(frame[["role", "demand"]], geometry=gpd.points_from_xy(frame.lon, frame.lat), crs=4326)
    assert_clean(load_places(Settings(), shapes.to_crs(32745)))


def test_projected_columns(tmp_path):
    path = write(tmp_path, "a.csv", "id,Easting,Northing,demand\ndepot,500 000,0,0\n")
    with pytest.raises(InputError, match="sites_crs"):
        load_places(Settings(sites=path))
    assert load_places(Settings(sites=path, sites_crs="EPSG:32633")).lonlat[0] == pytest.approx([15, 0])


def test_polygons_give_a_point_inside(tmp_path):
    horseshoe = shapely.box(0, 0, 3, 3) - shapely.box(1, 0.5, 2, 3)
    across = shapely.Polygon([(179, 0), (-179.5, 0), (-179.5, 2), (179, 2)])
    path = write_gdal(tmp_path / "a.gpkg", [shapely.box(0, 0, 2, 4), horseshoe, across])
    lonlat = load_places(Settings(sites=path, depot="1", demand=1)).lonlat
    assert (list(lonlat[0]), list(lonlat[2])) == ([1, 2], [179.75, 1])
    assert horseshoe.contains(shapely.Point(lonlat[1]))


def test_a_csv_needs_no_pandas(tmp_path):
    script = (
        "import sys; from vrpi_geo.sites.load import Settings, load_places\n"
        "load_places(Settings(sites=sys.argv[1])); print({'pandas', 'pyogrio'} & set(sys.modules))"
    )
    run = subprocess.run(
        [sys.executable, "-c", script, write(tmp_path, "a.csv", CLEAN)], capture_output=True, text=True
    )
    assert run.stdout.strip() == "set()"


def test_a_column_is_named_without_its_unit(tmp_path):
    path = write(tmp_path, "sites.csv", CLEAN.replace("demand", "Riz (kg)"))
    assert_clean(load_places(Settings(sites=path, demand_column="riz")))


@pytest.mark.parametrize("row", ["Entrepôt Sud,camp", "Sud,Warehouse"])
def test_a_likely_depot_is_proposed_and_not_assumed(tmp_path, row):
    path = write(tmp_path, "sites.csv", f"name,type,lat,lon,demand\nA,camp,1,2,3\n{row},1,2.1,0\n")
    with pytest.raises(InputError, match=f'(?s)marks no depot.*# depot = "{row.split(",")[0]}"'):
        load_places(Settings(sites=path))
