"""The rule for entries: what a truck pays for the levels along the path that it drives.

It pays each rise in level, except the part that only regains a level of an area which it left less than ``gap`` metres
before. What it has passed is its *trail*: for each layer a linked list of runs, the latest first, each with a higher
``AREA`` than the one before. Paths that begin alike share the older part of their trails.
"""

from collections.abc import Sequence

import numpy as np

from vrpi_geo.arrays import Floats, Ints
from vrpi_geo.jit import inner, kernel
from vrpi_geo.risk.levels import AREA, END, LAYER, LEVEL, START, TOUCH
from vrpi_geo.risk.road_risk import RoadRisk

GAP, ADDS_UP = range(2)
"""The columns of the table of rules, which has a row for each layer."""
OLDER = LAYER
"""In a trail, this column holds the row of the next run in the list, or -1."""
RECENT = 0.5
"""The share of the gap within which a level counts as recently passed."""


def rules_of(risk: RoadRisk) -> Floats:
    """The table of rules."""
    return np.array([(max(layer.levels.gap, TOUCH), layer.levels.adds_up) for layer in risk.layers]).reshape(-1, 2)


def standing_at(risk: RoadRisk, node: int) -> Floats:
    """The runs that a truck has behind it when all that is known is that it stands on a node."""
    levels = enumerate(layer.node_level[node] for layer in risk.layers)
    return np.array([(layer, 0.0, 0.0, level, 0.0) for layer, level in levels if 0 < level < np.inf]).reshape(-1, 5)


def hazards_along(risk: RoadRisk, paths: Sequence[Ints], behind: Sequence[Floats]) -> Floats:
    """``(layers, arcs)``: the hazard that is paid on each arc of some paths, in their order, rates included.

    ``behind`` gives for each path the runs that are already paid for, with metres up to 0.
    """
    arcs, rules = np.concatenate([np.zeros(0, np.int64), *paths]), rules_of(risk)
    hazard = np.array([layer.hazard[arcs] for layer in risk.layers]).reshape(len(rules), len(arcs))
    owner, runs = risk.runs_along(arcs)
    if not len(runs):
        return hazard
    # The paths are laid end to end, so far apart that no trail lasts from one to the next.
    sizes, apart = [len(path) for path in paths], 3 * rules[:, GAP].max()
    path, driven = np.repeat(np.arange(len(paths)), sizes), np.append(0, np.cumsum(risk.network.length[arcs // 2]))
    known = np.repeat(np.arange(len(paths)), [len(own) for own in behind])
    shift = np.append(driven[np.cumsum(sizes) - sizes][known], driven[owner])
    every, of_path = np.concatenate([*behind, runs]), np.append(known, path[owner])
    every[:, START : END + 1] += (shift + apart * of_path)[:, None]
    order, paid = np.argsort(of_path, kind="stable"), np.empty(len(every))
    _pay_each(every, order, rules, np.empty_like(every), np.full(len(rules), -1, np.int32), paid)
    np.add.at(hazard, (runs[:, LAYER].astype(int), owner), paid[len(known) :])
    return hazard


def paid_alone(run_start: Ints, runs: Floats, metres: Floats, rules: Floats) -> Floats:
    """What a truck with no trail pays on each arc that has runs; that, less its recent credit; and less all credit.

    The three figures of an arc stand in the row of its first run.
    """
    paid = np.zeros((len(runs), 3))
    if len(runs):
        trail = np.empty((np.diff(run_start).max(), 5))
        _pay_alone(run_start, runs, metres, rules, trail, np.empty(len(rules), np.int32), paid)
    return paid


@kernel
def _pay_alone(
    run_start: Ints, runs: Floats, metres: Floats, rules: Floats, trail: Floats, latest: Ints, paid: Floats
) -> None:
    for arc in range(len(metres)):
        first, past = run_start[arc], run_start[arc + 1]
        if first == past:
            continue
        for layer in range(len(rules)):
            latest[layer] = -1
        alone = drive(runs, first, past, 0.0, rules, trail, latest, 0)[0]
        recent, whole = credit(rules, trail, latest, metres[arc])
        paid[first, 0], paid[first, 1], paid[first, 2] = alone, alone - recent, alone - whole


@kernel
def _pay_each(runs: Floats, order: Ints, rules: Floats, trail: Floats, latest: Ints, paid: Floats) -> None:
    used = 0
    for run in order:
        paid[run], used = drive(runs, run, run + 1, 0.0, rules, trail, latest, used)


@inner
def drive(
    runs: Floats, first: int, past: int, metres: float, rules: Floats, trail: Floats, latest: Ints, used: int
) -> tuple[float, int]:
    """Drive the runs from ``first`` up to ``past``, whose metres count from ``metres``.

    ``latest`` holds the head of each layer's list, and is brought up to date. New rows of ``trail`` are written from
    ``used`` on. Returns the hazard that is paid, and the number of rows then in use.
    """
    paid, shared = 0.0, used
    for run in range(first, past):
        layer, start = int(runs[run, LAYER]), metres + runs[run, START]
        level, area, row = runs[run, LEVEL], runs[run, AREA], int(latest[layer])
        before = regained = on_top = 0.0
        if row >= 0 and start - trail[row, END] < TOUCH:
            before = trail[row, LEVEL]
            on_top = min(before - trail[row, AREA], level - area) * rules[layer, ADDS_UP]
        while row >= 0 and start - trail[row, END] < rules[layer, GAP]:
            regained = min(trail[row, AREA], area)
            if trail[row, AREA] > area:
                break
            if shared <= row == used - 1:
                used -= 1
            row = int(trail[row, OLDER])
        paid += max(level - max(before, regained + on_top), 0.0)
        trail[used, OLDER], trail[used, END] = row, metres + runs[run, END]
        trail[used, LEVEL], trail[used, AREA] = level, area
        latest[layer] = used
        used += 1
    return paid, used


@inner
def credit(rules: Floats, trail: Floats, latest: Ints, metres: float) -> tuple[float, float]:
    """The highest level that was recently passed at ``metres``, and that within the whole gap, summed over layers."""
    recent = whole = 0.0
    for layer in range(len(rules)):
        row, near, far = int(latest[layer]), 0.0, 0.0
        if row >= 0 and metres - trail[row, END] < TOUCH:
            near = far = trail[row, LEVEL]
        while row >= 0 and metres - trail[row, END] < rules[layer, GAP]:
            far = max(far, trail[row, AREA])
            if metres - trail[row, END] < RECENT * rules[layer, GAP]:
                near = far
            row = int(trail[row, OLDER])
        recent, whole = recent + near, whole + far
    return recent, whole
