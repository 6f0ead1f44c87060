"""Making the plans of a frontier."""

from concurrent.futures import Executor
from os import PathLike
from pathlib import Path
from typing import Any

from pydantic import Field

from vrpi_geo.analysis.frontier.exploring import Made, explore
from vrpi_geo.analysis.frontier.result import FILES, Frontier
from vrpi_geo.analysis.frontier.selection import safest, thinned
from vrpi_geo.analysis.results import checked
from vrpi_geo.analysis.sweeps.sweep import sweeping
from vrpi_geo.errors import InputError, VrpiError
from vrpi_geo.planning.plan import Plan
from vrpi_geo.planning.prepared import Prepared
from vrpi_geo.planning.scenario import Scenario, prepare
from vrpi_geo.report import findings
from vrpi_geo.report.publishing import check_writable
from vrpi_geo.report.text import count
from vrpi_geo.report.tiles import tile_source
from vrpi_geo.settings.base import Group


class _Options(Group):
    points: int = Field(ge=2, le=100)


def frontier(
    scenario: Scenario | str | PathLike[str] | None = None,
    /,
    *,
    points: int = 6,
    executor: Executor | None = None,
    scheduler: str | None = None,
    **settings: Any,
) -> Frontier:
    """Plan with several values of ``loss_cost`` and ``max_risk``, to see what safety costs.

    Args:
        scenario: A Scenario, a scenario file or its folder.
        points: The most plans to give, from 2 to 100.
        executor: Where the runs go. The default is ``workers`` local processes.
        scheduler: The address of a Dask cluster for the runs, in place of ``executor``.
        settings: The keywords of :func:`plan`. Files are written, and finished runs saved, only with ``out``.

    Returns:
        The plans, the cheapest first. None of them is worse than another in every way. ``points`` has their
        figures, with costs in ``unit`` (minutes or km) and deliveries as weights in the units of ``capacity``.

    Raises:
        InputError: For bad input.
        NoPlanError: Where no run has a plan for the objective that was asked for.

    >>> found = frontier(generate_scenario("town", sites=2, edges=300), points=2, workers=1)
    >>> found.plans[0].travel_cost <= found.plans[-1].travel_cost
    True
    """
    wanted = checked(_Options, points=points).points
    out = Path(folder).expanduser() if (folder := settings.pop("out", None)) else None
    if not isinstance(scenario, Scenario):
        scenario = Scenario(scenario, **settings)
    elif settings:
        raise InputError(f"A Scenario has its settings already. Give {', '.join(settings)} when you make it.")
    tile_source(scenario.settings.tiles)
    if out:
        check_writable(out, FILES)
    prepared = prepare(scenario, whole=True)
    with sweeping(prepared, executor, scheduler, out) as sweep:
        made, found = explore(sweep, prepared, wanted)
    if not found:
        error = sweep.failures[0][1]
        raise error if isinstance(error, VrpiError) else VrpiError(f"Every run failed. {sweep.warnings()[0]}")
    found = [found[number] for number in thinned([each.point for each in found], wanted)]
    name, best = findings.title(found[0].plan), safest([each.point for each in found])
    result = Frontier(
        name=name,
        unit="minutes" if prepared.settings.cost == "time" else "km",
        points=[
            each.point.model_copy(update={"folder": f"plan-{number + 1}", "safest": number == best})
            for number, each in enumerate(found)
        ],
        warnings=[*sweep.warnings(), *_fruitless_runs(made, len(found), wanted)],
    )
    result._plans = [
        _completed(each.plan, prepared, f"{name} (plan {number} of {len(found)})")
        for number, each in enumerate(found, 1)
    ]
    if out:
        result.save(out)
    return result


def _fruitless_runs(made: list[Made], shown: int, wanted: int) -> list[str]:
    """Why there are fewer plans than runs."""
    lines = []
    if shown < min(wanted, len(made)):
        lines.append(f"{count(len(made), 'run')} gave {count(shown, 'plan')}. The others were the same, or worse.")
    if too_low := [each.run.max_risk for each in made if each.run.max_risk is not None and not each.point.trucks]:
        lines.append(f"With max_risk = {max(too_low):g} no truck could leave: every trip is riskier than that.")
    return lines


def _completed(plan: Plan, prepared: Prepared, name: str) -> Plan:
    """A worker's plan with its roads, and with the settings and inputs that would make it again."""
    changes = {key: value for key, value in plan.settings.items() if key != "epsilon" or plan.objective != "cost"}
    own = prepared.with_settings(**changes, compare=False)
    plan = plan.model_copy(update={**own.provenance, "name": name})
    plan._terrain = prepared.terrain
    return plan._made_from(own.problem) if own.settings.export_legs else plan
