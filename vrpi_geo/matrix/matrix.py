"""A problem on a complete graph, as the thesis states it."""

import json
from collections.abc import Callable
from dataclasses import dataclass, fields

import numpy as np

from vrpi_geo.arrays import Floats
from vrpi_geo.model import Objective, VehicleType

MAX_SITES = 2000
MAX_NUMBER = 1e15
"""Up to this, a float holds every whole number exactly."""


@dataclass(frozen=True, eq=False, kw_only=True)
class Matrix:
    """The depots are the first nodes. The diagonals of both matrices are 0."""

    name: str = ""
    objective: Objective | None = None
    epsilon: float | None = None
    vehicles: int | None = None
    """None means as many as are needed."""
    capacity: float
    max_duration: float | None = None
    """In the units of cost, like ``service_time``."""
    demand: Floats
    safety_stock: Floats | None = None
    priority: Floats | None = None
    service_time: Floats | None = None
    coordinates: Floats | None = None
    cost: Floats
    interdiction: Floats
    depots: int = 1
    windows: Floats | None = None
    """For each node, the earliest and the latest start of service. A depot's window is the hours of its vehicles."""
    release: Floats | None = None
    """For each node, the earliest departure of a trip that serves it."""
    fleet: tuple[VehicleType, ...] = ()
    """The kinds of vehicle, where the file says more of them than ``vehicles``, ``capacity`` and ``max_duration`` can.
    Those three then hold the total number, the largest capacity and None."""
    notes: tuple[str, ...] = ()
    """What the user should be told about how the file was read."""

    def to_json(self) -> str:
        """The text of an instance file, with a line for each key and for each row of a matrix."""
        entries = []
        for field in fields(self):
            value = getattr(self, field.name)
            if value is not None and field.name not in ("notes", "depots", "fleet"):
                entries.append(f' "{field.name}": {_as_text(value)}')
        return "{\n" + ",\n".join(entries) + "\n}\n"


def distances(coordinates: Floats) -> Floats:
    """The matrix of straight-line distances."""
    return np.sqrt(sum((axis[:, None] - axis) ** 2 for axis in coordinates.T))


def nearest_integer(values: Floats) -> Floats:
    """Round halves up, as the published routing benchmarks do."""
    return np.floor(values + 0.5)


def whole_tenths(values: Floats) -> Floats:
    """Cut off after one decimal, as the published records with time windows do."""
    return np.floor(values * 10 + 1e-9) / 10


ROUNDINGS: dict[str, Callable[[Floats], Floats]] = {
    "nearest": nearest_integer,
    "tenths": whole_tenths,
    "exact": np.asarray,
}
"""What each value of the setting ``rounding`` does to the arcs."""


def _as_text(value: object) -> str:
    if not isinstance(value, np.ndarray | float):
        return json.dumps(value)
    numbers = np.asarray(value)
    plain = (numbers.astype(np.int64) if np.all(numbers == np.round(numbers)) else numbers).tolist()
    if numbers.ndim < 2:
        return json.dumps(plain)
    return "[\n  " + ",\n  ".join(json.dumps(row, separators=(",", ":")) for row in plain) + "]"
