"""What the solver aimed at, and how close it came."""

from vrpi_geo.record.plan import PlanRecord
from vrpi_geo.report.figures import set_aside_words
from vrpi_geo.report.text import amount, percent

WEAK_GAP = 0.15
"""A wider gap says more about the bound than about the plan, so it is not shown as the plan's quality."""

_AIMS = {
    "cost": "to send every site its demand at the least cost",
    "fulfillment": "to deliver as much as possible",
    "fair": "to raise the lowest share of demand that a site gets",
    "service": "to give every site its service level at the least cost",
}
_COST = "The value is the travel plus any costs of losses, trucks and stops."
_MEASURES = {
    "cost": _COST,
    "fulfillment": "The value is the load that arrives on average, times any priority, minus a small charge for cost.",
    "fair": "The value is the lowest share.",
    "service": _COST,
}


def solver_figures(plan: PlanRecord) -> list[tuple[str, list[str]]]:
    """The objective, the quality and the value: each heading with its sentences."""
    bound = "" if plan.bound is None else f" The bound, which no plan can beat, is {amount(plan.bound, 6)}."
    value = [f"{amount(plan.value, 6)}.{bound}", _MEASURES[plan.objective]]
    return [
        ("Objective", [f"{plan.objective}: {_AIMS[plan.objective]}."]),
        ("Quality", [quality(plan)]),
        ("Value", [*value, set_aside_words(plan)] if plan.objective == "fair" else value),
    ]


def quality(plan: PlanRecord) -> str:
    """How far from the best possible the plan may be."""
    if plan.status == "optimal":
        proven = f"proven optimal{' among the ways by road that the solver compared' if plan.unit else ''}"
        if plan.objective == "fair":
            return f"The lowest share is {proven}. The other shares and the cost are the best that were found."
        return f"This plan is {proven}."
    unknown = "Not known. This is the best plan that was found, and"
    if plan.bound is None:
        return f"{unknown} there is no bound to compare it with."
    gap = abs(plan.value - plan.bound)
    if gap > WEAK_GAP * abs(plan.value):
        return f"{unknown} the bound is too far from its value to judge it. A longer time_limit may find a better plan."
    if plan.objective == "fair":
        return f"No plan can raise the lowest share by more than {amount(100 * gap, 2)} percentage points."
    share = f"{amount(100 * gap / plan.value, 2)} %" if gap else percent(0)
    return f"No plan can be more than {share} {'better' if plan.objective == 'fulfillment' else 'cheaper'}."
