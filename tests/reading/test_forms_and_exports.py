"""Files as KoboToolbox, ODK, Google Earth, GIS programs and the USGS write them."""

import json

import numpy as np
import pytest
import shapely

from tests.reading.files import write, write_zip
from vrpi_geo.errors import InputError
from vrpi_geo.inspection import inspect_file
from vrpi_geo.reading.raster_files import is_raster
from vrpi_geo.reading.rasters import open_raster
from vrpi_geo.reading.vectors import read_layer

BOX = shapely.box(11, 46, 12, 48)
AREA = "46.0 11.0 0 0;46.0 12.0 0 0;48.0 12.0 0 0;48.0 11.0 0 0;46.0 11.0 0 0;"


def folder(name, *content, tag="Folder"):
    pin = "<Placemark><name>{}</name><Point><coordinates>11,46</coordinates></Point></Placemark>"
    return f"<{tag}><name>{name}</name>{''.join(c if '<' in c else pin.format(c) for c in content)}</{tag}>"


KML = "<kml><Document>{}</Document></kml>".format(
    folder("Flood", "a")
    + folder("East", folder("Shelters", "b", folder("Tents", "c")))
    + folder("West", "d", folder("Shelters", "e"), tag="Document")
)


@pytest.mark.parametrize("packed", [False, True])
def test_a_folder_comes_with_its_subfolders_and_wins_over_the_name_of_the_file(tmp_path, packed):
    path = write(tmp_path, "Flood response.kml", KML)
    path = write_zip(tmp_path / "all.zip", {path.name: KML}) if packed else path
    chosen = {"Flood": "a", "floo": "a", "SHELTERS": "bce", "east/shelters": "bc", "West": "de", "response": "abcde"}
    assert {layer: "".join(read_layer(path, layer).columns["name"]) for layer in chosen} == chosen
    with pytest.raises(InputError, match="'Flood', 'East', 'Shelters', 'Tents', 'West', 'East/Shelters'"):
        read_layer(path, "Schools")


def test_inspect_lists_the_folders(tmp_path):
    assert inspect_file(write(tmp_path, "map.kml", KML)).layers[:3] == ("Flood", "East", "Shelters")


@pytest.mark.parametrize("shape", [BOX.wkt, AREA, shapely.to_geojson(BOX), shapely.GeometryCollection([BOX]).wkt])
@pytest.mark.parametrize(("header", "point"), [("lat,lon", "47.5,11.5"), ("gps", "47.5 11.5 0 5")])
def test_an_outline_wins_over_its_centre_and_a_row_without_one_keeps_its_point(tmp_path, shape, header, point):
    cell = shape.replace('"', '""')
    layer = read_layer(write(tmp_path, "z.csv", f'what,{header},extent\nlake,{point},"{cell}"\ntree,{point},\n'))
    assert layer.geometry[0].equals(BOX) and layer.geometry[1] == shapely.Point(11.5, 47.5)
    assert "row 3" in layer.notes[0]


def test_a_form_with_a_line_and_an_area(tmp_path):
    text = f'what;trace;area\nroad;"46.0 11.0 0 0; 46.5 11.0 0 0";\nlake;;"{AREA}"\n'
    road, lake = read_layer(write(tmp_path, "z.csv", text)).geometry
    assert road == shapely.LineString([(11, 46), (11, 46.5)]) and lake.equals(BOX)


@pytest.mark.parametrize("shape", [BOX.wkb_hex, BOX.wkt[:-9], AREA + "46.0"])
def test_an_outline_that_cannot_be_read_is_not_passed_over(tmp_path, shape):
    with pytest.raises(InputError, match="row 2"):
        read_layer(write(tmp_path, "z.csv", f'lat,lon,outline\n47,11,"{shape}"\n'))


@pytest.mark.parametrize(
    "text",
    [
        "_Where's it_latitude;_Where's it_longitude;How long has it been blocked?\n46.5;11.5;3.5",
        "South gate latitude;South gate longitude;Long trucks;Latitude error\n46.5;11.5;2;0.1",
        "Where is it;How long is the queue\n46.5 11.5 0 5;3",
    ],
)
def test_questions_as_headers(tmp_path, text):
    assert list(read_layer(write(tmp_path, "z.csv", text)).geometry) == [shapely.Point(11.5, 46.5)]


RECORD = {"name": "A", "lat": 46.5, "lon": 11.5}
KOBO = {"_id": 7, "camp/where": "46.5 11.5 0 5", "_geolocation": [46.5, 11.5], "_attachments": [{"name": "x"}]}


@pytest.mark.parametrize(
    "reply",
    [
        *(RECORD, [RECORD], KOBO),
        {"count": 1, "next": None, "results": [KOBO]},
        {"value": [{"name": "A", "group": {"where": {"type": "Point", "coordinates": [11.5, 46.5, 9]}}}]},
        {"result": {"fields": [{"id": "lat"}], "records": [RECORD], "total": 1}},
    ],
)
def test_records_in_a_reply(tmp_path, reply):
    assert list(read_layer(write(tmp_path, "z.json", json.dumps(reply))).geometry) == [shapely.Point(11.5, 46.5)]


@pytest.mark.parametrize("more", [{"count": 300}, {"next": "page 2"}, {"@odata.nextLink": "page 2"}])
def test_one_page_of_a_reply_is_refused(tmp_path, more):
    with pytest.raises(InputError, match="one page"):
        read_layer(write(tmp_path, "z.json", {**more, "results": [RECORD]}))


def test_a_row_that_is_one_cell_too_wide(tmp_path):
    def read(*rows):
        return read_layer(write(tmp_path, "z.csv", "\n".join(["lat,lon,name,demand,remark", *rows])))

    with pytest.raises(InputError, match=r"row 2 has more cells.*'300'"):
        read("46,11,Sector 4, 2,300,", "46,11,Clinic,200,")
    assert "row 2 has more cells" in read("46,11,Sector 4,300,,", "46,11,Clinic,200,").notes[0]
    assert read("46,11,Sector 4,300,,", "46,11,Clinic,200,,").notes == ()


def shakemap(lons=(10, 10.5, 11), lats=(47, 46)):
    fields = "".join(f'<grid_field index="{i}" name="{n}"/>' for i, n in enumerate(["LON", "LAT", "PGA", "MMI"], 1))
    lines = [f"{x} {y} {10 * i + j} {i + j + 4}" for i, y in enumerate(lats) for j, x in enumerate(lons)]
    return "<shakemap_grid>{}<grid_data>\n{}\n</grid_data></shakemap_grid>".format(fields, "\n".join(lines))


@pytest.mark.parametrize("lons", [(10, 10.5, 11), (179.5, 180, -179.5)])
@pytest.mark.parametrize("packed", [False, True])
def test_the_points_of_a_shakemap_are_the_centres_of_its_cells(tmp_path, lons, packed):
    text = shakemap(lons)
    path = write_zip(tmp_path / "grid.xml.zip", {"grid.xml": text}) if packed else write(tmp_path, "quake.xml", text)
    assert is_raster(path)
    for layer, values in ((None, [[4, 5, 6], [5, 6, 7]]), ("pga", [[0, 1, 2], [10, 11, 12]])):
        with open_raster(path, layer=layer) as raster:
            np.testing.assert_array_equal(raster.read(0, 0, 3, 2), values)
            np.testing.assert_allclose(raster.grid.to_cells(np.array([[lons[2], 46.0]])), [[2.5, 1.5]])


@pytest.mark.parametrize(
    ("text", "layer", "cause"),
    [
        (shakemap()[:-40], None, "incomplete"),
        (shakemap((10, 10.1, 11)), None, "regular"),
        (shakemap(), "x", "PGA, MMI"),
    ],
)
def test_a_bad_shakemap(tmp_path, text, layer, cause):
    with pytest.raises(InputError, match=cause), open_raster(write(tmp_path, "grid.xml", text), layer=layer):
        pass
