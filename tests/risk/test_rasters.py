"""Rasters: cells to probabilities, exactly and by window."""

import pickle
import tomllib

import numpy as np
import pytest
import rasterio
import rasterio.shutil
import shapely
from pytest import approx

from tests.risk.world import World, closed_metres, notes
from vrpi_geo.errors import InputError
from vrpi_geo.frame import Frame
from vrpi_geo.risk.assess import assess
from vrpi_geo.risk.describe import describe_hazard
from vrpi_geo.settings.risk import LayerSettings

DEGREES = "EPSG:4326"


@pytest.mark.parametrize(
    ("row", "keys", "reach"),
    [
        ([0, 0.1, 0.3, 0], {}, 0.7),
        ([0, 0.3, 0, 0.2], {}, 0.56),
        ([0, 0.2, 0.2, 0], {"per_km": True}, 0.64),
        ([0, 0.7, 0.3, 0], {"preset": "flood_depth"}, 0.5),
        ([0, 7, 7, 0], {"probability": 0.3}, 0.7),
        ([1, 2, 3, 1], {"classes": {1: 0, 2: 0.1, 3: 0.4}}, 0.6),
        ([0, 0.3, 999, 0.3], {"profile": {"nodata": 999}}, 0.49),
        ([0, 0.3, np.nan, 0], {}, 0.7),
        ([10, 40, 10, 10], {"scale": (0.01, -0.1), "profile": {"dtype": "int16"}}, 0.7),
        ([0, 0.9, 0, 0], {"curve": [[0, 0], [0.9, 1]]}, 0),
    ],
)
def test_cells_become_probabilities(world, row, keys, reach):
    assert world.drive(world.raster([row], 1000, **keys)) == approx(reach, abs=1e-5)


def test_closed_cells_close_only_their_own_length(world):
    assert closed_metres(assess(world.roads(), [world.raster([[0, 1, 0, 0]], 1000)])) == approx(1000, abs=0.05)


@pytest.mark.parametrize("cell", [0.5, 2, 6, 100])
@pytest.mark.parametrize(("north", "reach"), [(0.2, 0.7), (-0.2, 1)])
def test_only_the_cells_under_a_road_count_at_any_resolution(world, cell, north, reach):
    layer = world.raster(np.full((4, 4), 0.3), cell, west=100, north=north)
    assert world.drive(layer, line=[(0, 0), (600, 0)]) == approx(reach)


def test_roads_outside_and_on_no_data_are_reported(world):
    risk = assess(world.roads(), [world.raster([[0.3, -1, 255]], 500, profile={"nodata": -1}, probability=0.1)])
    assert "2.5 km of road lie outside the raster" in notes(risk)
    assert "0.50 km of road lie on cells with no data" in notes(risk)
    assert "hold 255" in notes(risk)


def test_a_raster_elsewhere_says_where(world):
    far = World(world.folder, Frame(-70, -30)).raster([[0.3]], 10)
    risk = assess(world.roads(), [far])
    assert "touches no road" in notes(risk)
    assert "latitude -30, longitude -70" in notes(risk)
    assert len(risk.layers[0].shapes().polygons) == 0


@pytest.mark.parametrize(
    ("values", "keys", "message"),
    [
        ([[0, 2.5]], {}, r"(?s)the cell at latitude 46.0.*2.5 is not a probability.*\[\[risk\]\]"),
        ([[1, 2]], {"classes": {1: 0}}, "the class '2' has no probability"),
        ([[[0.1]], [[0.2]]], {}, "has 2 bands. Set band"),
        ([[0.1]], {"band": 3}, "has no band 3"),
        ([[0.1]], {"field": "depth"}, "field does not apply"),
        ([[0.1]], {"profile": {"crs": None}}, "states no coordinate system"),
        ([[0.1]], {"profile": {"crs": DEGREES}}, "do not fit that coordinate system"),
        ([[0.1]], {"profile": {"crs": "EPSG:32632", "transform": rasterio.Affine(0.1, 0, 11, 0, -0.1, 46)}}, "degrees"),
        ([[0.1]], {"crs": "Mars"}, "not a known coordinate system"),
        ([[0.1]], {"profile": {"transform": None}}, "no georeference"),
        ([[[9]], [[9]], [[9]]], {"profile": {"dtype": "uint8"}}, "picture of a map"),
    ],
)
@pytest.mark.filterwarnings("ignore::rasterio.errors.NotGeoreferencedWarning")
def test_what_is_unclear_is_refused(world, values, keys, message):
    with pytest.raises(InputError, match=message):
        world.drive(world.raster(values, 1000, **keys))


def test_band_and_crs_can_be_given(world):
    layer = world.raster([[[0.1]], [[0.2]]], 1000, band=2, profile={"crs": None}, crs=world.frame.crs.to_wkt())
    assert world.drive(layer) == approx(0.8)


def test_files_that_are_damaged_missing_or_point_elsewhere_are_refused(world):
    layer = world.raster(np.full((200, 200), 0.3), 20)
    content, mask = layer.file.read_bytes(), layer.file.with_name(layer.file.name + ".msk")
    for written, message in ((content[:9000], "cannot be read"), (b"", "cannot be read"), (b"<VRTDataset/>", "points")):
        layer.file.write_bytes(written)
        with pytest.raises(InputError, match=message):
            world.drive(layer)
    layer.file.write_bytes(content)
    mask.write_bytes(b"<VRTDataset/>")
    with pytest.raises(InputError, match="not a TIFF"):
        world.drive(layer)
    with pytest.raises(InputError, match="no such file"):
        world.drive(LayerSettings(file=world.folder / "absent.tif"))


def test_an_ascii_grid_is_read(world):
    file = world.path(".asc")
    file.write_text("ncols 2\nnrows 1\nxllcorner 11.01\nyllcorner 45.995\ncellsize 0.01\nNODATA_value -9\n0.3 -9\n")
    assert world.drive(LayerSettings(file=file, crs=DEGREES)) == approx(0.7)


def test_a_rotated_grid_is_followed(world):
    turned = (
        rasterio.Affine.translation(2000, -500 * 2**0.5) @ rasterio.Affine.rotation(45) @ rasterio.Affine.scale(1000)
    )
    layer = world.raster([[0.2]], 1, profile={"transform": turned}, per_km=True)
    assert world.drive(layer) == approx(0.8 ** (2**0.5), abs=1e-5)


def test_a_raster_larger_than_memory_is_read_by_window(world):
    file, side = world.path(".tif"), 200_000
    profile = {"tiled": True, "blockxsize": 1024, "blockysize": 1024, "sparse_ok": True, "compress": "deflate"}
    transform = rasterio.Affine(10, 0, -1e6, 0, -10, 1e6 + 5)
    with rasterio.open(
        file, "w", "GTiff", side, side, 1, world.frame.crs.to_wkt(), transform, "float32", **profile
    ) as raster:
        raster.write(np.full((20, 200), 0.2, "float32"), 1, window=((99_990, 100_010), (100_190, 100_390)))
    assert world.drive(LayerSettings(file=file, per_km=True)) == approx(0.64, abs=1e-5)
    assert "200,000 by 200,000 cells" in describe_hazard(file)[0]


def test_connected_cells_are_one_zone_and_are_drawn(world):
    horseshoe = [[0.2, 0.2, 0.2, 0, 0], [0.2, 0, 0.4, 0, 0.1], [0, 0, 0, 0, 0]]
    risk = assess(world.roads(), [world.raster(horseshoe, 800)])
    assert [zone.probability for zone in risk.zones] == approx([0.4, 0.1])
    shapes = pickle.loads(pickle.dumps(risk)).layers[0].shapes()
    assert shapes.probability == approx([0.1, 0.2, 0.4])
    assert shapely.area(shapes.polygons) == approx(np.array([1, 4, 1]) * 800**2, rel=1e-3)


@pytest.mark.parametrize(("row", "reach"), [([0, 0.3], 0.7), ([0, 1], 0.5), ([0.5, 3.5], 0.5)])
def test_the_suggested_table_works_as_pasted(world, row, reach):
    lines = describe_hazard(world.raster([row], 1000).file)
    (table,) = tomllib.loads("\n".join(lines[lines.index("[[risk]]") :]))["risk"]
    assert world.drive(LayerSettings(**table)) == approx(reach)


def test_a_variable_of_a_netcdf_file_is_picked_by_layer(world):
    profile = {"crs": DEGREES, "transform": rasterio.Affine(0.01, 0, 11.01, 0, -0.01, 46.005)}
    file = world.path(".nc")
    rasterio.shutil.copy(
        world.raster([[[0.1, 0], [0, 0]], [[0.2, 0], [0, 0]]], 1, profile=profile).file, file, "netCDF"
    )
    assert world.drive(LayerSettings(file=file, layer="Band2")) == approx(0.8)
    with pytest.raises(InputError, match="Set layer to one of: 'Band1', 'Band2'"):
        world.drive(LayerSettings(file=file))


def test_depths_in_centimetres_are_noticed(world):
    file = world.raster([[0, 50, 20.5, 0]], 1234).file.rename(world.folder / "flood_depth_cm.tif")
    assert "up to 50, which was read as metres" in notes(
        assess(world.roads(), [LayerSettings(file=file, preset="flood_depth")])
    )
    lines = describe_hazard(file)
    assert "about 1,230 by 1,230 m" in lines[0]
    (table,) = tomllib.loads("\n".join(lines[lines.index("[[risk]]") :]))["risk"]
    assert world.drive(LayerSettings(**table)) == approx(1 - 0.2 / 0.8)
