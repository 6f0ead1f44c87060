"""Random instances, drawn as in chapter 6 of Xu (2017)."""

import math
from itertools import product

import numpy as np

from vrpi_geo.errors import InputError
from vrpi_geo.matrix.matrix import MAX_SITES, Matrix, distances, nearest_integer
from vrpi_geo.model import Objective

THESIS_SITES = 7
SETTINGS = dict(enumerate(product((50, 100), (4, 6), (0.05, 0.10, 0.20)), 1))
"""Table 6.1: the capacity, the vehicles and the highest interdiction probability of each setting."""
_LEAST_INTERDICTION = 0.01
_SIDE = 200
_AMPLE_DEMAND = {50: (10, 30), 100: (30, 70)}
_SCARCE_DEMAND = {50: (50, 70), 100: (90, 110)}


def random_matrix(
    sites: int = THESIS_SITES, *, setting: int = 1, objective: Objective = "cost", seed: int = 0
) -> Matrix:
    """Sites scattered on a square round the depot, with the demands of VRPI-1 for ``cost`` and else those of VRPI-2.

    Seven sites get the fleet of the thesis, which is sometimes too small for ``cost``. For any other number the
    fleet is scaled, and under ``cost`` it is raised to cover the usual losses.
    """
    if setting not in SETTINGS:
        raise InputError(f"setting is {setting}. The thesis has settings 1 to {len(SETTINGS)}.")
    if not 1 <= sites <= MAX_SITES:
        raise InputError(f"sites is {sites}. Choose from 1 to {MAX_SITES:,}.")
    if seed < 0:
        raise InputError(f"seed is {seed}. Choose 0 or more.")
    capacity, vehicles, most_interdiction = SETTINGS[setting]
    random = np.random.default_rng([seed, setting])
    coordinates = np.vstack([[_SIDE / 2, _SIDE / 2], random.integers(0, _SIDE, (sites, 2), endpoint=True)])
    risk = np.triu(random.uniform(_LEAST_INTERDICTION, most_interdiction, (sites + 1, sites + 1)).round(4), 1)
    low, high = (_AMPLE_DEMAND if objective == "cost" else _SCARCE_DEMAND)[capacity]
    demand = np.append(0, random.integers(low, high, sites, endpoint=True)).astype(np.float64)
    if sites != THESIS_SITES:
        vehicles = max(1, round(vehicles * sites / THESIS_SITES))
        if objective == "cost":
            # The reach of the middle stop on the longest route, where every arc has the mean risk.
            stops = math.ceil(capacity / low) + 1
            reach = (1 - (_LEAST_INTERDICTION + most_interdiction) / 2) ** ((stops + 1) / 2)
            vehicles = max(vehicles, math.ceil(demand.sum() / reach / capacity))
    return Matrix(
        name=f"n{sites}-{objective}-setting{setting}-seed{seed}",
        objective=objective,
        vehicles=vehicles,
        capacity=float(capacity),
        demand=demand,
        coordinates=coordinates,
        cost=nearest_integer(distances(coordinates)),
        interdiction=risk + risk.T,
    )
