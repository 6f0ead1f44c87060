"""Cutting a route in two. Greedy insertion opens a new trip only when it has to."""

from vrpi_geo.jit import inner
from vrpi_geo.solve.search.kernels.chance import below
from vrpi_geo.solve.search.kernels.data import SearchData
from vrpi_geo.solve.search.kernels.days import free_vehicles, open_route, place
from vrpi_geo.solve.search.kernels.ruin.tail_swap import swap_tails
from vrpi_geo.solve.search.kernels.state import NONE, State


@inner
def split_route(data: SearchData, state: State, route: int) -> None:
    """Give the end of a ruined route to a new trip of the same truck, or else to a free truck of a random type."""
    summary = state.routes[route]
    same_truck = summary.trips < data.types[summary.vehicle_type].trips
    vehicle_type = summary.vehicle_type if same_truck else below(state, len(data.types))
    if not same_truck and free_vehicles(data, state, vehicle_type) <= 0:
        return
    new = open_route(data, state, vehicle_type, state.stops[route][1].site)
    if new != NONE:
        swap_tails(data, state, route, new)
        place(data, state, new, route if same_truck else NONE, summary.next if same_truck else NONE)
