"""Giving a truck's day to another vehicle type, which may start at another depot."""

from vrpi_geo.jit import inner
from vrpi_geo.solve.search.kernels.chance import below
from vrpi_geo.solve.search.kernels.data import SearchData
from vrpi_geo.solve.search.kernels.days import assign_type, free_vehicles
from vrpi_geo.solve.search.kernels.state import State


@inner
def change_type(data: SearchData, state: State, route: int) -> None:
    """Give a route's day a random vehicle type. If no such truck is free, trade with a day that has one."""
    old, new = state.routes[route].vehicle_type, below(state, len(data.types))
    pool, routes = data.types[new].pool, state.counters[0].routes
    if not state.routes[route].size:
        return
    if pool != data.types[old].pool and free_vehicles(data, state, new) <= 0:
        other = below(state, routes)
        for _ in range(routes):
            other = other + 1 if other + 1 < routes else 0
            if state.routes[other].pool == pool:
                break
        else:
            return
        assign_type(data, state, other, old)
    assign_type(data, state, route, new)
