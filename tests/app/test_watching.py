"""A caller can follow a solve, and end it early."""

import threading

import pytest

import vrpi_geo
from tests.app.world import in_line


def test_each_improvement_is_a_better_plan():
    seen = []
    made = vrpi_geo.solve_matrix(vrpi_geo.generate_instance(sites=20), iterations=3000, on_improvement=seen.append)
    values = [found.value for found in seen]
    assert values == sorted(values, reverse=True)
    assert made.value <= values[-1]
    assert seen[0].plan().value == values[0]


def test_cancelling_keeps_the_best_plan_so_far():
    cancel = threading.Event()
    instance = vrpi_geo.generate_instance(sites=40)
    made = vrpi_geo.solve_matrix(instance, time_limit=3600, on_improvement=lambda _: cancel.set(), cancel=cancel)
    assert {site.status for site in made.sites} == {"met"}
    assert any("interrupted" in warning for warning in made.warnings)


def test_a_cancel_is_named_as_the_reason_for_no_comparison():
    cancel = threading.Event()
    cancel.set()
    made = vrpi_geo.solve_matrix(vrpi_geo.generate_instance(sites=40), compare=True, cancel=cancel)
    assert "There is no risk-blind plan to compare with: solving was stopped early." in made.warnings


@pytest.mark.parametrize(("keyword", "fix"), [("cancel", "threading.Event"), ("on_improvement", "a function")])
def test_what_cannot_watch_or_cancel_is_refused(keyword, fix):
    with pytest.raises(vrpi_geo.InputError, match=f"{keyword} is True. Give .*{fix}"):
        vrpi_geo.solve_matrix(vrpi_geo.generate_instance(sites=3), **{keyword: True})


def test_an_improvement_on_roads_has_its_ways(tmp_path):
    seen = []
    vrpi_geo.plan(in_line(tmp_path), capacity=100, suggest_safer=False, on_improvement=seen.append)
    assert seen[-1].plan().routes[0].stops[0].way
