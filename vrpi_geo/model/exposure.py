"""What a truck has been exposed to on its way, in a form that shows which trucks are stopped together.

Each period draws one uniform number for each *source* of chance. A *gate* is a source with a threshold, and it is shut
when the source's number is under the threshold. A truck gets to a point if none of its gates up to that point is shut.
A shared zone is one source for all trucks. All of a truck's other risk is one source of its own.
"""

from collections.abc import Hashable

Gates = dict[Hashable, float]
"""The threshold of each source."""


class Exposure:
    """The gates of one truck, from the start of its day up to the last passage that was added."""

    def __init__(self, truck: Hashable) -> None:
        self._own_source = ("truck", truck)
        self._own_survival = 1.0
        self._survival: dict[Hashable, float] = {}
        self._deepest: dict[Hashable, float] = {}

    def add_own(self, probability: float) -> None:
        """Add a risk that is drawn for this passage alone."""
        self._own_survival *= 1 - probability

    def add_shared(self, zone: Hashable, probability: float, depth: float) -> None:
        """Add a passage through a zone that is drawn once for all trucks.

        Passages of one zone add up, since driving on from a stop may lead deeper into it, but never beyond the
        greatest ``depth`` so far: a bridge that stood on the way out stands on the way home. A rate for each km has
        no such limit, so its depth is 1.
        """
        self._survival[zone] = self._survival.get(zone, 1.0) * (1 - probability)
        self._deepest[zone] = max(self._deepest.get(zone, 0.0), depth)

    def gates(self) -> Gates:
        """The gates so far, without those that are never shut."""
        gates: Gates = {zone: min(1 - survival, self._deepest[zone]) for zone, survival in self._survival.items()}
        gates[self._own_source] = 1 - self._own_survival
        return {source: threshold for source, threshold in gates.items() if threshold > 0}
