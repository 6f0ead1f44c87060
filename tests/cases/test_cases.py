"""Tiny road scenarios whose answers follow from arithmetic, which each scenario's first line explains.

Figures must agree within 0.5 %, or within 0.002 where they are at most 1.
"""

import json
import math
from collections import defaultdict
from pathlib import Path

import pytest

import vrpi_geo
from vrpi_geo.record.plan import by_vehicle

DATA = Path(__file__).parents[1] / "data"
FOLDERS = {"cases": 20, "reports": 29, "day": 18, "safe": 12}
CASES = [path.parent for folder in FOLDERS for path in sorted((DATA / folder).rglob("expected.json"))]


def observed(plan):
    """Everything that an ``expected.json`` can ask about."""
    drops = [(route, stop) for route in plan.routes for stop in route.stops if stop.load]
    at_site = defaultdict(list)
    for route, stop in drops:
        at_site[stop.site].append((route, stop))
    of_sites = {"reason_contains": "reason"} | {key: key for key in ("status", "demand", "snap", "chance")}
    return {
        **{key: getattr(plan, key) for key in ("objective", "travel_cost", "expected_delivered")},
        **{key: {site.id: getattr(site, name) for site in plan.sites} for key, name in of_sites.items()},
        "chance_of_nothing": {site.id: site.chance_of_nothing for site in plan.sites},
        "unreachable": [site.id for site in plan.sites if site.status == "unreachable"],
        "site_names": [site.name for site in plan.sites],
        "total_demand": math.fsum(site.demand for site in plan.sites),
        "warning_contains": "\n".join(plan.warnings),
        "trucks": len(by_vehicle(plan.routes)),
        "trips": len(plan.routes),
        "stops": len(drops),
        "order": [stop.site for _, stop in drops],
        "departures": sorted(route.departure for route in plan.routes),
        "depots_used": sorted({route.depot for route in plan.routes}),
        "reach": {site: max(stop.reach for _, stop in calls) for site, calls in at_site.items()},
        "loaded": {site: math.fsum(stop.load for _, stop in calls) for site, calls in at_site.items()},
        "start": {site: min(stop.start for _, stop in calls) for site, calls in at_site.items()},
        "kinds": {site: sorted(route.vehicle_type for route, _ in calls) for site, calls in at_site.items()},
    }


def compare(key, got, wanted):
    if isinstance(wanted, dict):
        for site, value in wanted.items():
            compare(f"{site} {key}", got[site], value)
    elif isinstance(wanted, list):
        assert len(got) == len(wanted), f"{key} is {got}"
        for pair in zip(got, wanted, strict=True):
            compare(key, *pair)
    elif isinstance(wanted, str):
        assert wanted.lower() in got.lower() if key.endswith("_contains") else got == wanted, key
    else:
        assert got == pytest.approx(wanted, abs=0.002 if wanted <= 1 else 0.005 * wanted), key


def check_the_ways(plan):
    """The drawn ways, the zones and the reaches must all tell the same story."""
    for day in by_vehicle(plan.routes).values():
        started = 1.0
        for route in day:
            sections = [section for stop in route.stops for section in stop.way] + route.way_home
            assert sum(section.km for section in sections) == pytest.approx(route.km)
            assert not sections or sections[0].path[0] == sections[-1].path[-1]
            for number, stop in enumerate(route.stops):
                passed = [1 - passage.probability for passage in route.zones if passage.before_stop <= number]
                assert started * math.prod(passed) == pytest.approx(stop.reach)
            started *= math.prod(1 - passage.probability for passage in route.zones)
            assert started == pytest.approx(route.survival)
    assert {passage.zone for route in plan.routes for passage in route.zones} == {zone.id for zone in plan.zones}


def test_every_case_is_found():
    assert {folder: sum(case.is_relative_to(DATA / folder) for case in CASES) for folder in FOLDERS} == FOLDERS


@pytest.mark.parametrize("case", CASES, ids=lambda case: case.relative_to(DATA).as_posix())
def test_case(case):
    expected = json.loads((case / "expected.json").read_text(encoding="utf-8"))
    may_refuse = expected.pop("or_refused_naming", None)
    try:
        plan = vrpi_geo.plan(case / "scenario.toml", iterations=2000, workers=1, suggest_safer=False)
    except vrpi_geo.InputError as error:
        if may_refuse and may_refuse in str(error):
            return
        raise
    found = observed(plan)
    for key, wanted in expected.items():
        compare(key, found[key], wanted)
    assert all(site.reason for site in plan.sites if site.status != "met")
    check_the_ways(plan)
