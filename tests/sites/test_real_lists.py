import csv

import numpy as np
import pytest

from vrpi_geo.settings.scenario import Settings
from vrpi_geo.sites.load import load_places


@pytest.fixture
def load(real_data):
    return lambda name, **options: load_places(Settings(sites=real_data / "sites" / name, **options))


def test_kathmandu_camps(load):
    places = load("kathmandu_2015_idp_camps.geojson", depot="27.7,85.35", demand_column="Individuals")
    assert (len(places.ids), places.demand.sum(), (places.demand[1:] == 0).sum()) == (35, 28_374, 6)
    assert (places.ids[1], places.names[1]) == ("KTM001", "Tribhuwan University")
    assert [places.ids[place] for place in places.swapped] == ["KTM001", "BKT001"]
    assert np.abs(places.lonlat - (85.35, 27.7)).max() < 0.1


def test_open_spaces(load):
    places = load("kathmandu_open_spaces.csv", depot="National Academy", demand=5)
    assert (len(places.ids), list(places.lonlat[0])) == (36, [85.32077101, 27.70894441])


def test_markets_with_hxl_tags(load):
    places = load("wfp_markets_syria_hxl.csv", depot="1112", demand=5)
    assert (len(places.ids), places.names[:2]) == (128, ("Sheikh Sa'ad", "Zablatani"))
    assert places.lonlat[:2].tolist() == [[36.3, 33.5]] * 2


def test_health_sites(load, real_data):
    places = load("idai_health_sites_demand.csv", depot="-19.8,34.85")
    with (real_data / "sites" / "idai_health_sites_demand.csv").open() as stream:
        assert list(places.demand[1:]) == [float(row["Needed_Amount"]) for row in csv.DictReader(stream)]


@pytest.mark.parametrize("options", [{}, {"lat_column": "location"}])
def test_odk_export(load, options):
    places = load("odk_geopoint_export.csv", depot="-1.3,36.8", demand=1, **options)
    assert (len(places.ids), list(places.lonlat[1])) == (5, [36.787219, -1.294197])


def test_typed_degrees_minutes_and_seconds(load):
    # The file's decimal columns are the middles between the corners that it gives in degrees, minutes and seconds.
    corners = [
        {"lat_column": "Latitiude N", "lon_column": "Longitude E"},
        {"lat_column": "field_14", "lon_column": "field_16"},
    ]
    low, high, middle = (load("nepal_hydropower_dms.csv", depot="1", demand=1, **c).lonlat for c in [*corners, {}])
    np.testing.assert_allclose((low + high) / 2, middle, atol=1e-6)


def test_turkoglu_camps(load):
    places = load("../roads/turkoglu/camps.geojson", depot="2", demand_column="area_m2", demand_factor=0.1)
    assert places.demand == pytest.approx([0, 875.7, 98.5, 95.5, 232])
    assert list(places.lonlat[0]) == [36.851108, 37.382449]
