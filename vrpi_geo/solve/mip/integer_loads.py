"""The integer program for loads, for where whole units or least drops leave rounding short of the best."""

from typing import Any

import numpy as np
from scipy.sparse import block_array, diags_array, eye_array

from vrpi_geo.arrays import Floats
from vrpi_geo.solve.clock import Clock
from vrpi_geo.solve.mip import highs
from vrpi_geo.solve.mip.fitting import fitted
from vrpi_geo.solve.mip.items import ROUNDING, Items
from vrpi_geo.solve.mip.thinning import loss_price
from vrpi_geo.solve.objectives import Objective

_NODES = 300
"""The limit on branch and bound. It is ten times higher where there is no plan without a solution."""
_RANKED_NEEDS = 8
"""Up to this many needs each of the sorted shares is raised in turn; with more, only the lowest."""
_NEAR = 3
"""Loads are near others if they differ by at most the weight of this many of the heaviest whole units."""


def integer_loads(items: Items, objective: Objective, clock: Clock, near: Floats | None = None) -> Floats | None:
    """The best loads found, or None. With ``near``, only loads close to those and on the same stops are looked at.

    Columns are the loads, then the share that counts for each need, and then whether each stop has a load.
    """
    goal, needs, stops = objective.goal(items.instance), len(items.wanted), len(items.stop_site)
    unit = np.where(items.whole, 1.0, items.most)
    cost = np.zeros(len(items) + needs + stops)
    if objective.must_meet:
        cost[: len(items)] = unit * (loss_price(items) if items.instance.cover_losses else -items.weight * items.reach)
    elif not objective.leximin:
        cost[len(items) : -stops] = -(goal.worth * goal.may).ravel()
    model = _model(items, cost / (np.abs(cost).max() / 1e3 or 1.0), goal.must.ravel(), unit)
    model.setOptionValue("mip_rel_gap", 0.02 if objective.must_meet and items.instance.cover_losses else 1e-6)
    if near is not None:
        width = _NEAR * items.weight[items.whole].max(initial=0.0) / items.weight
        width *= items.drops(near)[items.stop] > 0
        bounds = np.floor(near - width).clip(0) / unit, np.minimum(np.ceil(near + width), items.most) / unit
        model.changeColsBounds(len(items), np.arange(len(items), dtype=np.int32), *bounds)
    if objective.leximin:
        values = _fairest(model, items, clock)
    else:
        values = highs.run(model, clock, _NODES * (10 if objective.must_meet else 1)).values
    if values is None:
        return None
    loads = values[: len(items)] * unit
    return fitted(items, np.where(items.whole, np.round(loads), loads))


def _model(items: Items, cost: Floats, must: Floats, unit: Floats) -> Any:
    needs, stops = len(items.wanted), len(items.stop_site)
    heaviest = np.maximum(items.drops(items.most), 1e-300)
    last_unit = np.zeros(needs)
    np.maximum.at(last_unit, items.need, items.credit * items.whole)
    # Rows count units and not shares where one whole unit would otherwise be lost in the tolerances.
    need_scale = np.where(last_unit > 0, items.wanted, 1.0)
    most_credit = np.where(last_unit > 0, items.enough() + last_unit * (1 - 1e-6), 1.0)
    least_credit = (must > 0) * np.where(last_unit > 0, items.enough(), 1.0)
    limit_scale = np.where(np.isfinite(items.room), items.room, 1.0).clip(1.0)
    drops = items.drop_rows(unit, heaviest)
    rows: list[Any] = [
        (diags_array(need_scale) @ items.need_rows(items.credit * unit), None, None, least_credit, most_credit),
        (diags_array(limit_scale) @ items.limit_rows(unit), None, None, 0.0, limit_scale),
        (diags_array(need_scale) @ items.need_rows(items.reach * unit), -diags_array(need_scale), None, 0.0, np.inf),
        (drops, None, -diags_array(np.minimum(items.least_drop, 2 * heaviest) / heaviest), 0.0, np.inf),
        (drops, None, -eye_array(stops), -np.inf, 0.0),
    ]
    lower, upper = (np.concatenate([np.broadcast_to(row[side], row[0].shape[0]) for row in rows]) for side in (3, 4))
    return highs.linear_model(
        cost,
        block_array([row[:3] for row in rows]),
        lower,
        upper,
        np.concatenate([items.most / unit, np.ones(needs + stops)]),
        np.flatnonzero(np.concatenate([items.whole, np.zeros(needs), items.least_drop])),
        mip_feasibility_tolerance=ROUNDING,
        mip_abs_gap=0.0,
        small_matrix_value=1e-12,
        mip_heuristic_run_feasibility_jump=False,
    )


def _fairest(model: Any, items: Items, clock: Clock) -> Floats | None:
    """Raise the sum of the k lowest shares for k = 1, 2, ... (Ogryczak and Śliwiński 2003).

    That sum is the most that k times a level can be, less each share's gap below the level.
    """
    needs = np.unique(items.need)
    best = None
    for count in range(1, (len(needs) if len(needs) <= _RANKED_NEEDS else 1) + 1):
        columns = model.getNumCol() + np.arange(len(needs) + 1, dtype=np.int32)
        level, gaps = columns[0], columns[1:]
        weights = np.array([count] + [-1.0] * len(needs))
        model.addVars(len(columns), np.zeros(len(columns)), np.array([1.0] + [float(count > 1)] * len(needs)))
        model.changeColsCost(len(columns), columns, -weights)
        for need, gap in zip(needs, gaps, strict=True):
            entries = np.array([len(items) + need, gap, level], dtype=np.int32)
            model.addRow(0.0, np.inf, 3, entries, np.array([1.0, 1.0, -1.0]))
        result = highs.run(model, clock, _NODES)
        if result.value is None:
            break
        best = result.values
        model.changeColsCost(len(columns), columns, np.zeros(len(columns)))
        model.addRow(-result.value - 1e-8, np.inf, len(columns), columns, weights)
    return best
