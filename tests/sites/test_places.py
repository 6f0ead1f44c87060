import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.reading.files import write
from vrpi_geo.errors import InputError
from vrpi_geo.reading import limits
from vrpi_geo.settings.scenario import Settings
from vrpi_geo.sites.load import load_places

FULL = """id,name,role,lat,lon,demand,Safety Stock,priority,Service time (h),supply
A,Camp,,46.1,11,10,2,3,0.5,
N,Nörth Store,depot,46.2,11,,,,,80
B,Camp,site,46.3,11,20,,,,
S,South,DEPOT,46.4,11,5,,,,
"""
START = "id,lat,lon,demand\ndepot,46,11,0\n"


@pytest.fixture
def load(tmp_path):
    def run(text, fleet=(), **options):
        return load_places(Settings(sites=write(tmp_path, "s.csv", text), **options), fleet_depots=fleet)

    return run


def test_every_column(load):
    places = load(FULL, demand_factor=0.5)
    assert (places.ids, places.depots) == (("N", "S", "A", "B"), 2)
    np.testing.assert_array_equal(places.lonlat[:, 1], [46.2, 46.4, 46.1, 46.3])
    np.testing.assert_array_equal(places.demand, [0, 0, 5, 10])
    np.testing.assert_array_equal(places.safety_stock, [0, 0, 2, 0])
    np.testing.assert_array_equal(places.priority, [1, 1, 3, 1])
    np.testing.assert_array_equal(places.service_time, [np.nan, np.nan, 30, np.nan])
    np.testing.assert_array_equal(places.supply, [80, np.inf, np.inf, np.inf])
    assert "demand of 'South' (row 5) is not used" in places.notes[0]


@pytest.mark.parametrize("depot", ["N", "Nörth Store", " north store"])
def test_the_depot_setting_wins_over_the_file(load, depot):
    places = load(FULL, depot=depot)
    assert (places.ids, places.depots, places.find(depot)) == (("N", "A", "B"), 1, 0)
    assert "'South'" in places.notes[0]


@pytest.mark.parametrize("depot", ["46.5,11.25", "46°30'N 11°15'E", "11.25E, 46.5N", [46.5, 11.25]])
def test_a_depot_by_position(load, depot):
    places = load(FULL, depot=depot)
    assert (places.ids[0], list(places.lonlat[0])) == ("depot", [11.25, 46.5])


def test_depots_of_a_fleet(load):
    places = load(FULL, fleet=["B", "46,11", "S"])
    assert (places.ids, places.depots) == (("N", "S", "B", "depot", "A"), 4)
    assert [places.find(depot) for depot in ("B", "46,11", "South")] == [2, 3, 1]


def test_a_warehouse_is_a_depot_by_role_but_not_by_type(load):
    rows = ",lat,lon\nMain depot,46,11\nwarehouse,46,11\ndepot,46,11\nnon-depot,46,11\n"
    assert [load(column + rows, demand=1).depots for column in ("role", "type")] == [3, 1]


def test_default_demand_fills_blanks(load):
    assert list(load(START + "A,46,11,\nB,46,11,3\n", demand=7, demand_factor=2).demand) == [0, 14, 6]


def test_a_row_with_no_position_and_no_demand_is_reported(load):
    places = load("id,name,lat,lon\ndepot,,46,11\nX,National average,,\nA,,46,11\n", demand=1)
    assert places.ids == ("depot", "A")
    assert "'National average' (row 3)" in places.notes[0]


def test_codes_that_repeat_are_no_ids(load):
    assert load("pcode,name,lat,lon\nX1,Depot,46,11\nX1,A,46,11\n", demand=1).ids == ("1", "2")


def test_ambiguous_thousands(load):
    by_commas = load(START + 'A,46.5,11.5,"1,500"\n')
    assert by_commas.demand[1] == 1500
    assert "'1,500' is ambiguous, and was read as 1500" in by_commas.notes[0]
    by_semicolons = START.replace(",", ";") + "A;46.5;11.5;1,500\n"
    with pytest.raises(InputError, match=r"row 3.*'1,500' is ambiguous.*set decimal"):
        load(by_semicolons)
    assert [load(by_semicolons, decimal=mark).demand[1] for mark in ".,"] == [1500, 1.5]


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (START + "A,46,11,-5", {}, "row 3, column 'demand': the demand '-5' is negative"),
        (START + "A,46,11,NaN", {}, "row 3, column 'demand': 'NaN' is not a number"),
        (START + "A,46,11,", {}, "row 3: the demand in 'demand' is empty"),
        (START + "A,NaN,11,1", {}, "row 3: 'NaN' in 'lat' is not a coordinate"),
        (START + "A,46,,1", {}, "row 3: the longitude is empty"),
        (START + "A,46,11,1\nB,46123,11,1", {}, "row 4: latitude 46123.* is not on Earth"),
        (START + "A,95,11,1", {}, "row 3: the latitude 95 is not on Earth"),
        (FULL.replace("DEPOT", "depto"), {}, "row 5: the role 'depto' is unknown"),
        (START + "A,95,120,1", {}, "row 3: latitude 95.* is not on Earth"),
        (START + "A,46,11,1\nA,46,11,1", {}, "row 4: the id 'A' is a duplicate of row 3"),
        (START + ",46,11,1", {}, "row 3: the id in 'id' is empty"),
        (START + "A,46,11,1,500", {}, "row 3 has more cells"),
        (START + '"A,46.5,11.5,1\nB",46.5,11.5,1', {}, "row 3: a quote opens"),
        ("id,lat,demand\nA,46,1", {}, "no column of longitudes"),
        ("id,lat,lon,demand\nA,46,11,1", {}, "marks no depot"),
        ("id,lat,lon,People\ndepot,46,11,1", {}, '(?s)no column of demand.*demand_column = "People"'),
        ("id,lat,lon,demand,demand\ndepot,46,11,1,2", {}, "could mean the same"),
        ("A,46.5,11.5,3\nB,46.5,11.5,3", {}, "is data, not a header"),
        ("id,lat,lon,demand\n", {}, "lists no sites"),
        ("", {}, "is empty"),
        (START, {"demand_column": "demnd"}, "Did you mean 'demand'"),
        (FULL, {"depot": "Souht"}, "Did you mean 'South'"),
        (FULL, {"depot": "Camp"}, "fits several places.*'A', 'B'"),
        (FULL.replace(",3,", ",0,"), {}, "priority '0' is not above 0"),
    ],
    ids=range(24),
)
def test_bad_lists(load, text, options, message):
    with pytest.raises(InputError, match=message) as caught:
        load(text, **options)
    assert "s.csv" in str(caught.value)


def test_limit_on_sites(load, monkeypatch):
    monkeypatch.setattr(limits, "MAX_SITES", 3)
    with pytest.raises(InputError, match="4 sites is over the limit of 3"):
        load(FULL)


CELLS = ["", "A", "depot", "Total", "1", "46.5", "1,500", "-1", "95", "1e308", "nan", "27°N", "1.5 2.5", '"', "#a", "é"]


@settings(max_examples=150)
@given(
    st.lists(st.lists(st.sampled_from(CELLS), max_size=5), max_size=4), st.sampled_from([START, FULL, "gps,id\n", ""])
)
def test_any_cells_give_sound_places_or_a_message(tmp_path_factory, rows, start):
    path = write(tmp_path_factory.getbasetemp(), "cells.csv", start + "\n".join(map(",".join, rows)))
    try:
        places = load_places(Settings(sites=path, demand=1, depot="1,2"))
    except InputError as error:
        assert "cells.csv" in str(error)
    else:
        assert len(set(places.ids)) == len(places.ids)
        assert (np.abs(places.lonlat) <= (180, 90)).all()
        assert (np.isfinite(places.demand) & (places.demand >= 0)).all()
