"""Objects in place of files, and the stages before a plan."""

import folium
import geopandas
import networkx
import pandas
import pytest
import shapely

import vrpi_geo
from tests.app.world import in_line, lonlat
from vrpi_geo.planning.saved import settings_of


def frame(geometries, **columns):
    return geopandas.GeoDataFrame(columns, geometry=geometries, crs="EPSG:4326")


def osmnx_graph():
    graph = networkx.MultiDiGraph(crs="EPSG:4326")
    for node, km in enumerate([0, 6]):
        graph.add_node(node, x=lonlat(km)[0], y=0.0)
    graph.add_edges_from([(0, 1), (1, 0)], highway="primary", length=6000.0, oneway=False)
    return graph


ZONE = frame([shapely.box(*lonlat(3, -1), *lonlat(4, 1))], probability=[0.5])
POINTS = frame(shapely.points([lonlat(0), lonlat(6)]), id=["D", "A"], demand=[0, 10])
TABLE = pandas.DataFrame({"id": ["D", "A"], "lat": [0.0, 0.0], "lon": [10, lonlat(6)[0]], "demand": [0, 10]})
LINES = frame([shapely.LineString([lonlat(0), lonlat(6)])], highway=["primary"])


@pytest.mark.parametrize(
    ("roads", "sites", "risk"),
    [(osmnx_graph(), POINTS, ZONE), (LINES.to_crs(3857), TABLE, [{"data": ZONE[["geometry"]], "probability": 0.5}])],
)
def test_objects_stand_in_for_files(roads, sites, risk):
    plan = vrpi_geo.plan(roads=roads, sites=sites, risk=risk, depot="D", capacity=50, cost="distance")
    assert (plan.travel_cost, plan.routes[0].stops[0].load) == pytest.approx((12, 20), rel=1e-3)
    assert isinstance(plan.map(), folium.Map)
    assert plan.sites_frame().expected.tolist() == pytest.approx([10])
    assert plan.routes_frame().to_crs(3857).length.tolist() == pytest.approx([12_000], rel=1e-3)
    assert sorted(set(plan.roads_frame().reach.round(6))) == [0.5, 1]
    with pytest.raises(vrpi_geo.InputError, match="sites was given as a Python object"):
        settings_of(plan)


def test_each_stage_can_be_looked_at(tmp_path):
    scenario = vrpi_geo.Scenario(in_line(tmp_path, capacity=50))
    assert scenario.roads.length.sum() == pytest.approx(6000, rel=1e-3)
    roads = scenario.roads_frame()
    assert roads.km[roads.probability > 0].sum() == pytest.approx(0.4, abs=0.02)
    leg = scenario.instance.to_networkx()["A"]["B"][0]
    assert (leg["cost"], leg["interdiction"]) == pytest.approx((4, 0.5), rel=1e-3)
    assert scenario.plan().travel_cost == pytest.approx(12, rel=1e-3)


def test_the_library_prints_nothing_and_writes_nothing(tmp_path, monkeypatch, capfd):
    scenario = in_line(tmp_path, capacity=50)
    monkeypatch.chdir(tmp_path)
    before = set(tmp_path.iterdir())
    vrpi_geo.plan(scenario)
    assert (set(tmp_path.iterdir()), *capfd.readouterr()) == (before, "", "")
