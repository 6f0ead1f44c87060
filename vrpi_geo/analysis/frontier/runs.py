"""One run of a frontier, and its plan in figures."""

from dataclasses import dataclass, replace

import numpy as np

from vrpi_geo.analysis.frontier.record import Point
from vrpi_geo.analysis.results import delivered
from vrpi_geo.model import Instance
from vrpi_geo.planning.danger import Losses
from vrpi_geo.planning.prepared import Prepared
from vrpi_geo.record.plan import PlanRecord, by_vehicle
from vrpi_geo.reduction.paths import DEFAULT_LOSS_COST
from vrpi_geo.report import chances, findings
from vrpi_geo.report.text import amount


@dataclass(frozen=True)
class Variant:
    """The scenario with another price on risk, or with a tighter limit on it."""

    loss_cost: float
    own: bool = False
    """Whether this is the scenario as it stands."""
    max_risk: float | None = None
    """None keeps the scenario's own limit. Any other value changes nothing else."""

    @property
    def title(self) -> str:
        return f"loss_cost = {amount(self.loss_cost)}" if self.max_risk is None else f"max_risk = {self.max_risk:g}"

    def __call__(self, prepared: Prepared) -> str:
        if self.max_risk is not None:
            prepared = prepared.with_settings(max_risk=self.max_risk)
        elif not self.own:
            prepared = self._priced(prepared)
        return prepared.plan(for_drivers=True).model_dump_json()

    def _priced(self, prepared: Prepared) -> Prepared:
        """Under shortage a lower loss cost alone changes little, so the cheap end also weighs cost more."""
        prepared = prepared.with_settings(loss_cost=self.loss_cost, epsilon=None)
        share = self.loss_cost / DEFAULT_LOSS_COST[prepared.settings.cost]
        if share >= 1:
            return prepared
        problem = prepared.problem
        epsilon = max(problem.instance.epsilon, 0.9 / (1 + 50 * share) * _break_even(problem.instance))
        return replace(prepared, profiles=problem.profiles).with_settings(epsilon=epsilon)


def point_of(plan: PlanRecord, run: Variant, prepared: Prepared) -> Point:
    """The figures of the plan that a run made."""
    in_need, sent = chances.in_need(plan), findings.sent(plan)
    served = [site for site in plan.sites if site.status != "unreachable"]
    return Point(
        **plan.model_dump(include={"objective", "status", "travel_cost", "trucks_stopped"}),
        loss_cost=run.loss_cost,
        own=run.own,
        max_risk=prepared.settings.max_risk if run.max_risk is None else run.max_risk,
        cost=plan.travel_cost + _beyond_travel(plan, prepared.problem.whole),
        delivered=delivered(plan),
        lowest_share=min(map(findings.share, served), default=1.0),
        lowest_reach=min((stop.reach for trip in plan.routes for stop in trip.stops), default=1.0),
        riskiest_trip=max((trip.risk or 0.0 for trip in plan.routes), default=0.0),
        dangerous=Losses.of(plan).dangerous,
        trucks=len(by_vehicle(plan.routes)),
        sites_met=sum(site.status == "met" for site in plan.sites),
        left_out=[site.id for site in in_need if not sent.get(site.id)],
        set_aside=[site.id for site in in_need if site.status == "unreachable"],
    )


def _beyond_travel(plan: PlanRecord, instance: Instance) -> float:
    """What the trucks and the stops add to the plan's travel."""
    kinds = {(kind.name, kind.capacity): kind for kind in instance.fleet}
    added = 0.0
    for day in by_vehicle(plan.routes).values():
        kind = kinds[day[0].vehicle_type, day[0].capacity or 0]
        added += kind.fixed_cost + (kind.cost_factor - 1) * sum(trip.travel_cost for trip in day)
        added += instance.stop_cost * sum(len(trip.stops) for trip in day)
    return added


def _break_even(instance: Instance) -> float:
    """The ε at which the cheapest trip to the median site, and to it alone, only just pays."""
    legs, wanted, worth = instance.legs, instance.needs(with_safety_stock=True) * instance.weights, []
    per_weight = np.array([good.priority for good in instance.goods])
    for site in np.flatnonzero(wanted.any(axis=1)).tolist():
        weight = wanted[site].sum()
        trips = [
            min(kind.capacity * legs.survival[there[0]], weight) / cost
            for kind, allowed in zip(instance.fleet, instance.may_serve[:, site], strict=True)
            if allowed and (there := legs.between(kind.depot, site, kind.profile))
            if (back := legs.between(site, kind.depot, kind.profile))
            for driving in [kind.cost_factor * (legs.cost[there[0]] + legs.cost[back[0]])]
            if (cost := driving + kind.fixed_cost + instance.stop_cost) > 0
        ]
        worth += [max(trips) * instance.priority[site] * (wanted[site] @ per_weight) / weight] if trips else []
    return float(sorted(worth)[(len(worth) - 1) // 2]) if worth else 0.0
