import numpy as np
import pytest

from tests.reading.files import write
from vrpi_geo.settings.scenario import Settings
from vrpi_geo.sites.load import load_places
from vrpi_geo.sites.swaps import mend_swaps


def town(lon, lat):
    return np.array([[lon + step / 100, lat + step / 200] for step in range(6)])


def load(tmp_path, lonlat, swapped):
    rows = [f"{row},{x},{y}" if row in swapped else f"{row},{y},{x}" for row, (x, y) in enumerate(lonlat)]
    path = write(tmp_path, "s.csv", "\n".join(["id,lat,lon", *rows]))
    return load_places(Settings(sites=path, depot="0", demand=1))


def roads_at(lonlat):
    return lambda points: np.linalg.norm(points[:, None] - lonlat, axis=2).min(axis=1) * 111_000


@pytest.mark.parametrize(
    ("centre", "swapped"), [((106.8, -6.2), range(6)), ((106.8, -6.2), [1]), ((85.3, 27.7), [0, 4])]
)
def test_swaps_that_show_without_roads(tmp_path, centre, swapped):
    places = load(tmp_path, town(*centre), swapped)
    np.testing.assert_array_equal(places.lonlat, town(*centre))
    assert f"swapped for {len(swapped)} of 6" in places.notes[0]


@pytest.mark.parametrize("centre", [(85.3, 27.7), (36.85, 37.38)])
@pytest.mark.parametrize("swapped", [[2], [0, 1, 2], [0, 1, 2, 3, 4], range(6)])
def test_swaps_that_the_roads_show(tmp_path, centre, swapped):
    places = mend_swaps(load(tmp_path, town(*centre), swapped), roads_at(town(*centre)), 1000)
    np.testing.assert_array_equal(places.lonlat, town(*centre))
    assert places.swapped == tuple(swapped)
    (note,) = places.notes
    assert f"swapped for {len(swapped)} of 6" in note


def test_a_remote_site_stays_where_it_is(tmp_path):
    lonlat = np.vstack([town(85.3, 27.7), [80.0, 29.0]])
    places = mend_swaps(load(tmp_path, lonlat, []), roads_at(lonlat[:6]), 1000)
    np.testing.assert_array_equal(places.lonlat, lonlat)
    assert places.notes == ()


def test_a_swap_that_lands_on_a_road_by_chance_is_not_made(tmp_path):
    lonlat = np.vstack([town(9.0, 9.0), [9.2, 9.1]])
    places = mend_swaps(load(tmp_path, lonlat, []), roads_at(np.vstack([lonlat[:6], [9.1, 9.2]])), 1000)
    np.testing.assert_array_equal(places.lonlat, lonlat)


def test_where_all_are_swapped_the_roads_may_be_the_ones(tmp_path):
    lonlat = town(11, 46)
    assert "the road file" in mend_swaps(load(tmp_path, lonlat, []), roads_at(lonlat[:, ::-1]), 1000).notes[0]
    assert "the road file" not in load(tmp_path, town(106.8, -6.2), range(6)).notes[0]
