"""From a matrix and the user's settings to the instance that is solved."""

import math
from contextlib import nullcontext

import numpy as np

from vrpi_geo.arrays import Floats
from vrpi_geo.matrix.detours import Detours, matrix_legs
from vrpi_geo.matrix.matrix import Matrix
from vrpi_geo.model import Good, Instance, VehicleType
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
) -> tuple[Instance, Detours]:
    """Find the legs and apply the settings, which win over the file's. Times are in the units of cost."""
    size = len(matrix.demand)

    def for_each_node(given: Floats | None, default: float) -> Floats:
        return np.array([0.0] + [default] * (size - 1)) if given is None else given

    with step("Finding the legs") if size > _QUICK_NODES else nullcontext():
        legs, detours = matrix_legs(matrix)
    good = Good(
        demand=matrix.demand,
        safety_stock=for_each_node(matrix.safety_stock, 0.0),
        depot_supply=np.array([math.inf]),
        supply=math.inf if supply is None else supply,
        whole_units=whole_units,
    )
    instance = Instance(
        ids=tuple(map(str, range(size))),
        depots=1,
        legs=legs,
        fleet=(VehicleType(matrix.capacity, matrix.vehicles, max_duration=matrix.max_duration or math.inf),),
        goods=(good,),
        priority=for_each_node(matrix.priority, 1.0),
        service_time=for_each_node(matrix.service_time if service_time is None else None, service_time or 0.0),
        min_reliability=min_reliability,
        epsilon=next(value for value in (epsilon, matrix.epsilon, Instance.epsilon) if value is not None),
        name=matrix.name,
    )
    return instance, detours
