"""When a plan is dangerous, and which limit on risk would make it safer."""

from collections.abc import Sequence
from dataclasses import dataclass

from vrpi_geo.record.plan import Alternative, PlanRecord, Trip, by_vehicle
from vrpi_geo.report import chances
from vrpi_geo.report.text import amount, percent

DANGEROUS_SHARE = 0.2
"""A plan is dangerous where it loses more than this share of its trucks or of its cargo."""
_LIMITS = (0.25, 0.15, 0.1, 0.05, 0.02, 0.0)
"""The values of ``max_risk`` that are suggested, the mildest first."""
_CLEARLY_LOWER = 0.9
"""A limit, or a safer plan's losses, must be under this share of the plan's own to be worth showing."""


@dataclass(frozen=True)
class Losses:
    """What a plan loses in one period, on average."""

    trucks: int
    trucks_stopped: float
    loaded: float
    delivered: float

    @classmethod
    def of(cls, plan: PlanRecord) -> "Losses":
        loaded = sum(stop.load for trip in plan.routes for stop in trip.stops)
        return cls(len(by_vehicle(plan.routes)), plan.trucks_stopped, loaded, plan.expected_delivered)

    @property
    def share_of_cargo(self) -> float:
        return 1 - self.delivered / self.loaded if self.loaded else 0.0

    @property
    def worst_share(self) -> float:
        """The share of the trucks that is stopped, or that of the cargo that is lost, whichever is higher."""
        return max(self.trucks_stopped / max(self.trucks, 1), self.share_of_cargo)

    @property
    def dangerous(self) -> bool:
        return self.worst_share > DANGEROUS_SHARE + 1e-6


def safer_limit(trips: Sequence[Trip]) -> float:
    """The mildest ``max_risk`` that binds, and that keeps the risks of several trips in a day from adding up again."""
    days = by_vehicle(trips).values()
    riskiest = max(trip.risk or 0.0 for trip in trips)

    def share_stopped(limit: float) -> float:
        return sum(1 - _survival(day, limit) for day in days) / len(days)

    binding = (limit for limit in _LIMITS if limit < _CLEARLY_LOWER * riskiest)
    return next((limit for limit in binding if share_stopped(limit) <= _LIMITS[0] + 1e-9), 0.0)


def alternative(plan: PlanRecord, safer: PlanRecord, limit: float) -> Alternative | None:
    """The figures of the plan that was made with this ``max_risk``. None if it sends no truck or is hardly safer."""
    ours, theirs = Losses.of(plan), Losses.of(safer)
    if not safer.routes or theirs.worst_share > _CLEARLY_LOWER * ours.worst_share:
        return None
    served = {site.id for site in plan.sites if site.status != "unreachable"}
    return Alternative(
        settings={"max_risk": limit},
        options=f"--max-risk {limit:g}",
        trucks=theirs.trucks,
        trucks_stopped=theirs.trucks_stopped,
        loaded=theirs.loaded,
        expected_delivered=theirs.delivered,
        travel_cost=safer.travel_cost,
        left_out=[site.id for site in safer.sites if site.status == "unreachable" and site.id in served],
        sure_sites=len(chances.sure(safer)),
        highest_risk=chances.highest_risk(safer),
    )


def danger_warning(plan: PlanRecord, safer: PlanRecord | None, offered: Alternative | None) -> str:
    """What a dangerous plan loses, and the way out. ``safer`` is the plan that was tried, if any was."""
    losses, limit = Losses.of(plan), safer_limit(plan.routes)
    trucks = f"On average {amount(losses.trucks_stopped, 2)} of its {losses.trucks:,} trucks would be stopped, and"
    if losses.trucks == 1:
        trucks = f"The truck's chance of being stopped is {percent(losses.trucks_stopped)}. On average"
    warning = f"This plan is dangerous. {trucks} {percent(losses.share_of_cargo)} of the load would not arrive."
    if offered:
        return f"{warning} The option {offered.options} gives a safer plan."
    if safer is not None and not safer.routes:
        return f"{warning} With --max-risk {limit:g} no truck could leave: every trip is riskier than that."
    return f"{warning} To limit the risk of each trip, plan again with --max-risk {limit:g}."


def _survival(day: Sequence[Trip], limit: float) -> float:
    survival = 1.0
    for trip in day:
        survival *= 1 - min(trip.risk or 0.0, limit)
    return survival
