"""Keeping a site's goods together where the objective does not care which goods stay behind."""

import numpy as np

from vrpi_geo.solve.mip.items import ROUNDING
from vrpi_geo.solve.mip.load_program import LoadProgram

_COUNTABLE = 10
"""A load of more units than this is hardly changed by rounding it down."""


def balance(program: LoadProgram) -> None:
    """Among the solutions of a solved program, hold one that gives the most whole sets of goods.

    It has the highest sum, over the sites, of the lowest share that a site gets of any good. So a full truck brings
    most of its sites all their goods and the last one a part of each, and not water to some and food to others.
    """
    items, model = program.items, program.model
    needs = np.unique(items.need[program.open])
    if np.all(program.lower[program.credit_rows[needs]] >= 1 - ROUNDING):
        return
    sites, site = np.unique(needs // len(items.instance.goods), return_inverse=True)
    rows = program.credit_rows[needs]
    level_rows = program.add_levels(rows, site)
    solved = program.minimise(np.zeros(len(items)))
    model.deleteRows(len(level_rows), level_rows)
    model.deleteCols(len(sites), len(items) + np.arange(len(sites), dtype=np.int32))
    program.values = program.values[: len(items)]
    if solved:
        # Holding round numbers leaves the odd remainder of a full truck to one good, which then is often round too.
        loads, shares = program.loads, program.shares(items.credited(program.loads))
        rounder = program.shares(items.credited(np.where(loads > _COUNTABLE, np.floor(loads + 1e-6), loads)))
        held = np.where(shares < 1 - ROUNDING, rounder, shares)[needs]
        program.set_rows(rows, np.maximum(program.lower[rows], held))
        program.solve()
