"""What safety costs: plans from the cheapest to the safest, found by putting ever higher prices on risk."""

import math
from collections.abc import Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, replace
from itertools import pairwise
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
from pydantic import Field

from vrpi_geo.analysis.frontier_result import FILES, Frontier, Point
from vrpi_geo.analysis.results import checked
from vrpi_geo.analysis.sweep import Sweep, sweeping
from vrpi_geo.errors import InputError, VrpiError
from vrpi_geo.model import Instance
from vrpi_geo.planning.plan import Plan
from vrpi_geo.planning.prepared import Prepared
from vrpi_geo.planning.scenario import Scenario, prepare
from vrpi_geo.reduction.paths import DEFAULT_LOSS_COST
from vrpi_geo.report import findings
from vrpi_geo.report.publishing import check_writable
from vrpi_geo.report.text import amount, count
from vrpi_geo.report.tiles import tile_source
from vrpi_geo.settings.base import Group

LOWEST_PRICE, HIGHEST_PRICE = 1 / 30, 100
"""Of the first runs, as multiples of the default loss cost."""
ALIKE = 0.001
"""Figures that differ by less than this share are taken to be equal."""


class _Options(Group):
    points: int = Field(ge=2, le=100)


@dataclass(frozen=True)
class Priced:
    """One run. Under shortage a higher loss cost alone changes little, so the cheap end also weighs cost more."""

    loss_cost: float
    own: bool = False
    """Whether this is the scenario as it stands."""

    @property
    def title(self) -> str:
        return f"loss_cost = {amount(self.loss_cost)}"

    def __call__(self, prepared: Prepared) -> str:
        if self.own:
            return prepared.plan().model_dump_json()
        prepared = prepared.with_settings(loss_cost=self.loss_cost, epsilon=None)
        problem, share = prepared.problem, self.loss_cost / DEFAULT_LOSS_COST[prepared.settings.cost]
        if share < 1:
            epsilon = max(problem.instance.epsilon, 0.9 / (1 + 50 * share) * _break_even(problem.instance))
            prepared = replace(prepared, profiles=problem.profiles).with_settings(epsilon=epsilon)
        return prepared.plan().model_dump_json()


def frontier(
    scenario: Scenario | str | PathLike[str] | None = None,
    /,
    *,
    points: int = 6,
    executor: Executor | None = None,
    scheduler: str | None = None,
    **settings: Any,
) -> Frontier:
    """Up to ``points`` plans from the cheapest to the safest, of which none is beaten on every count by another.

    It takes a Scenario, or what :func:`plan` takes. The runs go to ``executor``, or to the Dask cluster at the address
    ``scheduler``, or else to ``workers`` local processes. Files are written, and finished runs saved, only with the
    keyword ``out``.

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
        found, runs = _explore(sweep, prepared, wanted)
    if not found:
        error = sweep.failures[0][1]
        raise error if isinstance(error, VrpiError) else VrpiError(f"Every run failed. {sweep.warnings()[0]}")
    warnings, runs = sweep.warnings(), runs - len(sweep.failures)
    if len(found) < min(wanted, runs):
        warnings.append(f"{count(runs, 'run')} gave {count(len(found), 'plan')}: the others were the same, or beaten.")
    name = findings.title(found[0][1])
    result = Frontier(
        name=name,
        unit="minutes" if prepared.settings.cost == "time" else "km",
        points=[point.model_copy(update={"folder": f"plan-{number}"}) for number, (point, _) in enumerate(found, 1)],
        warnings=warnings,
    )
    result._plans = [
        _completed(plan, prepared, f"{name} (plan {number} of {len(found)})")
        for number, (_, plan) in enumerate(found, 1)
    ]
    if out:
        result.save(out)
    return result


def unbeaten(points: Sequence[Point]) -> list[int]:
    """The points that no other matches on every count, the cheapest first. Of equals, the first is kept."""
    fair = any(point.objective == "fair" for point in points)
    figures = [np.array([p.cost, p.trucks_stopped, -p.delivered, -p.lowest_share * fair]) for p in points]

    def matches(one: int, other: int) -> bool:
        return bool(np.all(figures[one] <= figures[other] + ALIKE * np.abs(figures[other]) + 1e-9))

    kept: list[int] = []
    for new in range(len(points)):
        if not any(matches(old, new) for old in kept):
            kept = [*(old for old in kept if not matches(new, old)), new]
    return sorted(kept, key=lambda number: points[number].cost)


def _explore(sweep: Sweep, prepared: Prepared, wanted: int) -> tuple[list[tuple[Point, Plan]], int]:
    """A spread of prices, and then prices between neighbours while plans are lacking: at most twice as many runs."""
    default = DEFAULT_LOSS_COST[prepared.settings.cost]
    own = prepared.problem.profiles.rules.loss_cost
    between = (default * np.geomspace(LOWEST_PRICE, HIGHEST_PRICE, wanted - 1))[:-1].tolist()
    if between:
        between.remove(min(between, key=lambda price: abs(math.log(price / (own or 1e-9)))))
    runs = [Priced(price) for price in (0.0, *map(_rounded, between), max(default * HIGHEST_PRICE, 2 * own))]
    runs = [Priced(own, own=True), *runs] if wanted > 2 else runs
    tried: list[float] = []
    made: list[tuple[Point, Plan]] = []
    while runs:
        tried += [run.loss_cost for run in runs]
        for run, result in zip(runs, sweep.results(runs), strict=True):
            if result:
                plan = Plan.model_validate_json(result)
                made.append((_point(plan, run, prepared), plan))
        found = [made[number] for number in unbeaten([point for point, _ in made])]
        gaps = sorted(pairwise(found), key=lambda pair: pair[0][0].cost - pair[1][0].cost)
        prices = dict.fromkeys(price for gap in gaps if (price := _price_between(*gap, tried, default)))
        runs = [Priced(price) for price in prices][: min(wanted - len(found), 2 * wanted - len(tried))]
    return found, len(tried)


def _price_between(cheap: tuple[Point, Plan], safe: tuple[Point, Plan], tried: list[float], default: float) -> float:
    """The price at which two plans tie, where any between them wins; under shortage, the middle. 0 if it was tried."""
    hazards = [sum(-math.log(max(trip.survival or 0, 1e-9)) for trip in plan.routes) for _, plan in (cheap, safe)]
    if cheap[0].objective == safe[0].objective == "cost" and hazards[0] > hazards[1]:
        price = (safe[0].cost - cheap[0].cost) / (hazards[0] - hazards[1])
    else:
        price = math.sqrt(math.prod(max(point.loss_cost, default / 300) for point, _ in (cheap, safe)))
    return 0.0 if any(math.isclose(price, other, rel_tol=0.01) for other in tried) else _rounded(price)


def _rounded(price: float) -> float:
    return float(f"{price:.3g}")


def _break_even(instance: Instance) -> float:
    """The ε at which the cheapest trip to the median site, and to it alone, only just pays."""
    legs, wanted, worth = instance.legs, instance.wanted("cost"), []
    for site in np.flatnonzero(wanted).tolist():
        trips = [
            min(kind.capacity * legs.survival[there[0]], wanted[site]) / cost
            for kind in instance.fleet
            if (there := legs.between(kind.depot, site)) and (back := legs.between(site, kind.depot))
            if (cost := legs.cost[there[0]] + legs.cost[back[0]] + kind.fixed_cost) > 0
        ]
        worth += [max(trips) * instance.priority[site]] if trips else []
    return float(sorted(worth)[(len(worth) - 1) // 2]) if worth else 0.0


def _point(plan: Plan, run: Priced, prepared: Prepared) -> Point:
    whole = prepared.problem.whole
    fixed = {(kind.name, whole.ids[kind.depot], kind.capacity): kind.fixed_cost for kind in whole.fleet}
    served = [site for site in plan.sites if site.status != "unreachable"]
    return Point(
        **plan.model_dump(include={"objective", "status", "travel_cost", "trucks_stopped"}),
        loss_cost=run.loss_cost,
        own=run.own,
        cost=plan.travel_cost + sum(fixed[trip.vehicle_type, trip.depot, trip.capacity or 0] for trip in plan.routes),
        delivered=sum(min(site.expected, site.demand + site.safety_stock) for site in plan.sites),
        lowest_share=min(map(findings.share, served), default=1.0),
        lowest_reach=min((stop.reach for trip in plan.routes for stop in trip.stops), default=1.0),
        trucks=len(plan.routes),
        sites_met=sum(site.status == "met" for site in plan.sites),
    )


def _completed(plan: Plan, prepared: Prepared, name: str) -> Plan:
    """A worker's plan with its roads, and with the settings and inputs that would make it again."""
    changes = {key: value for key, value in plan.settings.items() if key != "epsilon" or plan.objective != "cost"}
    own = prepared.with_settings(**changes, compare=False)
    plan = plan.model_copy(update={**own.provenance, "name": name})
    plan._terrain = prepared.terrain
    return plan._made_from(own.problem) if own.settings.export_legs else plan
