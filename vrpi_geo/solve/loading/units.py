"""The integer program for loads in whole units, for where rounding is not good enough."""

from typing import TYPE_CHECKING

import numpy as np
from scipy.sparse import eye_array, hstack

from vrpi_geo.arrays import Floats
from vrpi_geo.model import Objective
from vrpi_geo.solve import highs
from vrpi_geo.solve.clock import Clock
from vrpi_geo.solve.loading.stops import ROUNDING, Stops

if TYPE_CHECKING:
    import highspy

_NODES = 300
_RANKED_SITES = 6
"""Up to this many sites each of the sorted shares is raised in turn; with more, only the lowest."""


def whole_loads(stops: Stops, objective: Objective, clock: Clock) -> Floats | None:
    """The best whole loads found. Columns are the loads, and then the delivery that counts at each node."""
    nodes, limits = len(stops.wanted), len(stops.room)
    if objective == "cost":
        cost, least = np.concatenate([np.ones(len(stops)), np.zeros(nodes)]), stops.enough()
    else:
        worth = stops.instance.priority / (stops.instance.priority.max() or 1) * (objective == "fulfillment")
        cost, least = np.concatenate([np.zeros(len(stops)), -worth]), np.zeros(nodes)
    model = highs.linear_model(
        cost,
        hstack([stops.rows(stops.reach, np.ones(1)), -eye_array(nodes + limits, nodes)]),
        np.concatenate([least, np.zeros(limits)]),
        np.concatenate([np.full(nodes, np.inf), stops.room]),
        np.concatenate([stops.most, stops.wanted]),
        np.arange(len(stops)),
        mip_feasibility_tolerance=ROUNDING,
        mip_rel_gap=0.02 if objective == "cost" else 1e-6,
        mip_abs_gap=0.0,
        mip_heuristic_run_feasibility_jump=False,
    )
    if objective == "fair":
        values = _fairest(model, stops, clock)
    else:
        values = highs.run(model, clock, _NODES * (10 if objective == "cost" else 1)).values
    return None if values is None else stops.fitted(np.round(values[: len(stops)]))


def _fairest(model: "highspy.Highs", stops: Stops, clock: Clock) -> Floats | None:
    """Raise the sum of the k lowest shares for k = 1, 2, ... (Ogryczak and Śliwiński 2003).

    That sum is the most that k times a level can be, less each share's gap below the level.
    """
    sites = np.unique(stops.site)
    best = None
    for count in range(1, (len(sites) if len(sites) <= _RANKED_SITES else 1) + 1):
        columns = model.getNumCol() + np.arange(len(sites) + 1, dtype=np.int32)
        level, gaps = columns[0], columns[1:]
        weights = np.array([count] + [-1.0] * len(sites))
        model.addVars(len(columns), np.zeros(len(columns)), np.array([1.0] + [float(count > 1)] * len(sites)))
        model.changeColsCost(len(columns), columns, -weights)
        for site, gap in zip(sites, gaps, strict=True):
            entries = np.array([len(stops) + site, gap, level], dtype=np.int32)
            model.addRow(0.0, np.inf, 3, entries, np.array([1 / stops.wanted[site], 1.0, -1.0]))
        result = highs.run(model, clock, _NODES)
        if result.value is None:
            break
        best = result.values
        model.changeColsCost(len(columns), columns, np.zeros(len(columns)))
        model.addRow(-result.value - 1e-8, np.inf, len(columns), columns, weights)
    return best
