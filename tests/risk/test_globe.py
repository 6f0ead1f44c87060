"""Anywhere on Earth."""

import numpy as np
import pytest
import rasterio
from pytest import approx
from shapely import LineString, MultiPolygon, Point, Polygon, box

from tests.lines import from_lines
from tests.risk.world import World, strip
from vrpi_geo.frame import EARTH, Frame
from vrpi_geo.risk.assess import assess

ACROSS = [(-2000, 0), (2000, 0)]
KM_WIDE = EARTH.inv(179.99, -17, -179.99, -17)[2] / 1000


@pytest.fixture
def fiji(tmp_path):
    return World(tmp_path, Frame(180, -17))


@pytest.mark.parametrize(
    "shape",
    [
        Polygon([(179.99, -18), (-179.99, -18), (-179.99, -16), (179.99, -16)]),
        Polygon([(179.99, -18), (180, -18), (-180, -18), (-179.99, -18), (-179.99, -16), (179.99, -16)]),
        MultiPolygon([box(179.99, -18, 180, -16), box(-180, -18, -179.99, -16)]),
        box(179.99, -18, 180.01, -16),
    ],
)
def test_a_polygon_across_the_180th_meridian(fiji, shape):
    assert fiji.drive(fiji.layer((shape, 0.3), degrees=True), line=ACROSS) == approx(0.7)
    assert fiji.drive(fiji.layer((shape, 0.2), degrees=True, per_km=True), line=ACROSS) == approx(
        0.8**KM_WIDE, abs=1e-4
    )
    assert fiji.drive(fiji.layer((shape, 0.3), degrees=True, overlap="combine"), line=ACROSS) == approx(0.7)
    assert World(fiji.folder, Frame(0, -17)).drive(fiji.layer((shape, 0.3), degrees=True)) == 1


def test_a_hole_and_a_line_across_the_180th_meridian(fiji):
    def ring(lon, north):
        return [(lon, -17 - north), (-lon, -17 - north), (-lon, -17 + north), (lon, -17 + north)]

    holed = Polygon(ring(179.99, 1), [ring(-179.995, 0.5)])
    assert fiji.drive(fiji.layer((holed, 0.3), degrees=True), line=ACROSS) == approx(0.49)
    line = LineString([(179.9, -17.1), (-179.9, -16.9)])
    assert fiji.drive(fiji.layer((line, 0.3), degrees=True), line=ACROSS) == approx(0.7)


@pytest.mark.parametrize("centre", [(0, 0), (180, -17), (-100, 70), (15, -89.999)])
def test_a_polygon_of_the_whole_world(tmp_path, centre):
    world = World(tmp_path, Frame(*centre))
    layer = world.layer((box(-180, -90, 180, 90), 0.2), degrees=True, per_km=True)
    assert world.drive(layer, line=ACROSS) == approx(0.8**4, abs=1e-4)


def test_a_ring_round_the_pole_covers_it(tmp_path):
    world = World(tmp_path, Frame(20, 70))
    cap = Polygon([(0, 65), (120, 65), (-120, 65)])
    assert world.drive(world.layer((cap, 0.3), degrees=True)) == approx(0.7)


def test_metres_are_metres_at_70_north(tmp_path):
    world, northward = World(tmp_path, Frame(20, 70)), [(0, 0), (0, 4000)]
    assert world.drive(world.layer((Point(28, 900), 0.3), (Point(32, 2000), 0.5)), line=northward) == approx(0.7)
    assert world.drive(world.layer((strip(1000, 2500), 0.2), per_km=True)) == approx(0.8**1.5, abs=1e-4)


def test_a_long_side_follows_its_parallel(tmp_path):
    world = World(tmp_path, Frame(20, 70))
    layer = world.layer((box(0, 70, 40, 75), 0.2), degrees=True, per_km=True)
    assert world.drive(layer, line=[(0, -1000), (0, 1000)]) == approx(0.8, abs=1e-4)


def test_a_rate_is_by_true_kilometres_over_a_wide_country(world):
    roads = from_lines([[(lon, 0), (lon + 1, 0)] for lon in range(10, 40)])
    risk = assess(roads, [world.layer((box(39, -1, 41, 1), 0.01), degrees=True, per_km=True)])
    assert risk.hazard[::2].sum() == approx(-np.log(0.99) * 111.3195, rel=1e-4)


@pytest.mark.parametrize(("west", "columns"), [(179.99, 2), (-180.01, 2), (-180, 36000), (0, 36000)])
def test_a_raster_across_the_180th_meridian(fiji, west, columns):
    lon = west + 0.01 * np.arange(columns) + 0.005
    profile = {"crs": "EPSG:4326", "transform": rasterio.Affine(0.01, 0, west, 0, -0.01, -16.995)}
    layer = fiji.raster([0.2 * (np.abs(lon % 360 - 180) < 0.01)], 1, profile=profile, per_km=True)
    risk = assess(fiji.roads([(-2100, 0), (2000, 0)]), [layer])
    assert fiji.reach(risk, (-2100, 0), (2000, 0)) == approx(0.8**KM_WIDE, abs=1e-3)
    assert sum(polygon.area for polygon in risk.layers[0].shapes().polygons) == approx(KM_WIDE * 1.1067e6, rel=0.01)
