"""Tiny road scenarios whose answers follow from arithmetic: km within 0.5 %, reach within 0.002."""

import json
import math
from pathlib import Path

import pytest

import vrpi_geo

CASES = sorted((Path(__file__).parents[1] / "data" / "cases").iterdir())


def test_there_are_twenty():
    assert len(CASES) == 20


@pytest.mark.parametrize("case", CASES, ids=lambda case: case.name)
def test_case(case):
    expected = json.loads((case / "expected.json").read_text(encoding="utf-8"))
    plan = vrpi_geo.plan(case / "scenario.toml")

    assert plan.objective == expected["objective"]
    assert plan.travel_cost == pytest.approx(expected["travel_cost"], rel=0.005)
    assert [site.id for site in plan.sites if site.status == "unreachable"] == expected["unreachable"]
    stops = [stop for route in plan.routes for stop in route.stops]
    assert {stop.site for stop in stops} == set(expected["reach"])
    for stop in stops:
        assert stop.reach == pytest.approx(expected["reach"][stop.site], abs=0.002)
    if "expected_delivered" in expected:
        assert plan.expected_delivered == pytest.approx(expected["expected_delivered"], rel=0.005)
    assert all(site.reason for site in plan.sites if site.status != "met")

    for route in plan.routes:
        sections = [section for stop in route.stops for section in stop.way] + route.way_home
        assert sum(section.km for section in sections) == pytest.approx(route.km)
        assert sections[0].path[0] == sections[-1].path[-1]
        for number, stop in enumerate(route.stops):
            passed = [1 - passage.probability for passage in route.zones if passage.before_stop <= number]
            assert math.prod(passed) == pytest.approx(stop.reach)
        assert math.prod(1 - passage.probability for passage in route.zones) == pytest.approx(route.survival)
    assert {passage.zone for route in plan.routes for passage in route.zones} == {zone.id for zone in plan.zones}
