import bz2
import gzip
import tomllib

import pytest
import rasterio.shutil
from pytest import approx

from tests.reading.files import write, write_zip
from tests.risk.world import strip
from vrpi_geo.errors import InputError
from vrpi_geo.inspection import inspect_file
from vrpi_geo.reading import limits
from vrpi_geo.settings.risk import LayerSettings


def tiff(world, value, **keys):
    return world.raster([[0, value, 0, 0]], 1000, **keys).file


@pytest.mark.parametrize(("name", "pack"), [("p.tif.gz", gzip.compress), ("p.tif.bz2", bz2.compress)])
def test_a_compressed_raster(world, name, pack):
    file = write(world.folder, name, pack(tiff(world, 0.25).read_bytes()))
    assert world.drive(LayerSettings(file=file)) == approx(0.75)
    assert "a raster of 4 by 1 cells" in inspect_file(file).text()


@pytest.mark.parametrize(("driver", "suffix"), [("GTiff", "tif"), ("EHdr", "bil"), ("AAIGrid", "asc"), ("HFA", "img")])
def test_a_zipped_raster_keeps_its_sidecars(world, driver, suffix):
    rasterio.shutil.copy(tiff(world, 0.25), world.folder / f"grid.{suffix}", driver=driver)
    members = {f"maps/{part.name}": part.read_bytes() for part in world.folder.glob("grid.*")}
    file = write_zip(world.folder / "p.zip", members | {"legend.png": "", f"__MACOSX/._grid.{suffix}": ""})
    assert world.drive(LayerSettings(file=file)) == approx(0.75)


def test_features_beside_a_raster_never_win_unasked(world):
    parts = {
        "low.tif": tiff(world, 0.25),
        "high.tif": tiff(world, 0.5),
        "outline.geojson": world.layer((strip(1000, 2000), 0.1)).file,
    }
    file = write_zip(world.folder / "p.zip", {name: part.read_bytes() for name, part in parts.items()})
    with pytest.raises(InputError, match=r"3 layers.*'outline', 'high.tif', 'low.tif'"):
        world.drive(LayerSettings(file=file))
    assert world.drive(LayerSettings(file=file, layer="low")) == approx(0.75)
    tables = [tomllib.loads(finding.settings)["risk"][0] for finding in inspect_file(file).findings]
    assert [world.drive(LayerSettings(**table)) for table in tables] == approx([0.9, 0.5, 0.75])


def test_refusals_name_the_archive(world, monkeypatch):
    file = write_zip(world.folder / "p.zip", {"a.tif": tiff(world, 0.25, profile={"crs": None}).read_bytes()})
    with pytest.raises(InputError, match=r"p\.zip, a\.tif states no coordinate system"):
        world.drive(LayerSettings(file=file))
    monkeypatch.setattr(limits, "MAX_UNPACKED_BYTES", 10)
    with pytest.raises(InputError, match=r"p\.zip: .* over the limit"):
        world.drive(LayerSettings(file=file))
