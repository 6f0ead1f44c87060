"""Scenario files and options, and what is said about their faults."""

from pathlib import Path

import pytest

from vrpi_geo import InputError
from vrpi_geo.planning.configure import configure


@pytest.fixture
def settings(tmp_path):
    def read(text, encoding="utf-8", **options):
        (tmp_path / "scenario.toml").write_bytes(text.encode(encoding))
        return configure(tmp_path / "scenario.toml", options)

    return read


def test_paths_start_at_the_scenario_and_options_at_the_working_folder(settings, tmp_path):
    read = settings('roads = "a.pbf"\nout = "o"\n[[risk]]\nfile = "b/c.tif"', sites="d.csv")
    assert (read.roads, read.out, read.risk[0].file) == (tmp_path / "a.pbf", tmp_path / "o", tmp_path / "b/c.tif")
    assert read.sites == Path("d.csv")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_scenario_saved_on_windows(settings, tmp_path, encoding):
    read = settings("name = \"Türkoğlu\"\r\nsites = 'data\\camps.csv'\r\n", encoding)
    assert (read.name, read.sites) == ("Türkoğlu", tmp_path / "data" / "camps.csv")


def test_the_option_wins(settings):
    read = settings(
        'vehicles = 2\ncapacity = 5\nroads = "a.pbf"\ncompare = true', vehicles="3", place="X", compare=False
    )
    assert (read.vehicles, read.capacity, read.roads, read.place, read.compare) == (3, 5, None, "X", False)


def test_options_for_trucks_win_over_tables_and_back(settings):
    one, other = "[[fleet]]\nvehicles = 2\ncapacity = 5\nfixed_cost = 7\n", "[[fleet]]\ncapacity = 9\n"
    (table,) = settings(one, vehicles="3").fleet
    assert (table.vehicles, table.capacity, table.fixed_cost) == (3, 5, 7)
    assert settings(one + other, vehicles="3", capacity="4").fleet == ()
    with pytest.raises(InputError, match="twice"):
        settings(one + other, vehicles="3")
    read = settings("vehicles = 2\ncapacity = 5", fleet=["name=big truck, capacity=9,depot=-1.5,30.2,fixed-cost=3"])
    (table,) = read.fleet
    assert (read.capacity, table.name, table.depot, table.fixed_cost) == (None, "big truck", "-1.5,30.2", 3)


def test_risk_options_add_layers_and_amend_those_of_the_same_file(settings, tmp_path):
    text = '[[risk]]\nfile = "a.kml"\nradius = 9\nprobability = 0.1\n[[risk]]\nfile = "b.kml"'
    layers = settings(text, risk=[f"{tmp_path / 'a.kml'}=0.3", "day=2/c.kml", "x=y.kml=1"]).risk
    assert [(layer.file.name, layer.probability) for layer in layers] == [
        ("a.kml", 0.3),
        ("b.kml", None),
        ("c.kml", None),
        ("x=y.kml", 1),
    ]
    assert layers[0].radius == 9


def test_other_forms_of_a_value(settings):
    read = settings("depot = [-1.5, 30.25]\n[fleet]\ncapacity = 4", bbox="-2, 1,3 4")
    assert (read.depot, read.bbox, read.fleet[0].capacity) == ("-1.5000000,30.2500000", (-2, 1, 3, 4), 4)
    assert settings("depot = 7").depot == "7"


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("vehicels = 3", ["vehicels", "Did you mean vehicles?"]),
        ("trucks = 3", ["Did you mean vehicles?"]),
        ("Time-Limit = 3", ["Did you mean time_limit?"]),
        ('[[risk]]\nfile = "a"\nprobabilty = 1', ["[[risk]] table 1", "Did you mean probability?"]),
        ("[[fleet]]\ncapacity = 1\n[[fleet]]\ncapacity = 1\nfixedcost = 1", ["table 2", "Did you mean fixed_cost?"]),
        ('[[risk]]\nfile = "a"\nvehicles = 3', ["vehicles", "above the first table"]),
        ("probability = 0.3", ["belongs in a [[risk]] table"]),
        ("[solver]\nseed = 3", ["Remove the line [solver]"]),
        ('[sites]\nfile = "a"', ["sites", "no [heading]"]),
        ("[[fleet]]\nvehicles = 2", ["[[fleet]] table 1, capacity", "missing"]),
        ("min_reliability = 30", ["min_reliability = 30", "percentage", "0.3"]),
        ("capacity = 0", ["capacity = 0", "greater than 0"]),
        ("capacity = nan", ["capacity"]),
        ('capacity = "1,500"', ["'1,500'", "thousands"]),
        ("vehicles = 2.5", ["2.5", "whole number"]),
        ("vehicles = true", ["vehicles", "number"]),
        ('objective = "fulfilment"', ["Did you mean fulfillment?"]),
        ("bbox = [1, 2, 3]", ["west, south, east, north"]),
        ('roads = "a"\nplace = "b"', ["roads and place"]),
        ("capacity = 3\n[[fleet]]\ncapacity = 4", ["twice"]),
        ('sites = "data\\new.csv"', ["sites", "backslash"]),
        ('sites = "C:\\Users\\me.csv"', ["single quotes"]),
        ('sites = ""', ["sites", "empty"]),
        ('sites = "https://example.org/a.csv"', ["Download"]),
        ("loss_cost = 1e30", ["loss_cost", "at most"]),
        ("vehicles = 9999999999999", ["vehicles"]),
        ('min_reliability = "30 %"', ["percentage"]),
        ("speeds = { track = -3 }", ["speeds.track = -3"]),
        ('fleet = "big"', ["KEY=VALUE"]),
        ("risk = 3", ["[[risk]] table 1"]),
        ("fleet = 3", ["[[fleet]] table 1"]),
    ],
)
def test_a_fault_names_the_file_the_key_and_the_fix(settings, text, words):
    with pytest.raises(InputError) as raised:
        settings(text)
    for word in ["scenario.toml", *words]:
        assert word in str(raised.value)


def test_a_bad_option_is_not_blamed_on_the_file(settings):
    with pytest.raises(InputError, match=r"^seed = '-1'"):
        settings("seed = 1", seed="-1")
    with pytest.raises(InputError, match=r"^roads and place"):
        settings("seed = 1", roads="a", place="b")
    assert settings("seed = -1", seed="1").seed == 1


def test_a_site_list_in_place_of_the_scenario(run):
    done = run("plan", "sites.csv")
    assert (done.code, "Give it as --sites" in done.err) == (2, True)
