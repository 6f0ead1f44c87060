"""What a caller sees of a solve while it runs."""

from collections.abc import Callable
from dataclasses import dataclass, field

from vrpi_geo.planning.plan import Plan


@dataclass(frozen=True)
class Improvement:
    """A better plan that a solve has just found. It has passed the checker.

    Where the objective ``auto`` finds that demand cannot be met, ``objective`` is ``fulfillment``.

    >>> seen = []
    >>> made = solve_matrix(generate_instance(sites=3), on_improvement=seen.append)
    >>> seen[-1].value >= made.value, seen[-1].plan().objective
    (True, 'cost')
    """

    objective: str
    """The name of the objective that the plan was solved for."""
    value: float
    """The objective's value, as in ``Plan.value``."""
    seconds: float
    """The time since solving began."""
    plan: Callable[[], Plan] = field(repr=False)
    """Call this for the whole plan. It traces the routes along the roads, which takes some of the solver's time."""


OnImprovement = Callable[[Improvement], None]
