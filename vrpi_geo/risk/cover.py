"""The one form that every kind of layer is brought to before the rules apply."""

from dataclasses import dataclass, field

import numpy as np

from vrpi_geo.arrays import Floats
from vrpi_geo.risk.axis import Steps
from vrpi_geo.risk.measure import Measure
from vrpi_geo.risk.road_risk import Drawing


@dataclass(frozen=True, eq=False)
class Cover:
    """What a layer lays on the roads. Levels are finite."""

    shapes: Drawing
    closed: Steps
    """Above 0 where the road is closed."""
    patch: Steps
    """The number of the connected area of the layer, or -1."""
    areas: Steps = field(default_factory=Steps.constant)
    """The level from polygons and rasters, to which ``gap`` applies."""
    marks: Steps = field(default_factory=Steps.constant)
    """The level from points, and from lines that act on every road near them."""
    along: Steps = field(default_factory=Steps.constant)
    """The level from lines that act only on the roads that run along them."""
    rate: Steps = field(default_factory=Steps.constant)
    """The hazard for each km."""
    names: dict[int, str] = field(default_factory=dict)
    """The names of the patches that have one."""
    measure: Measure = field(default_factory=Measure)
    notes: tuple[str, ...] = ()
    if_idle: str = ""
    """The likely cause, should the layer touch no road."""


def level_of(probability: Floats) -> Floats:
    """-ln(1 - probability), but 0 for a closure, which is kept apart from levels."""
    return -np.log1p(-np.where(probability < 1, probability, 0.0))


def probability_of(level: Floats) -> Floats:
    return -np.expm1(-level)
