"""What one method found out, before it is checked."""

from dataclasses import dataclass

from vrpi_geo.solve.objectives import Plan


@dataclass(frozen=True)
class Outcome:
    plan: Plan | None = None
    """The best plan found, with loads; None if there is none. An empty plan is a plan."""
    bound: float | None = None
    """A limit that holds for every plan of the instance, not only for the routes looked at."""
    infeasible: bool = False
    """True only where it is proven that no plan meets demand."""
