"""How much searching is allowed."""

import math
from dataclasses import dataclass

from vrpi_geo.solve.clock import Clock

GRACE = 0.25
"""Where steps are counted, the clock steers the search only once it is this far ahead of them."""


@dataclass(frozen=True)
class Budget:
    """A clock and a number of steps for each worker. Whichever runs out first ends the search."""

    clock: Clock
    steps: float = math.inf
    repeatable: bool = False
    """Whether the result should follow from the steps alone, so long as the clock leaves time for them."""

    def part(self, share: float, at_most: float = math.inf) -> "Budget":
        """A share of the time that is left, and the same share of the steps but at most so many."""
        return Budget(self.clock.part(share), min(self.steps * share, at_most), self.repeatable)

    def clock_for_models(self, share: float) -> Clock:
        """A clock for work outside the search. In a repeatable run it is endless, so that the work is counted."""
        return Clock(parent=self.clock) if self.repeatable else self.clock.part(share)

    def used(self, steps: float) -> float:
        """The share that is gone after so many steps."""
        if self.clock.expired or steps >= self.steps:
            return 1.0
        time_used = self.clock.elapsed / self.clock.seconds
        return max(steps / self.steps, (time_used - GRACE) / (1 - GRACE) if self.repeatable else time_used)
