from itertools import pairwise

import gpxpy
import numpy as np
import pytest
import shapely

from tests.app.world import KM_PER_DEGREE_EAST, lonlat
from tests.report.village import AWKWARD, village_plan, working_day
from vrpi_geo.report.papers.days import Dispatch
from vrpi_geo.report.papers.gpx import gpx_files, short_tracks


def files_of(plan):
    return {name: gpxpy.parse(content.decode()) for name, content in gpx_files(Dispatch(plan)).items()}


def test_waypoints_are_the_depot_and_the_numbered_stops():
    waypoints = files_of(village_plan())["truck-1.gpx"].waypoints
    assert [(one.name, one.longitude) for one in waypoints] == [("Depot", 0), ("1. School", 0.02), ("2. Camp", 0.04)]
    assert "Unload 40 units" in waypoints[2].description


def test_a_truck_has_one_file_with_a_track_for_each_trip():
    day = files_of(working_day())["truck-1.gpx"]
    assert [track.name for track in day.tracks] == ["Trip 1, big", "Trip 2, big"]
    assert [point.name for point in day.waypoints] == ["Depot", "1.1. School", "1.2. Camp", "2.1. Clinic"]


def test_each_detour_is_a_track_of_its_own(planned):
    tracks = files_of(planned)["truck-1.gpx"].tracks
    assert [track.name for track in tracks] == ["Truck 1", "A Way if blocked, Truck 1", "B Way if blocked, Truck 1"]
    points = np.array([(point.longitude, point.latitude) for point in tracks[1].segments[0].points])
    assert points == pytest.approx(np.array([lonlat(*at) for at in [(2, 0), (2, 1), (4, 1), (4, 0), (5, 0)]]), abs=1e-6)


@pytest.mark.parametrize(("wiggle", "count"), [(0.0002, 1), (0.01, 5)])
def test_a_long_track_is_simplified_or_split_and_stays_on_the_road(wiggle, count):
    out = np.array([lonlat(step / 100, wiggle * (step % 2)) for step in range(1001)])
    parts = short_tracks([out, out[::-1]])
    assert (len(parts), max(map(len, parts)) <= 500) == (count, True)
    assert all((one[-1] == other[0]).all() for one, other in pairwise(parts))
    whole = np.concatenate(parts)
    assert shapely.hausdorff_distance(shapely.LineString(whole), shapely.LineString(out)) * KM_PER_DEGREE_EAST < 0.0011
    assert np.abs(np.diff(whole[:, 0])).sum() * KM_PER_DEGREE_EAST == pytest.approx(20, abs=0.001)


@pytest.mark.parametrize("name", [*AWKWARD, "bell\x07"])
def test_no_name_breaks_a_gpx_file_or_decides_its_path(name):
    files = files_of(working_day(name=name))
    assert list(files) == ["truck-1.gpx", "truck-2.gpx"]
    assert files["truck-2.gpx"].waypoints[1].name.strip() == f"1. {name}".strip("\x07")


def test_a_numbered_truck_keeps_its_number_in_its_file_name():
    routes = [trip.model_copy(update={"vehicle": own}) for trip, own in zip(village_plan().routes, "71", strict=True)]
    assert list(files_of(village_plan(routes=routes))) == ["truck-7.gpx", "truck-1.gpx"]
