"""The trucks of a plan, and what is proven about them."""

from dataclasses import dataclass
from typing import Literal

from vrpi_geo.model.vehicles import Vehicle

Objective = Literal["cost", "fulfillment", "fair", "service"]

OPTIMALITY_GAP = 1e-4
"""A plan is optimal when a proven bound lies within this share of its value."""


def is_proven(value: float, bound: float | None) -> bool:
    """Whether the bound leaves no room for a plan that is noticeably better."""
    return bound is not None and abs(value - bound) <= OPTIMALITY_GAP * abs(value) + 1e-12


@dataclass(frozen=True, eq=False)
class Solution:
    """A checked answer to an instance."""

    objective: Objective
    vehicles: tuple[Vehicle, ...]
    value: float
    bound: float | None
    """A proven limit on the value of any plan."""
    method: str
    reasons: dict[int, str]
    """Why each short node gets less than it wants."""
    notes: tuple[str, ...] = ()
    """What the user should be told, such as why ``auto`` fell back to ``fulfillment``."""
    interrupted: bool = False
    """Whether Ctrl-C or a cancel ended the search."""

    @property
    def status(self) -> Literal["optimal", "feasible"]:
        return "optimal" if is_proven(self.value, self.bound) else "feasible"
