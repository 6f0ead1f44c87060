"""The problem and its answer as plain data, free of geography and of solving methods."""

from vrpi_geo.model.instance import Instance, VehicleType
from vrpi_geo.model.legs import Legs
from vrpi_geo.model.solution import Objective, Route, Solution

__all__ = ["Instance", "Legs", "Objective", "Route", "Solution", "VehicleType"]
