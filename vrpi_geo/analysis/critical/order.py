"""The order of the entries in a ranking."""

from vrpi_geo.analysis.critical.record import Entry
from vrpi_geo.analysis.critical.replanning import aims
from vrpi_geo.analysis.critical.sides import Side
from vrpi_geo.solve.objectives import SERVICE

_COST_UNDER_SHORTAGE = 0.001
"""Where the objective is not the cost, a share of the cost counts this much beside the same share of the delivery."""


class Order:
    """A key for sorting: sites first, then what was planned again, by the plan's objective, and then estimates."""

    def __init__(self, today: Side) -> None:
        self.objective, self.base = today.objective, today.figures()
        self.demand = {site.id: site.demand for site in today.plan.sites}

    def __call__(self, entry: Entry) -> tuple[float, ...]:
        sites = -len(entry.sites), -sum(self.demand.get(site, 0) for site in entry.sites)
        if entry.basis == "estimate":
            share = self.at_stake(entry)
            return *sites, 1 if share > 0 or entry.trucks_over_limit else 3, -bool(entry.trucks_over_limit), -share
        figures = [getattr(entry, aim) or 0.0 for aim in aims(self.objective.name)]
        return *sites, 0 if any(figures) or entry.sites else 2, *(-figure for figure in figures)

    def at_stake(self, estimate: Entry) -> float:
        """The share of the plan's delivery and cost that an estimate concerns."""
        base, by_cost = self.base, self.objective.must_meet
        delivery = estimate.weighted_delivery / (base["weighted_delivery"] or 1)
        if not by_cost and self.objective is not SERVICE:
            # Under shortage, cargo that is no longer lost can go to a site that lacks it.
            delivery = max(delivery, (estimate.cargo_lost or 0) / (base["delivery"] or 1))
        return delivery + (1 if by_cost else _COST_UNDER_SHORTAGE) * (estimate.cost or 0) / (-base["cost"] or 1)
