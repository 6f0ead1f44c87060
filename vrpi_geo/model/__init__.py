"""The problem and its answer as plain data, free of geography and of solving methods."""

from vrpi_geo.model.fleet import VehiclePool, VehicleType
from vrpi_geo.model.goods import Good
from vrpi_geo.model.instance import Instance
from vrpi_geo.model.legs import Legs
from vrpi_geo.model.solution import Objective, Solution
from vrpi_geo.model.vehicles import Trip, Vehicle

__all__ = [
    "Good",
    "Instance",
    "Legs",
    "Objective",
    "Solution",
    "Trip",
    "Vehicle",
    "VehiclePool",
    "VehicleType",
]
