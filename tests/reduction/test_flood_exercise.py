"""The flood exercise, against its raster as rasterio samples it along the paths in the plan."""

import numpy as np
import pyproj
import pytest
import rasterio
from scipy.ndimage import grey_closing

import vrpi_geo

STEP = 2.0
GAP = 500.0
EARTH = pyproj.Geod(ellps="WGS84")


def sampled_reach(sections, raster, depths):
    """The chance of getting along a path: the rises in level, once every dip shorter than the gap is filled."""
    path = np.concatenate([section.path for section in sections])
    along = np.append(0, np.cumsum(EARTH.line_lengths(*path.T)))
    lon, lat = (np.interp(np.arange(0, along[-1], STEP), along, axis) for axis in path.T)
    depth = depths[rasterio.transform.rowcol(raster.transform, lon, lat)]
    level = -np.log1p(-np.clip((depth - 0.3) / 0.8, 0, 1 - 1e-9))
    width = int(GAP / STEP) + 1
    filled = grey_closing(np.pad(level, width), width)
    return np.exp(-np.maximum(np.diff(filled), 0).sum())


@pytest.mark.parametrize("keys", [{}, {"objective": "fair", "loss_cost": 0}])
def test_each_reach_is_that_of_the_raster_along_the_path(real_data, keys):
    folder = real_data / "field" / "flood"
    plan = vrpi_geo.plan(folder / "scenario.toml", iterations=200, workers=1, compare=False, **keys)
    planned, sampled = [], []
    with rasterio.open(folder / "flood_map.tif") as raster:
        depths = np.nan_to_num(raster.read(1))
        for route in plan.routes:
            sections = []
            for stop in route.stops:
                sections += stop.way
                planned.append(stop.reach)
                sampled.append(sampled_reach(sections, raster, depths))
    assert min(sampled) < 0.9
    assert planned == pytest.approx(sampled, abs=0.05)
