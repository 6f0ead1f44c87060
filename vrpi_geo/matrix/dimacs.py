"""Split-delivery instances of the 12th DIMACS challenge: n and Q, n demands, then n + 1 points, the depot first."""

from collections.abc import Sequence

import numpy as np

from vrpi_geo.matrix.matrix import MAX_SITES, ROUNDINGS, Matrix, distances
from vrpi_geo.matrix.number_stream import Line, NumberStream


def read_dimacs(lines: Sequence[Line], label: str, rounding: str | None = None) -> Matrix:
    """Unless ``rounding`` says otherwise, arcs are rounded to the nearest integer, as for the challenge's records."""
    stream = NumberStream(lines, label)
    numbers = stream.values
    if not (numbers[0].is_integer() and 0 <= numbers[0] <= MAX_SITES):
        raise stream.fault(0, f"a DIMACS file starts with its count of sites, up to {MAX_SITES:,}, not {numbers[0]:g}.")
    sites = int(numbers[0])
    stream.expect(3 * sites + 4, f"the DIMACS header, {sites} demands and {sites + 1} coordinate pairs")
    stream.refuse(numbers[1:2] <= 0, "the capacity is {}. It must be above 0.", first=1)
    demand = numbers[2 : 2 + sites]
    stream.refuse(demand < 0, "a demand is {}. It must be 0 or more.", first=2)
    coordinates = numbers[2 + sites :].reshape(-1, 2)
    return Matrix(
        capacity=float(numbers[1]),
        demand=np.concatenate([[0.0], demand]),
        coordinates=coordinates,
        cost=ROUNDINGS[rounding or "nearest"](distances(coordinates)),
        interdiction=np.zeros((sites + 1, sites + 1)),
    )
