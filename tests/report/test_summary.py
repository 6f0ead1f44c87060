import pytest

from tests.report.village import village_plan
from vrpi_geo.report.findings import zones_entered
from vrpi_geo.report.summary import summary
from vrpi_geo.report.text import amount, duration, percent, table


def site(id, demand=10, expected=10, status="met", **keys):
    return {"id": id, "demand": demand, "expected": expected, "status": status, **keys}


@pytest.mark.parametrize(
    "words",
    [
        "60 expected, for a demand of 120",
        "2 met, 1 short, 1 unreachable",
        "2 used, loaded with 68",
        "36 min and 15.6 km",
        "more than 5.3 % better",
        "Flood touches 0.668 km of road",
        "closes 0.44 km: Farm Track",
        "Camp gets 32 of 80: too few trucks",
        "Farm gets 0 of 12: cut off by a slide",
        "reachable site is 40 %",
        "--objective fair",
        "Truck 2 is new.",
        "Mind the ford.",
    ],
)
def test_the_summary_says(words):
    assert words in summary(village_plan())


def test_the_risk_blind_plan_stands_beside_the_plan():
    rows = [line.split() for line in summary(village_plan()).splitlines()]
    assert ["Expected", "delivery", "60", "42"] in rows
    assert ["Travel", "36", "min", "20", "min"] in rows


def test_fair_is_not_mentioned_where_shares_are_level():
    sites = [site("school", 20, status="short"), site("camp", 20, status="short")]
    text = summary(village_plan(routes=[], risk_blind=None, sites=sites))
    assert "is 50 %" in text
    assert "fair" not in text


def test_long_lists_are_capped_and_counted():
    text = summary(
        village_plan(
            routes=[], risk_blind=None, sites=[site(f"s{number}", expected=0, status="short") for number in range(500)]
        )
    )
    assert "and 492 more" in text
    assert "500 reachable sites get nothing" in text
    assert len(text.splitlines()) < 45


def test_optimal_is_said_only_when_it_is():
    assert "proven optimal" in summary(village_plan(status="optimal"))
    assert "optimal" not in summary(village_plan(bound=None))


def test_no_control_character_reaches_the_terminal():
    text = summary(village_plan(name="a\x1b[2J\x07\r\nb\x9b\u202ec\0"))
    assert "a [2J   b  c" in text
    assert all(character.isprintable() for character in text.replace("\n", ""))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (amount(1221.4), "1,221"),
        (amount(26.3158), "26.3"),
        (amount(0.00123), "0.00123"),
        (amount(1e9), "1,000,000,000"),
        (amount(99.96), "100"),
        (percent(0.996), "99.6 %"),
        (percent(0.99999), "over 99.9 %"),
        (percent(1 - 1e-12), "100 %"),
        (percent(0.0004), "under 0.1 %"),
        (duration(119.7), "2 h 00 min"),
    ],
)
def test_numbers_are_rounded_for_people(text, expected):
    assert text == expected


def test_tables_align_wide_characters_and_numbers():
    assert table(["Site", "Load"], [["東京", "5"], ["a", "120"]]) == ["Site  Load", "東京     5", "a      120"]


@pytest.mark.parametrize(("worst", "name"), [(0.2, "The ford"), (0.6, "Flood")])
def test_a_zone_goes_by_its_layer_where_a_truck_passes_only_its_edge(worst, name):
    plan = village_plan(zones=[{"id": "0", "name": "The ford", "layer": "Flood", "probability": worst}])
    assert zones_entered(plan, plan.routes[0], 1) == [(name, pytest.approx(0.2))]
