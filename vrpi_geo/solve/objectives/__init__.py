"""The objectives. Each is one object that says what is wanted, what a plan is worth, and which of two is better."""

from vrpi_geo.solve.objectives.base import Goal, Objective, Plan, is_worse, meets, shares_met
from vrpi_geo.solve.objectives.cost import Cost
from vrpi_geo.solve.objectives.fair import Fair
from vrpi_geo.solve.objectives.fulfillment import Fulfillment
from vrpi_geo.solve.objectives.service import Service

COST, FULFILLMENT, FAIR, SERVICE = Cost(), Fulfillment(), Fair(), Service()
_BY_NAME: dict[str, Objective] = {objective.name: objective for objective in (COST, FULFILLMENT, FAIR, SERVICE)}


def named(name: str) -> Objective:
    """The objective that the settings call by this name."""
    return _BY_NAME[name]


__all__ = [
    "COST",
    "FAIR",
    "FULFILLMENT",
    "SERVICE",
    "Goal",
    "Objective",
    "Plan",
    "is_worse",
    "meets",
    "named",
    "shares_met",
]
