"""From a matrix and the user's settings to the instance that is solved."""

import math
from contextlib import nullcontext

import numpy as np

from vrpi_geo.arrays import Floats
from vrpi_geo.matrix.detours import Detours, matrix_legs
from vrpi_geo.matrix.fleet import own_fleet
from vrpi_geo.matrix.matrix import Matrix
from vrpi_geo.model import Good, Instance
from vrpi_geo.progress import step

_QUICK_NODES = 150


def matrix_instance(
    matrix: Matrix,
    *,
    service_time: float | None = None,
    supply: float | None = None,
    min_reliability: float = 0.0,
    whole_units: bool = False,
    epsilon: float | None = None,
    safe_ways_home: bool = False,
) -> tuple[Instance, Detours]:
    """Find the legs and apply the settings, which win over the file's. Times are in the units of cost.

    ``safe_ways_home`` keeps the dearer but safer ways to a depot, which matter for a second trip and for ``max_risk``.
    """
    size = len(matrix.demand)
    at_sites = np.arange(size) >= matrix.depots
    opens, closes = (0.0, math.inf) if matrix.windows is None else matrix.windows.T

    def for_each_node(given: Floats | None, default: float) -> Floats:
        return default * at_sites.astype(float) if given is None else given

    with step("Finding the legs") if size > _QUICK_NODES else nullcontext():
        legs, detours = matrix_legs(matrix, safe_ways_home)
    good = Good(
        demand=matrix.demand,
        safety_stock=for_each_node(matrix.safety_stock, 0.0),
        depot_supply=np.full(matrix.depots, math.inf),
        supply=math.inf if supply is None else supply,
        whole_units=whole_units,
    )
    instance = Instance(
        ids=tuple(map(str, range(size))),
        depots=matrix.depots,
        legs=legs,
        fleet=own_fleet(matrix),
        goods=(good,),
        priority=for_each_node(matrix.priority, 1.0),
        service_time=for_each_node(matrix.service_time if service_time is None else None, service_time or 0.0),
        opens=np.where(at_sites, opens, 0.0),
        closes=np.where(at_sites, closes, math.inf),
        release=for_each_node(matrix.release, 0.0),
        min_reliability=min_reliability,
        epsilon=next(value for value in (epsilon, matrix.epsilon, Instance.epsilon) if value is not None),
        name=matrix.name,
    )
    return instance, detours
