"""Removing loads that add nothing, or next to nothing, to their site's chance."""

from vrpi_geo.jit import inner
from vrpi_geo.solve.service.kernels.chances import chance_of, chance_to_justify_a_backup, deficit_at
from vrpi_geo.solve.service.kernels.data import ServiceData
from vrpi_geo.solve.service.kernels.mending import mend, remove_stop
from vrpi_geo.solve.service.kernels.state import NONE, TUNED, State


@inner
def drop_needless_load(data: ServiceData, state: State, site: int) -> bool:
    """Remove a backup that the site can do without, or main loads whose place a backup can take."""
    served = state.served[site]
    if not served.backups:
        return False
    chance = chance_of(data, state, site, NONE)
    stop = served.first
    while stop != NONE:
        heir = _heir(data, state, stop)
        without = 0.0 if heir == NONE else chance_of(data, state, site, stop)
        if without > 0 and chance + 1e-12 < chance_to_justify_a_backup(data, site, without):
            replaces_all = state.visits[heir].weight > state.visits[stop].weight
            state.visits[heir].backup = False
            state.visits[stop].backup = True
            remove_stop(data, state, stop)
            while replaces_all and (served.first != heir or state.visits[heir].sibling != NONE):
                remove_stop(data, state, state.visits[heir].sibling if served.first == heir else served.first)
            mend(data, state, TUNED)
            served.deficit = deficit_at(data, site, chance_of(data, state, site, NONE))
            return True
        stop = state.visits[stop].sibling
    return False


@inner
def _heir(data: ServiceData, state: State, stop: int) -> int:
    """The stop itself if it is a backup; else a backup with the same load, or an only backup with the whole demand."""
    site = state.visits[stop].node
    other = stop if state.visits[stop].backup else state.served[site].first
    while other != NONE:
        same, whole = True, state.served[site].backups == 1
        for good in range(len(data.goods)):
            same &= state.loads[other, good] == state.loads[stop, good]
            whole &= state.loads[other, good] == data.needs[site, good]
        if state.visits[other].backup and (same or whole):
            break
        other = state.visits[other].sibling
    return other
