"""Taking a plan apart round one site. Each operator has its own file.

Operators leave the routes that they change stale, to be repaired together. Only the load transfer, which needs true
sums, comes after that and repairs its own. A site that loses a delivery is listed in ``State.waiting`` for recreate.
"""

from vrpi_geo.jit import inner
from vrpi_geo.solve.search import parameters
from vrpi_geo.solve.search.kernels.chance import below, happens
from vrpi_geo.solve.search.kernels.data import SearchData
from vrpi_geo.solve.search.kernels.journal import touch
from vrpi_geo.solve.search.kernels.repair import repair_touched
from vrpi_geo.solve.search.kernels.ruin.load_transfer import transfer_load
from vrpi_geo.solve.search.kernels.ruin.reversal import reverse
from vrpi_geo.solve.search.kernels.ruin.route_split import split_route
from vrpi_geo.solve.search.kernels.ruin.short_sites import call_short_sites
from vrpi_geo.solve.search.kernels.ruin.string_removal import pick_centre, remove_strings
from vrpi_geo.solve.search.kernels.ruin.tail_swap import swap_tails
from vrpi_geo.solve.search.kernels.ruin.trip_move import move_trip
from vrpi_geo.solve.search.kernels.ruin.type_change import change_type
from vrpi_geo.solve.search.kernels.state import NONE, NOW, State
from vrpi_geo.solve.search.kernels.stops import other_route


@inner
def ruin(data: SearchData, state: State, descending: bool) -> None:
    """Remove stops round one site, shake up the routes that lost them, and list the sites to fill.

    ``descending`` means a temperature of 0. Most steps then only reverse or move a route.
    """
    centre = pick_centre(data, state)
    no_removal = parameters.NO_REMOVAL_IN_DESCENT if descending else parameters.NO_REMOVAL
    only_shake = (data.directed or data.multi_trip) and happens(state, no_removal)
    route = other_route(state, centre, NONE) if only_shake else NONE
    if route != NONE:
        touch(data, state, route)
        if data.multi_trip and not data.change_cost and happens(state, parameters.ONLY_MOVE_TRIP):
            move_trip(data, state, route)
        else:
            reverse(data, state, route)
    else:
        remove_strings(data, state, centre)
        if state.counters[0].touched:
            _shake(data, state)
    new_legs = not data.single_legs and happens(state, parameters.NEW_LEGS)
    repair_touched(data, state, new_legs)
    while data.split and state.counters[0].touched and happens(state, parameters.TRANSFER_LOAD):
        transfer_load(data, state, _any_touched(state), new_legs)
    if state.scores[NOW].short_sites or data.optional:
        call_short_sites(data, state, centre)


@inner
def _shake(data: SearchData, state: State) -> None:
    """Make changes that removing and inserting single stops would hardly ever bring about."""
    ruined, first = state.counters[0].touched, state.touched[0]
    if ruined > 1 and happens(state, parameters.SWAP_TAILS):
        if not data.has_windows and happens(state, parameters.REVERSE_BEFORE_SWAP):
            reverse(data, state, first)
        swap_tails(data, state, first, state.touched[1 + below(state, ruined - 1)])
    elif happens(state, parameters.SPLIT_ROUTE):
        split_route(data, state, first)
    if data.directed and happens(state, parameters.REVERSE_IN_WINDOWS if data.has_windows else parameters.REVERSE):
        reverse(data, state, _any_touched(state))
    if data.multi_trip and not data.change_cost and happens(state, parameters.MOVE_TRIP):
        move_trip(data, state, _any_touched(state))
    while len(data.types) > 1 and happens(state, parameters.CHANGE_TYPE):
        change_type(data, state, _any_touched(state))


@inner
def _any_touched(state: State) -> int:
    return state.touched[below(state, state.counters[0].touched)]
