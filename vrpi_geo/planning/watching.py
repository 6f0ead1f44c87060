"""What a caller sees of a solve while it runs."""

from collections.abc import Callable
from dataclasses import dataclass, field

from vrpi_geo.errors import InputError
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


def check_watching(on_improvement: object, cancel: object) -> None:
    """Refuse what the solver could not call. Any event will do, such as one from ``multiprocessing``."""
    if on_improvement is not None and not callable(on_improvement):
        raise InputError(f"on_improvement is {on_improvement!r}. Give a function that takes one Improvement.")
    if cancel is not None and not hasattr(cancel, "is_set"):
        raise InputError(f"cancel is {cancel!r}. Give a threading.Event, and call its set() to end the solve.")
