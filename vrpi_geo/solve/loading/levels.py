"""Fair loads: the lowest share of demand is raised as far as it goes, then the next lowest, and so on."""

import numpy as np
from scipy.sparse import block_array, coo_array, csr_array
from scipy.sparse.csgraph import connected_components

from vrpi_geo.arrays import Floats
from vrpi_geo.solve import highs
from vrpi_geo.solve.clock import Clock
from vrpi_geo.solve.loading.program import PRECISE
from vrpi_geo.solve.loading.stops import Stops


def levelled(stops: Stops, clock: Clock) -> Floats:
    """The loads whose shares, sorted from the lowest, come first in lexicographic order.

    Each round raises a level under all sites that still rise, and holds those whose rows then have a price: no
    solution at that level gives them more. Groups of sites that share no limit have levels of their own, and so go
    through their rounds together.
    """
    rows = csr_array(stops.scaled_rows())
    sites = np.unique(stops.site).astype(np.int32)
    group = np.unique(connected_components(rows @ rows.T, directed=False)[1][sites], return_inverse=True)[1]
    groups, first_level_row = int(group.max()) + 1, rows.shape[0]
    under = coo_array((-np.ones(len(sites)), (np.arange(len(sites)), group)))
    model = highs.linear_model(
        np.concatenate([np.zeros(len(stops)), -np.ones(groups)]),
        block_array([[rows, None], [rows[sites], under]]),
        np.zeros(first_level_row + len(sites)),
        np.concatenate([np.ones(first_level_row), np.full(len(sites), np.inf)]),
        np.concatenate([np.full(len(stops), np.inf), np.ones(groups)]),
        **PRECISE,
    )
    loads = np.zeros(len(stops))
    rising = np.ones(len(sites), dtype=bool)
    while rising.any():
        result = highs.run(model, clock)
        if not result.optimal or result.values is None:
            break
        loads = result.values[: len(stops)] * stops.most
        level = result.values[len(stops) :][group]
        price = np.array(model.getSolution().row_dual)[first_level_row:]
        held = np.flatnonzero(rising & ((price > 1e-7) | (level >= 1 - 1e-12))).astype(np.int32)
        if not len(held):
            break
        rising[held] = False
        share = (stops.expected(loads)[sites] / stops.wanted[sites])[held]
        free = np.full(len(held), np.inf)
        model.changeRowsBounds(len(held), sites[held], np.minimum(level[held], share).clip(0, 1), np.ones(len(held)))
        model.changeRowsBounds(len(held), first_level_row + held, -free, free)
    return loads
