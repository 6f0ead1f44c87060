"""Single-trip routes for one good, as vehicles."""

from collections.abc import Sequence

from vrpi_geo.model import Instance, Route, Trip, Vehicle
from vrpi_geo.solve import check as checker


def as_vehicles(routes: Sequence[Route]) -> tuple[Vehicle, ...]:
    return tuple(
        Vehicle(route.vehicle_type, (Trip(route.stops, route.legs, tuple((load,) for load in route.loads)),))
        for route in routes
    )


def as_routes(vehicles: Sequence[Vehicle]) -> tuple[Route, ...]:
    return tuple(
        Route(vehicle.vehicle_type, trip.stops, trip.legs, tuple(load[0] for load in trip.loads))
        for vehicle in vehicles
        for trip in vehicle.trips
    )


def first_fault(instance: Instance, objective: str, routes: Sequence[Route]) -> str | None:
    return checker.first_fault(instance, objective, as_vehicles(routes))


def check(instance: Instance, objective: str, routes: Sequence[Route]) -> None:
    checker.check(instance, objective, as_vehicles(routes))
