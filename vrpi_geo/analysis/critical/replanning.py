"""Planning with and without one zone or road, in such a way that the luck of the search falls on both sides."""

import math
from dataclasses import dataclass, field

import numpy as np

from vrpi_geo.analysis.critical.clearing import Clearing, cleared
from vrpi_geo.analysis.critical.record import Effect
from vrpi_geo.analysis.critical.sides import Side
from vrpi_geo.model.solution import OPTIMALITY_GAP
from vrpi_geo.planning.prepared import Prepared
from vrpi_geo.solve.clock import Clock
from vrpi_geo.solve.driver import default_time_limit
from vrpi_geo.solve.search import Budget

TURNS = 2
"""How often each side searches on from the other's plan."""
TIME_SHARE = 0.5
"""By default, a run gets this share of the time for a fresh plan."""


@dataclass(frozen=True)
class Change:
    """One run: a clearing, or else the edges of a stretch that is lost."""

    title: str = field(compare=False)
    clearing: Clearing | None = None
    lost: tuple[int, ...] = ()

    def __call__(self, prepared: Prepared) -> str:
        plan, settings, risk = prepared.earlier, prepared.settings, prepared.terrain.risk
        assert plan is not None
        risk = cleared(risk, [self.clearing]) if self.clearing else risk.with_closed(np.array(self.lost))
        today = Side(prepared, plan)
        changed = Side(prepared.with_risk(risk), plan, today.instance.epsilon)
        better, worse = (changed, today) if self.clearing else (today, changed)
        today.adopt(plan.routes)
        changed.adopt(plan.routes)
        by_default = math.inf if settings.iterations else TIME_SHARE * default_time_limit(len(plan.sites))
        steps = (settings.iterations or math.inf) / (2 * TURNS)
        clock, start = Clock(settings.time_limit or by_default), plan.routes
        for left, side in zip(range(2 * TURNS, 0, -1), (better, worse) * TURNS, strict=True):
            side.improve(start, Budget(clock.part(1 / left), steps, repeatable=settings.iterations is not None))
            start = side.trips()
        # Whatever either side has found by luck, the other now gets too.
        worse.adopt(better.trips())
        better.adopt(worse.trips())
        return _difference(better, worse).model_dump_json()


def aims(objective: str) -> list[str]:
    """The figures of an Effect that decide between two plans under an objective, the most important first."""
    return ["lowest_share"] * (objective == "fair") + ["weighted_delivery", "cost"]


def _difference(better: Side, worse: Side) -> Effect:
    ours, theirs = better.figures(), worse.figures()
    gap = {
        key: 0.0 if math.isclose(ours[key], theirs[key], rel_tol=OPTIMALITY_GAP) else ours[key] - theirs[key]
        for key in ours
    }
    whole = better.problem.whole
    needy = {whole.ids[site] for site in np.flatnonzero(whole.needs(with_safety_stock=True).any(axis=1))}
    sites = [site for site in worse.problem.set_aside if site in needy and site not in better.problem.set_aside]
    if not sites and not any(gap[key] > 0 for key in aims(better.plan.objective)):
        gap = dict.fromkeys(gap, 0.0)
    return Effect.model_validate({"basis": "replanned", "sites": sites, **gap})
