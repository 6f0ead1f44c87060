"""The colours of trucks, and the one fixed scale of risk. ``assets/colours.js`` has the scale too."""

from functools import cache
from itertools import product

import numpy as np

from vrpi_geo.arrays import Floats, Ints

TRUCKS = ("#1663c7", "#0b8a5f", "#8e44c9", "#0aa0c0", "#d6409f", "#22306e", "#5f8f0f", "#7a5236", "#6f7ff0", "#0d5257")
"""The colours of the first trucks. They are mostly cool, so that no route is taken for a risk."""

STEPS = (0.01, 0.05, 0.15, 0.3, 0.5, 0.75)
"""The chances of being stopped at which the scale moves to its next colour. A step belongs to the colour below it."""
SCALE = ("#b4bfc9", "#f2d04b", "#f7a829", "#ee7420", "#d43a2a", "#9c1244", "#4f0c4a")
"""Grey for safe, then steadily darker, so that the order holds in any colour vision and in grey print."""
CUT_OFF = len(SCALE)
CLOSED = CUT_OFF + 1

_OTHER_USES = ("#1b2733", "#c4162a", "#7d6b9e", "#66717d")
"""Closed roads, warnings, roads that are cut off, and sites that get no truck."""
_LIGHTNESS = (0.38, 0.66)
"""In Oklab. A darker colour looks black, and a lighter one cannot carry white figures."""
_CLEAR_OF_OTHER_USES = 0.1
"""The least distance in Oklab from a further truck's colour to any colour that has another meaning."""


def truck_colour(index: int) -> str:
    """The colour of a truck, by its place among a plan's trucks. No colour repeats among the first 500."""
    palette = TRUCKS if index < len(TRUCKS) else _palette()
    return palette[index % len(palette)]


def grade(stopped: Floats) -> Ints:
    """The place on the scale of each chance of being stopped."""
    return np.searchsorted(np.array(STEPS) + 1e-6, stopped)


@cache
def _palette() -> tuple[str, ...]:
    """``TRUCKS``, and then always the colour that looks least like all before it."""
    names = np.array(["#" + bytes(levels).hex() for levels in product(range(0, 256, 12), repeat=3)])
    points = _oklab(names.tolist())

    def distance_to(colours: tuple[str, ...]) -> Floats:
        return np.linalg.norm(points[:, None] - _oklab(list(colours)), axis=2).min(axis=1)

    usable = (points[:, 0] > _LIGHTNESS[0]) & (points[:, 0] < _LIGHTNESS[1])
    # The strongest colours would draw the eye to a few trucks.
    usable &= (np.hypot(points[:, 1], points[:, 2]) < 0.19) & (distance_to(SCALE + _OTHER_USES) > _CLEAR_OF_OTHER_USES)
    names, points, apart = names[usable], points[usable], distance_to(TRUCKS)[usable]
    palette = list(TRUCKS)
    while apart.max() > 0:
        farthest = apart.argmax()
        palette.append(str(names[farthest]))
        apart = np.minimum(apart, np.linalg.norm(points - points[farthest], axis=1))
    return tuple(palette)


def _oklab(colours: list[str]) -> Floats:
    """Colours in Björn Ottosson's Oklab space, where equal distances look about equally different."""
    rgb = np.array([list(bytes.fromhex(colour[1:])) for colour in colours]) / 255
    linear = np.where(rgb > 0.04045, ((rgb + 0.055) / 1.055) ** 2.4, rgb / 12.92)
    to_cones = np.array([[0.4122, 0.5363, 0.0514], [0.2119, 0.6807, 0.1074], [0.0883, 0.2817, 0.63]])
    to_oklab = np.array([[0.2105, 0.7936, -0.0041], [1.978, -2.4286, 0.4506], [0.0259, 0.7828, -0.8087]])
    return np.cbrt(linear @ to_cones.T) @ to_oklab.T
