"""The colours of trucks, and the one fixed scale of risk."""

import numpy as np

from vrpi_geo.arrays import Floats, Ints

TRUCKS = ("#1663c7", "#0b8a5f", "#8e44c9", "#0aa0c0", "#d6409f", "#22306e", "#5f8f0f", "#7a5236", "#6f7ff0", "#0d5257")
"""Mostly cool, so that no route is taken for a risk. All are dark enough to carry white figures."""

STEPS = (0.01, 0.05, 0.15, 0.3, 0.5, 0.75)
"""The chances of being stopped at which the scale moves to its next colour. A step belongs to the colour below it."""
SCALE = ("#b4bfc9", "#f2d04b", "#f7a829", "#ee7420", "#d43a2a", "#9c1244", "#4f0c4a")
"""Grey for safe, then steadily darker, so that the order holds in any colour vision and in grey print."""
CUT_OFF = len(SCALE)
CLOSED = CUT_OFF + 1


def truck_colour(index: int) -> str:
    return TRUCKS[index % len(TRUCKS)]


def grade(stopped: Floats) -> Ints:
    """The place on the scale of each chance of being stopped."""
    return np.searchsorted(np.array(STEPS) + 1e-6, stopped)
