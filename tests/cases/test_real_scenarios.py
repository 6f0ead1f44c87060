"""Whole plans on real roads, checked against the hazard files as geopandas and rasterio read them."""

import geopandas
import numpy as np
import pandas
import pytest
import rasterio
import shapely
from pytest import approx

import vrpi_geo
from vrpi_geo.frame import EARTH

QUICK = {"iterations": 50, "workers": 1}


def places(depot, **sites):
    rows = [("depot", *depot, 0), *((name, *site) for name, site in sites.items())]
    return pandas.DataFrame(rows, columns=["id", "lat", "lon", "demand"])


def line(sections):
    return shapely.LineString([point for section in sections for point in section.path])


def ways_to_stops(plan):
    """Each stop, and the line from the depot to it."""
    for route in plan.routes:
        for number, stop in enumerate(route.stops, 1):
            yield stop, line([section for earlier in route.stops[:number] for section in earlier.way])


def whole_trips(plan):
    trips = [
        line([*(section for stop in route.stops for section in stop.way), *route.way_home]) for route in plan.routes
    ]
    for route, trip in zip(plan.routes, trips, strict=True):
        assert EARTH.geometry_length(trip) / 1000 == approx(route.km, rel=0.005)
    return shapely.MultiLineString(trips)


def survival_by_km(way, file, probability_of):
    """The chance of getting along a line where each cell's value gives a rate for each km."""
    points = shapely.get_coordinates(shapely.segmentize(way, 1e-4))
    with rasterio.open(file) as raster:
        rows, columns = rasterio.transform.rowcol(raster.transform, *((points[1:] + points[:-1]) / 2).T)
        values = raster.read(1, masked=True).filled(0)[rows, columns]
    return np.prod((1 - probability_of(values.astype(float))) ** (np.array(EARTH.line_lengths(*points.T)) / 1000))


def assert_met(plan, demand):
    assert {site.status for site in plan.sites} == {"met"}
    assert sum(stop.load * stop.reach for stop, _ in ways_to_stops(plan)) == approx(demand, rel=1e-3)


def test_turkoglu_after_the_earthquake(real_data):
    folder = real_data / "roads/turkoglu"
    closures = [{"file": folder / f"{name}.geojson", "probability": 1} for name in ("fault_rupture", "blocked_road")]
    plan = vrpi_geo.plan(
        roads=folder / "roads.graphml.gz",
        sites=folder / "camps.geojson",
        depot="37.415,36.87",
        demand_column="area_m2",
        demand_factor=0.2,
        capacity=2000,
        risk=[
            *closures,
            {"file": folder / "damaged_blocks.geojson", "preset": "copernicus_grading"},
            {"file": folder / "liquefaction.tif", "per_km": True},
        ],
        **QUICK,
    )
    assert_met(plan, 0.2 * geopandas.read_file(folder / "camps.geojson").area_m2.sum())
    assert all(layer.km > 0 for layer in plan.layers)
    driven = whole_trips(plan)
    for name in ("fault_rupture", "blocked_road", "damaged_blocks"):
        assert geopandas.read_file(folder / f"{name}.geojson").geometry.array.disjoint(driven).all()
    for stop, way in ways_to_stops(plan):
        assert stop.reach == approx(survival_by_km(way, folder / "liquefaction.tif", lambda share: share), abs=0.002)
        assert stop.reach < 0.999


def test_jakarta_in_the_flood(real_data):
    folder = real_data / "roads/jakarta"
    flood = folder / "Jakarta_RW_2007flood.shp"
    plan = vrpi_geo.plan(
        roads=folder / "jakarta_roads.shp",
        sites=places((-6.266, 106.885), melayu=(-6.22, 106.862, 3000), pluit=(-6.12, 106.79, 2500)),
        capacity=5000,
        risk={"file": flood, "probability": 0.03, "per_km": True},
        **QUICK,
    )
    assert_met(plan, 5500)
    whole_trips(plan)
    flooded = geopandas.read_file(flood).to_crs(4326).make_valid().union_all()
    for stop, way in ways_to_stops(plan):
        points = shapely.get_coordinates(shapely.segmentize(way, 5e-5))
        wet = shapely.intersects_xy(flooded, (points[1:] + points[:-1]) / 2)
        assert stop.reach == approx(0.97 ** (np.array(EARTH.line_lengths(*points.T))[wet].sum() / 1000), abs=0.01)
        assert stop.reach < 0.99


@pytest.mark.parametrize("keys", [{"preset": "flood_depth"}, {"curve": [[0, 0], [1, 0.05]], "per_km": True}])
def test_djibouti_in_a_river_flood(real_data, keys):
    """No road is under 0.3 m of water, where the preset starts, so only a curve from 0 sees the flood."""
    folder = real_data / "roads/djibouti"
    depth = folder / "river_flood_1000y.tif"
    towns = {"dikhil": (11.1086, 42.3739, 4000), "obock": (11.9631, 43.2906, 3000), "yoboki": (11.51, 42.105, 1500)}
    plan = vrpi_geo.plan(
        roads=folder / "roads.osm.pbf",
        sites=places((11.595, 43.14), **towns),
        capacity=10_000,
        risk={"file": depth, **keys},
        **QUICK,
    )
    assert_met(plan, 8500)
    whole_trips(plan)
    rate = (lambda metres: metres / 20) if "curve" in keys else (lambda metres: metres > 0.3)
    for stop, way in ways_to_stops(plan):
        assert stop.reach == approx(survival_by_km(way, depth, rate), abs=0.002)
    assert (plan.trucks_stopped > 0.001) == ("curve" in keys)


def test_mopti_with_its_causeway_closed(real_data):
    causeway = shapely.box(-4.18, 14.47, -4.165, 14.53)
    scenario = {
        "roads": real_data / "roads/mopti.osm.pbf",
        "sites": places((14.531, -4.095), mopti=(14.49, -4.192, 4000), bush=(14.45, -4.35, 600)),
        "capacity": 5000,
        **QUICK,
    }
    usual = vrpi_geo.plan(**scenario)
    closed = vrpi_geo.plan(**scenario, risk={"data": geopandas.GeoSeries([causeway], crs=4326), "probability": 1})
    assert [whole_trips(plan).intersects(causeway) for plan in (usual, closed)] == [True, False]
    assert [(site.status, site.expected) for site in closed.sites] == [("met", approx(4000)), ("unreachable", 0)]
    assert closed.travel_cost > usual.travel_cost
