"""Driving a route the other way round."""

from vrpi_geo.jit import inner
from vrpi_geo.solve.search.kernels.data import SearchData
from vrpi_geo.solve.search.kernels.state import State
from vrpi_geo.solve.search.kernels.stops import copy_stop, forget_legs, scratch_route


@inner
def reverse(data: SearchData, state: State, route: int) -> None:
    """Reverse the stops of a touched route."""
    size, spare = state.routes[route].size, scratch_route(state)
    for front in range(1, size // 2 + 1):
        copy_stop(data, state, route, front, spare, 0)
        copy_stop(data, state, route, size + 1 - front, route, front)
        copy_stop(data, state, spare, 0, route, size + 1 - front)
    forget_legs(state, route, 1)
