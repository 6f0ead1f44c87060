"""Random numbers from a worker's own state, so that a plan does not depend on how threads are scheduled."""

from typing import Any, Protocol

import numpy as np

from vrpi_geo.jit import inner


class State(Protocol):
    """Any state of a worker that has a generator."""

    @property
    def random(self) -> Any: ...


@inner
def uniform(state: State) -> float:
    """A number between 0 and 1, from the top bits of a 64-bit linear congruential generator."""
    random = state.random
    random[0] = random[0] * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
    return (np.int64(random[0] >> np.uint64(12)) + 0.5) / 2.0**52  # type: ignore[return-value]


@inner
def happens(state: State, chance: float) -> bool:
    """True with the given chance."""
    return uniform(state) < chance


@inner
def below(state: State, count: int) -> int:
    """A whole number from 0 to ``count - 1``."""
    return int(uniform(state) * count)
