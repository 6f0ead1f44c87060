import pytest

from tests.report.village import village_plan, working_day
from vrpi_geo.report.summary import summary
from vrpi_geo.report.text import amount, duration, percent, table


def site(id, demand=10, expected=10, status="met", **keys):
    return {"id": id, "demand": demand, "expected": expected, "status": status, **keys}


@pytest.mark.parametrize(
    "words",
    [
        # The plan has no chances, as if release 1.0.0 had saved it. The camp is sent only half of its demand.
        "2 of 4 sites have at least a 95 % chance of getting their whole demand.",
        "1 site gets nothing.",
        "1 more site may get nothing, with a chance of 20 %.",
        "1 site is set aside and 1 site is short.",
        "The plan uses 2 trucks. On average 0.36 of them are stopped by a hazard.",
        "Truck 1 has the highest chance of being stopped: 36 %",
        "carry 68, for a demand of 120",
        "On average 88 % of the load arrives: 60.",
        "15.6 km, or 36 min",
        "more than 5.3 % better",
        "Flood affects 668 m of road",
        "closes 442 m: Farm Track",
        "Camp needs 80. It is sent 40. Its chance of getting nothing is 20 %. Too few trucks.",
        "Farm needs 12. It is cut off by a slide",
        "gets 40 % of its demand on average",
        "--objective fair",
        "Truck 2 is new.",
        "Mind the ford.",
    ],
)
def test_the_summary_says(words):
    assert words in summary(village_plan())


def test_the_risk_blind_plan_stands_beside_the_plan():
    rows = [line.split() for line in summary(village_plan()).splitlines()]
    assert ["Arrives", "on", "average", "60", "42"] in rows
    assert ["Travel", "36", "min", "20", "min"] in rows


def test_fair_is_not_mentioned_where_shares_are_level():
    sites = [site("school", 20, status="short"), site("camp", 20, status="short")]
    text = summary(village_plan(routes=[], risk_blind=None, sites=sites))
    assert "gets 50 %" in text
    assert "fair" not in text


def test_short_sites_that_may_get_nothing_come_first_and_a_common_reason_stands_once():
    keys = {"expected": 5, "status": "short", "reason": "no stock", "chance": 0}
    sites = [site("dry", 20, chance_of_nothing=0, **keys), site("wet", 10, chance_of_nothing=0.7, **keys)]
    text = summary(village_plan(routes=[], sites=sites))
    assert text.index("wet needs") < text.index("dry needs")
    assert text.count("No stock") == 1


def test_long_lists_are_capped_and_counted():
    text = summary(
        village_plan(
            routes=[], risk_blind=None, sites=[site(f"s{number}", expected=0, status="short") for number in range(500)]
        )
    )
    assert "and 494 more" in text
    assert "500 sites get nothing" in text
    assert len(text.splitlines()) < 45


def test_optimal_is_said_only_when_it_is():
    assert "proven optimal" in summary(village_plan(status="optimal"))
    assert "optimal" not in summary(village_plan(bound=None))


def test_a_proof_under_fair_is_said_to_cover_the_lowest_share_alone():
    text = summary(village_plan(status="optimal", objective="fair", value=0.5, bound=0.5))
    assert "The lowest share is proven optimal" in text
    assert "This plan is proven" not in text


@pytest.mark.parametrize(
    "words",
    [
        "1 of 4 sites has at least a 95 % chance",
        "2 more sites may get nothing, with a chance of 20 %.",
        "The plan uses 2 trucks on 3 trips.",
        "carry 108 kg, for a demand of 80 kg",
        "includes 1 backup",
        "runs from 07:00 to 10:00",
        "Farm needs 12 l of water. It is cut off by a slide",
        "plan again with --max-risk 0.25",
        "Sites set aside 1 2 Trucks used 2 1 Trucks stopped on average 0.72 0.00 Load sent (kg) 108 28",
        "The safer plan also sets aside Camp.",
        # One draw of the flood holds for all trucks. It stops the backup too, and the clinic's truck on its first trip.
        "Camp 80 % 20 % Clinic 80 % 20 %",
        "big 36 % Flood",
        "water (l) 50 58 47.1 tents 3 5 3.84",
    ],
)
def test_the_summary_of_a_working_day_says(words):
    assert words in " ".join(summary(working_day()).split())


def test_decisions_come_first_and_the_solver_last():
    text = summary(working_day())
    starts = [text.index(words) for words in ("whole demand", "are stopped", "safer plan", "Hazards", "Objective")]
    assert starts == sorted(starts)
    assert text.split("\n\n")[-1].startswith("Solver")


def test_demand_that_is_met_on_average_is_not_called_sure():
    plan = village_plan()
    camp = plan.sites[1].model_copy(update={"demand": 32, "status": "met", "reason": None})
    text = summary(village_plan(sites=[plan.sites[0], camp, plan.sites[2]]))
    assert "2 of 3 sites have at least" in text
    assert "Camp 80 % 20 %" in " ".join(text.split())


def test_a_site_is_judged_by_its_own_service_level():
    sites = [site(id, chance=0.85, chance_of_nothing=0.15, service_level=0.8) for id in "ab"]
    assert "2 of 2 sites have at least an 80 % chance" in summary(village_plan(routes=[], sites=sites))
    sites[1] |= {"service_level": 0.9, "status": "short", "reason": "every way passes the ford"}
    text = summary(village_plan(routes=[], sites=sites))
    assert "1 of 2 sites has at least the chance that was asked for" in text
    assert "lowest share" not in text


@pytest.mark.parametrize("status", ["optimal", "feasible"])
def test_a_lowest_share_never_stands_without_the_sites_that_are_set_aside(status):
    sites = [site("a"), site("b", expected=0, status="unreachable"), site("c", expected=0, status="unreachable")]
    text = summary(village_plan(routes=[], sites=sites, objective="fair", value=1, bound=1, status=status))
    blocks = [block for block in text.split("\n\n") if "lowest share" in block]
    assert blocks and all("2 sites that are set aside" in block for block in blocks)


@pytest.mark.parametrize(("bound", "words"), [(96, "more than 4 % cheaper"), (50, "Not known"), (None, "Not known")])
def test_a_weak_bound_is_not_given_as_the_quality(bound, words):
    text = summary(village_plan(objective="cost", value=100, bound=bound))
    assert words in text
    assert "50 %" not in text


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
    assert table(["Truck"], [["10t 1"], ["3.5t 12"]]) == ["Truck", "10t 1", "3.5t 12"]
