"""Moving whole trips within a truck's day and between trucks."""

import numpy as np

from vrpi_geo.jit import inner
from vrpi_geo.solve.search import parameters
from vrpi_geo.solve.search.kernels.chance import below, happens, uniform
from vrpi_geo.solve.search.kernels.data import SearchData
from vrpi_geo.solve.search.kernels.days import assign_type, detach, first_trip, free_vehicles, join, place
from vrpi_geo.solve.search.kernels.state import NONE, State


@inner
def move_trip(data: SearchData, state: State, route: int) -> None:
    """Move a trip next to another one, let the two trade places, or let their trucks trade the rest of their days."""
    ours, types = state.routes[route], len(data.types)
    within_day = happens(state, parameters.MOVE_WITHIN_DAY)
    other = route if within_day else types + below(state, state.counters[0].routes - types)
    our_type = ours.vehicle_type
    if not ours.size:
        return
    if not state.routes[other].size:
        if free_vehicles(data, state, our_type) > 0:
            detach(data, state, route)
        return
    other = _closest_in_time(data, state, route, other)
    if other == NONE:
        return
    theirs, same_truck = state.routes[other], first_trip(state, route) == first_trip(state, other)
    their_type, draw = theirs.vehicle_type, uniform(state)
    if same_truck or (draw < parameters.HAND_OVER_TRIP and theirs.trips < data.types[their_type].trips):
        goes_first = ours.latest < theirs.latest if data.has_windows and not same_truck else happens(state, 0.5)
        detach(data, state, route)
        place(data, state, route, theirs.previous if goes_first else other, other if goes_first else theirs.next)
    else:
        our_previous, our_next, their_previous, their_next = ours.previous, ours.next, theirs.previous, theirs.next
        join(data, state, their_previous, route)
        join(data, state, our_previous, other)
        if draw < parameters.HAND_OVER_TRIP + parameters.SWAP_TRIPS:
            join(data, state, route, their_next)
            join(data, state, other, our_next)
        assign_type(data, state, other, our_type)
    assign_type(data, state, route, their_type)


@inner
def _closest_in_time(data: SearchData, state: State, route: int, day: int) -> int:
    """Another trip of a day. Where sites have windows it is one that ends at about the same time, and else any."""
    closest, least = NONE, np.inf
    other = first_trip(state, day)
    while other != NONE:
        apart = abs(state.routes[other].home - state.routes[route].home) if data.has_windows else 1.0
        apart *= uniform(state)
        if other != route and apart < least:
            closest, least = other, apart
        other = state.routes[other].next
    return closest
