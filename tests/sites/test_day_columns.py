"""Opening hours, kinds of truck, service levels, contacts and goods in a list of sites."""

import datetime as dt
import tomllib

import numpy as np
import pytest

from tests.reading.files import write, write_workbook
from vrpi_geo.errors import InputError
from vrpi_geo.inspection import inspect_file
from vrpi_geo.settings.shorthand import spelled_out
from vrpi_geo.settings.validation import validated
from vrpi_geo.sites.load import load_places

NAN, INF = np.nan, np.inf
DAY = {"shift": "07:00-17:00"}
FLEET = {"fleet": ["name=Lorry,capacity=9", "name=Pickup 4x4,capacity=1", {"name": "3,5 t", "capacity": 3}]}
GOODS = {"goods": ["water,unit=l", "name=tents,column=People,factor=0.2"]}


def listed(header, *cells, depot=""):
    rows = [f"S{number};46;11.{number};1;{cell}" for number, cell in enumerate(cells, 1)]
    return "\n".join([f"id;lat;lon;demand;{header}", f"depot;46;11;;{depot}", *rows])


@pytest.fixture
def load(tmp_path):
    return lambda text, **keys: load_places(validated(spelled_out({"sites": write(tmp_path, "s.csv", text)} | keys)))


def hours(places):
    return np.column_stack([places.opens, places.closes])[1:]


@pytest.mark.parametrize("keys", [{}, DAY])
def test_opening_hours(load, keys):
    places = load(
        listed("Opening time;closes", "8:00;5 pm", "08h30;", ";0,5", "0900;1200", "20:00;0:00", "24/7;"), **keys
    )
    np.testing.assert_array_equal(
        hours(places), [[480, 1020], [510, NAN], [NAN, 720], [540, 720], [1200, 1440], [NAN, NAN]]
    )
    assert not places.notes


def test_both_times_in_one_column_are_pointed_out_where_there_is_a_shift(load):
    text = listed("Opening hours", "14:00-16:00")
    (note,) = load(text, **DAY).notes
    assert "'Opening hours' is not used" in note and "opens and closes" in note
    assert not load(text).notes


def test_the_times_of_a_workbook(tmp_path):
    times = [(dt.time(8, 30), dt.timedelta(days=1)), (dt.datetime(2025, 3, 1, 9), 0.75), (dt.time(0), dt.time(10))]
    rows = [["lat", "lon", "opens", "closes"], *([46, 11.1, *pair] for pair in times)]
    keys = {"sites": write_workbook(tmp_path / "s.xlsx", sites=rows), "depot": "46,11", "demand": 1}
    np.testing.assert_array_equal(hours(load_places(validated(keys | DAY))), [[510, 1440], [540, 1080], [0, 600]])


def test_an_error_in_a_workbook_is_not_taken_for_a_blank(tmp_path):
    rows = [["lat", "lon", "closes"], [46, 11.1, "9:00"], [46, 11.2, "#REF!"]]
    path = write_workbook(tmp_path / "s.xlsx", notes=[["#VALUE!"]], sites=rows)
    with pytest.raises(InputError, match="row 3, column 'closes': '#REF!'"):
        load_places(validated({"sites": path, "depot": "46,11", "demand": 1} | DAY))


def test_windows_under_a_night_shift(load):
    windows = "23:00;02:00", "01:00;03:00", "22:30;23:30", ";02:00", "05:30;", ";20:00", "00:00;24:00", "04:00;18:00"
    expected = [
        [1380, 1560],
        [1500, 1620],
        [1350, 1410],
        [NAN, 1560],
        [1770, NAN],
        [NAN, 1200],
        [NAN, NAN],
        [1680, 2520],
    ]
    np.testing.assert_array_equal(hours(load(listed("opens;closes", *windows), shift="22:00-06:00")), expected)


def test_what_is_ignored_of_the_hours_is_told(load):
    places = load(listed("opens", "2025-03-01 08:00", "2025-03-02T08:00Z", depot="6:00"), **DAY)
    assert [word in note for word, note in zip(("depot", "2 dates", "zones"), places.notes, strict=True)] == [True] * 3


def test_the_trucks_that_may_serve_a_site(load):
    places = load(listed("trucks", "pickup 4X4", "Lorry, 3,5t", "3,5 t", "", "all", "Lorry/Pickup 4x4"), **FLEET)
    assert places.trucks.astype(int).tolist()[1:] == [[0, 1, 0], [1, 0, 1], [0, 0, 1], [1, 1, 1], [1, 1, 1], [1, 1, 0]]


def test_service_levels_and_contacts(load):
    header = "Service level;Contact name;Mobile clinic;Phone no."
    places = load(listed(header, "0,950;Amina;yes;'+258 84 000", "90%;;no;084111", ";n/a;;"))
    np.testing.assert_array_equal(places.service_level, [NAN, 0.95, 0.9, NAN])
    assert (places.contacts, places.names[1]) == (("", "Amina, +258 84 000", "084111", ""), "S1")
    assert load(listed("service_level (%)", "95")).service_level[1] == 0.95


def test_goods(load):
    header = "Water (l);People;supply_water;Supply (tents);safety_stock_water"
    places = load(listed(header, "100;50;;;7", ";10;;;", ";;;;", depot=";;500;0;"), demand_factor=2, **GOODS)
    assert places.demands.tolist() == [[0, 0], [200, 20], [0, 4], [0, 0]]
    assert (places.supplies[:2].tolist(), places.safety_stocks[1].tolist()) == ([[500, 0], [INF, INF]], [7, 0])
    assert "no figure for water, so they get none: 'S2' (row 4), 'S3'" in places.notes[0]


def test_a_single_good_may_use_the_plain_columns(load):
    places = load(listed("supply", "", depot="40"), goods="kits,factor=3")
    assert (places.demands.tolist(), places.supplies[0, 0]) == ([[0], [3]], 40)


@pytest.mark.parametrize(
    ("text", "keys", "message"),
    [
        (listed("opens", "8:00", "dawn"), DAY, "row 4, column 'opens': 'dawn' cannot be read.*08:30"),
        (listed("closes", "2025-06-30"), DAY, "row 3, column 'closes'"),
        (listed("opens;closes", "9:00;5:00"), DAY, "row 3: the opening hours of 'S1' end before they start"),
        (listed("opens;Opens", "8:00;9:00"), DAY, "could mean the same"),
        (listed("trucks", "Lorry", "Lory"), FLEET, "row 4, column 'trucks': 'Lory' is not a kind.*mean 'Lorry'"),
        (listed("trucks", "", "Boat"), FLEET, "row 4, column 'trucks': 'Boat'"),
        (listed("trucks", "none"), FLEET, "row 3, column 'trucks': 'none'"),
        (listed("water;People;supply_rice", "1;1;", depot=";;5"), GOODS, "row 2, column 'supply_rice'.*not belong"),
    ],
)
def test_a_fault_is_refused_if_the_scenario_needs_the_column_and_is_a_warning_if_not(load, text, keys, message):
    with pytest.raises(InputError, match=message):
        load(text, **keys)
    places = load(text)
    assert len(places.notes) == 1 and "Until this is corrected" in places.notes[0]
    assert np.isnan(hours(places)).all() and places.trucks.all()


def test_columns_that_mean_something_else_do_not_stop_a_plan(load):
    places = load(listed("opens;trucks;service_level", "1;2 per week;gold", "0;3;95"), **FLEET)
    assert len(places.notes) == 3 and places.trucks.all() and np.isnan([places.opens, places.service_level]).all()
    assert "Until this is corrected" in load(listed("Open", "yes"), **DAY).notes[0]


@pytest.mark.parametrize(
    ("text", "keys", "message"),
    [
        (listed("People", "1"), {}, "no column 'water', which the good 'water' names"),
        (listed("water;People", "1;many"), {}, "row 3, column 'People': 'many' is not a number"),
        (listed("water;People;supply", "1;1;", depot=";;5"), {}, "Name it as one of 'supply_water', 'supply_tents'"),
        (listed("water;People", "1;1"), {"demand_column": "water"}, "which good"),
    ],
)
def test_bad_goods(load, text, keys, message):
    with pytest.raises(InputError, match=message):
        load(text, **GOODS | keys)


def test_inspect_shows_these_columns_and_proposes_the_goods(tmp_path):
    text = "id,lat,lon,Water (l),supply_water,closes,phone\ndepot,46,11,,9,,\nA,46,11.1,5,,5 pm,0123\n"
    (finding,) = inspect_file(write(tmp_path, "s.csv", text)).findings
    assert "closes from 'closes', contact from 'phone'" in finding.text()
    assert "closes 17:00, contact '0123'" in finding.text()
    places = load_places(validated(tomllib.loads(finding.settings)))
    assert (places.demands[1, 0], places.supplies[0, 0]) == (5, 9)
