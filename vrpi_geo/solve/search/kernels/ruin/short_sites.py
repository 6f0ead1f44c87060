"""Giving sites that were short before this step a chance at the room that it has made."""

from vrpi_geo.jit import inner
from vrpi_geo.solve.search import parameters
from vrpi_geo.solve.search.kernels.chance import below, happens
from vrpi_geo.solve.search.kernels.data import SearchData
from vrpi_geo.solve.search.kernels.journal import wait
from vrpi_geo.solve.search.kernels.ruin.string_removal import pick_centre
from vrpi_geo.solve.search.kernels.state import KEPT, State


@inner
def call_short_sites(data: SearchData, state: State, centre: int) -> None:
    """Let short sites wait too: those on touched routes, a few near the centre, and now and then some far away."""
    for index in range(state.counters[0].touched):
        route = state.touched[index]
        for position in range(1, state.routes[route].size + 1):
            site = state.stops[route][position].site
            if state.shortfalls[KEPT, site].can_take_more:
                wait(state, site)
    calls = 2 + below(state, parameters.SHORT_SITES - 1)
    if happens(state, parameters.FAR_SHORT_SITES):
        centre = pick_centre(data, state)
    for index in range(len(data.sites) - data.depots):
        site = data.neighbours[centre, index]
        if state.shortfalls[KEPT, site].can_take_more and not state.visits[site].waiting:
            wait(state, site)
            calls -= 1
            if not calls:
                return
