"""From a probability back to the layer's own value, such as the depth of the water, for a driver to read."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from vrpi_geo.reading.cells import as_text
from vrpi_geo.risk.presets import reads_metres
from vrpi_geo.risk.values import class_key
from vrpi_geo.settings.risk import LayerSettings

_NAMES = {"copernicus_grading": "damage", "shaking_intensity": "intensity"}
_SAME = 1e-9
"""Two probabilities that differ by less are the same one."""


class Reading(NamedTuple):
    """What a layer says about a place."""

    name: str
    """``depth`` (in metres), ``damage`` or ``intensity`` for the presets, and otherwise the field's name, if any."""
    value: float | str
    """A number, or a class. Classes that have the same probability are joined by a slash."""
    at_least: bool
    """Whether higher values have this probability too."""


@dataclass(frozen=True)
class Measure:
    """How a layer's values became probabilities."""

    name: str = ""
    curve: tuple[tuple[float, float], ...] = ()
    classes: tuple[tuple[str, float], ...] = ()
    """Only those that occur in the layer."""

    @classmethod
    def of(cls, settings: LayerSettings, values: Iterable[object] = ()) -> "Measure":
        """The measure of a layer with its preset applied. ``values`` are those that occur, where it has classes."""
        name = "depth" if reads_metres(settings) else _NAMES.get(settings.preset or "", settings.field or "")
        present = {class_key(text) for text in set(map(as_text, values))}
        named = {class_key(key): (key, probability) for key, probability in (settings.classes or {}).items()}
        return cls(name, settings.curve or (), tuple(named[key] for key in named if key and key in present))

    def at(self, probability: float) -> Reading | None:
        """The value that has this probability, or None where no single value can be told from it."""
        if names := [name for name, own in self.classes if abs(own - probability) < _SAME]:
            return Reading(self.name, " / ".join(names), False)
        values, chances = np.array(self.curve).reshape(-1, 2).T
        if (
            not len(values)
            or (np.diff(chances) < 0).any()
            or not chances[0] + _SAME < probability < chances[-1] + _SAME
        ):
            return None
        above = int(np.searchsorted(chances, probability - _SAME))
        value = np.interp(probability, chances[above - 1 : above + 1], values[above - 1 : above + 1])
        is_flat = chances[min(above + 1, len(chances) - 1)] < probability + _SAME
        return Reading(self.name, round(float(value), 6), bool(is_flat))
