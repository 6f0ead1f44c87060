"""The data files of a plan with trips, clock times and goods."""

import csv
import io

import geopandas
import pytest

from tests.report.village import village_plan, working_day
from vrpi_geo.report import timeline
from vrpi_geo.report.colours import SCALE, truck_colour
from vrpi_geo.report.frames import routes_frame, sites_frame
from vrpi_geo.report.tables import manifest_csv

RELEASED = "vehicle,vehicle_type,depot,stop,site,name,load,reach,expected,arrival_minutes,lat,lon,roads"


def manifest(plan):
    return list(csv.DictReader(io.StringIO(manifest_csv(plan).decode("utf-8-sig"), newline="")))


def test_the_manifest_keeps_its_columns_and_adds_new_ones_at_the_end():
    rows = manifest(working_day())
    assert ",".join(rows[0]).startswith(RELEASED + ",")
    keys = "vehicle trip stop departure_time start_time backup load unit load_water unit_water load_tents site_chance"
    assert [" ".join(row[key] for key in keys.split()) for row in rows] == [
        "big 1 1 07:00 07:05 no 10 kg 10 l 0 1",
        "big 1 2 07:00 08:05 no 40 kg 20 l 2 0.8",
        "big 2 1 08:30 09:00 no 18 kg 8 l 1 0.8",
        "small 1 1 09:00 09:30 yes 40 kg 20 l 2 0.8",
    ]


def test_a_plan_with_no_clock_times_claims_none():
    row = manifest(village_plan())[1]
    assert (row["departure_time"], row["start_time"], row["start_minutes"]) == ("", "", "65")


def test_the_trips_of_a_truck_share_its_colour():
    routes = routes_frame(working_day())
    assert list(routes["stroke"]) == [truck_colour(0), truck_colour(0), truck_colour(1)]
    columns = ["trip", "return_time", "backups", "load_water", "load_tents"]
    assert routes[columns].values.tolist() == [[1, "08:20", 0, 30, 2], [2, "09:18", 0, 8, 1], [1, "10:00", 1, 20, 2]]


def test_the_sites_frame_is_flat_enough_for_a_gis(tmp_path):
    sites_frame(working_day()).to_file(tmp_path / "sites.gpkg")
    sites = geopandas.read_file(tmp_path / "sites.gpkg").set_index("id")
    assert list(sites.loc["camp", ["demand_tents", "loaded_tents", "chance"]]) == pytest.approx([2, 4, 0.8])
    assert list(sites.loc["farm", ["hand_over_lon", "hand_over_lat"]]) == pytest.approx([0.01, -0.004])


def test_no_colour_serves_two_trucks_or_a_truck_and_a_risk():
    assert len({*map(truck_colour, range(500)), *SCALE}) == 500 + len(SCALE)


def test_a_timeline_runs_past_midnight():
    routes = [trip.model_copy(update={"departure": trip.departure + 950}) for trip in working_day().routes]
    axis = timeline.axis(working_day(routes=routes))  # From 22:50 to 01:50.
    assert (axis.start, axis.end) == (22.5 * 60, 26 * 60)
    assert [words for _, words in axis.ticks][3:5] == ["24:00", "00:30+1"]
