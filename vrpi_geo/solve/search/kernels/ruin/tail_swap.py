"""Letting two routes trade their ends, as the move 2-opt* does."""

from vrpi_geo.jit import inner
from vrpi_geo.solve.search.kernels.data import SearchData
from vrpi_geo.solve.search.kernels.journal import register
from vrpi_geo.solve.search.kernels.state import State
from vrpi_geo.solve.search.kernels.stops import copy_stop, first_gap, forget_legs, scratch_route


@inner
def swap_tails(data: SearchData, state: State, route: int, other: int) -> None:
    """Let two touched routes trade all from their first emptied stops on, unless they share a site."""
    ours, theirs, stops = state.routes[route], state.routes[other], state.stops[route]
    our_cut, their_cut = first_gap(state, route), first_gap(state, other)
    our_tail, their_tail = ours.size + 1 - our_cut, theirs.size + 1 - their_cut
    if max(our_cut + their_tail, their_cut + our_tail) >= len(stops):
        return
    for position in range(1, ours.size + 1):
        if state.position[stops[position].site, other]:
            return
    register(data, state, route, -1)
    register(data, state, other, -1)
    spare = scratch_route(state)
    for offset in range(max(our_tail, their_tail)):
        if offset < our_tail:
            copy_stop(data, state, route, our_cut + offset, spare, 0)
        if offset < their_tail:
            copy_stop(data, state, other, their_cut + offset, route, our_cut + offset)
        if offset < our_tail:
            copy_stop(data, state, spare, 0, other, their_cut + offset)
    ours.size, theirs.size = our_cut - 1 + their_tail, their_cut - 1 + our_tail
    _close(data, state, route, our_cut)
    _close(data, state, other, their_cut)


@inner
def _close(data: SearchData, state: State, route: int, cut: int) -> None:
    """End a route at its own depot after its new tail, which begins at ``cut``."""
    state.stops[route][state.routes[route].size + 1] = state.stops[route][0]
    forget_legs(state, route, cut)
    register(data, state, route, 1)
