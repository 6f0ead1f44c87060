"""Removing strings of consecutive stops from routes near one site.

After Christiaens and Vanden Berghe (2020), "Slack induction by string removals for vehicle routing problems",
Transportation Science 54(2).
"""

from vrpi_geo.jit import inner
from vrpi_geo.solve.search import parameters
from vrpi_geo.solve.search.kernels.chance import below, happens, uniform
from vrpi_geo.solve.search.kernels.data import SearchData
from vrpi_geo.solve.search.kernels.state import NONE, State
from vrpi_geo.solve.search.kernels.stops import other_route, withdraw


@inner
def pick_centre(data: SearchData, state: State) -> int:
    """A random site, and mostly one that is served."""
    while True:
        site = data.centres[below(state, len(data.centres))]
        if state.visits[site].count or not happens(state, parameters.SERVED_CENTRE):
            return site


@inner
def remove_strings(data: SearchData, state: State, centre: int) -> None:
    """Empty one string of stops in each of a few routes near the centre."""
    counters = state.counters[0]
    routes = max(counters.routes_in_use, 1)
    longest = min(float(parameters.LONGEST_STRING), max(counters.stops / routes, 1.0))
    strings = 1 + int(uniform(state) * (4 * parameters.MEAN_REMOVED / (1 + longest) - 1))
    strings = min(strings, 1 + below(state, 2 * routes))
    spare_visits = data.exploring and happens(state, parameters.SPARE_OTHER_VISITS)
    other_visits = 0 if spare_visits else parameters.OTHER_VISITS
    for index in range(len(data.sites) - data.depots):
        site = data.neighbours[centre, index]
        route = NONE if state.visits[site].waiting else other_route(state, site, NONE)
        if route == NONE or state.routes[route].ruined:
            continue
        _remove_string(data, state, route, state.position[site, route], longest, other_visits)
        state.routes[route].ruined = True
        strings -= 1
        if strings <= 0:
            return


@inner
def _remove_string(data: SearchData, state: State, route: int, through: int, longest: float, other_visits: int) -> None:
    """Empty a random string that includes the position ``through``. A part in its middle may be spared."""
    size = state.routes[route].size
    length = min(size, 1 + int(uniform(state) * min(float(size), longest)))
    spared = 0
    if 1 < length < size and happens(state, parameters.SPLIT_STRING):
        spared = 1 + below(state, size - length)
    span = length + spared
    earliest = max(1, through - span + 1)
    first = earliest + below(state, min(through, size - span + 1) - earliest + 1)
    spared_from = first + 1 + below(state, length - 1)
    for position in range(first, first + span):
        if not spared_from <= position < spared_from + spared:
            _remove_stop(data, state, route, position, other_visits)


@inner
def _remove_stop(data: SearchData, state: State, route: int, position: int, other_visits: int) -> None:
    """Empty a stop, and some of the same site's stops on other routes, so that its demand is split anew."""
    site = state.stops[route][position].site
    withdraw(data, state, route, position)
    for _ in range(min(state.visits[site].count - 1, other_visits)):
        other = other_route(state, site, route)
        if other != NONE:
            withdraw(data, state, other, state.position[site, other])
