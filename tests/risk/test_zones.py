"""Zones, the variants of a risk, and drawings."""

import math
import pickle

import numpy as np
import shapely
from pytest import approx
from shapely import Point

from tests.risk.world import closed_metres, strip
from vrpi_geo.risk.assess import assess


def test_a_zone_is_a_connected_area_even_where_roads_leave_it(world):
    arch = [(strip(500, 700), 0.1), (strip(500, 2000, 300, 400), 0.1), (strip(1800, 2000), 0.3)]
    risk = assess(world.roads(), [world.layer(*arch, (Point(3000, 0), {"probability": 0.2, "name": "Gate"}), name="X")])
    assert [(zone.name, zone.probability) for zone in risk.zones] == [("X 1", approx(0.3)), ("Gate", approx(0.2))]
    assert (risk.zones[0].lon, risk.zones[0].lat) == approx(tuple(world.lonlat([(1900, 0)])[0]), abs=1e-5)
    assert risk.layers[0].edge_zone.tolist() == [-1, 0, -1, 0, -1, 1, -1]
    assert risk.layers[0].edge_probability == approx([0, 0.1, 0, 0.3, 0, 0.2, 0])
    assert risk.layers[0].km == approx(0.21 + 0.21 + 0.06, abs=1e-4)


def test_zones_are_numbered_over_all_layers_and_names_differ(world):
    layer = world.layer((strip(500, 700), 0.1), name="flood")
    risk = assess(world.roads(), [layer, layer.model_copy(update={"per_km": True})])
    assert [(zone.layer, zone.per_km) for zone in risk.zones] == [(0, False), (1, True)]
    assert [own.name for own in risk.layers] == ["flood", "flood (2)"]
    assert set(risk.layers[1].edge_zone) == {-1, 1}


def test_blind_cleared_and_closed(world):
    risk = assess(world.roads(), [world.layer((strip(-100, 700), 0.3), (strip(2000, 2500), 1), (Point(3500, 0), 0.5))])
    assert closed_metres(risk.blind()) == approx(500, abs=0.1)
    assert set(risk.blind().hazard) == {0, math.inf}
    assert not risk.blind().node_level.any()
    assert world.reach(risk.blind().without_zone(1)) == 1
    assert world.reach(risk.without_zone(1)) == approx(0.35)
    assert world.reach(risk.without_zone(1).without_zone(0)) == approx(0.5)
    lost = pickle.loads(pickle.dumps(risk.without_zone(1).with_closed(np.array([0]))))
    assert closed_metres(lost) == approx(705, abs=0.1)
    assert len(lost.layers[-1].shapes().polygons) == 0


def test_a_drawing_is_clipped_and_widened(world):
    risk = assess(world.roads(), [world.layer((Point(2000, 0), 0.5), (strip(-1e5, 1e5), 0.1), radius=100)])
    shapes = risk.layers[0].shapes()
    assert shapes.probability == approx([0.1, 0.5])
    assert shapely.area(shapes.polygons) == approx([6800 * 600, math.pi * 100**2], rel=0.03)


def test_a_drawing_stays_small(world, monkeypatch):
    monkeypatch.setattr("vrpi_geo.risk.drawing.MOST_POINTS", 3000)
    blobs = [(Point(x, y).buffer(45, quad_segs=8), 0.3) for x in range(0, 4000, 100) for y in range(0, 1000, 80)]
    noise = np.random.default_rng(0).random((400, 400))
    for layer in assess(world.roads(), [world.layer(*blobs), world.raster(noise, 10)]).layers:
        polygons = layer.shapes().polygons
        assert shapely.get_num_coordinates(polygons).sum() <= 3000
        assert shapely.area(polygons).sum() > 2.5e6
