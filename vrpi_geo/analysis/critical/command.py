"""Estimating every repair, zone and road of a plan, and planning the first ones again."""

import threading
from concurrent.futures import Executor
from pathlib import Path
from typing import Any

import numpy as np
from pydantic import Field

from vrpi_geo.analysis.critical.clearing import Clearing
from vrpi_geo.analysis.critical.driven import Driven
from vrpi_geo.analysis.critical.entries import stretch_entry, zone_entries
from vrpi_geo.analysis.critical.gains import Gains
from vrpi_geo.analysis.critical.inputs import reopened
from vrpi_geo.analysis.critical.losses import lost_stretches
from vrpi_geo.analysis.critical.order import Order
from vrpi_geo.analysis.critical.record import Effect, Entry
from vrpi_geo.analysis.critical.repairs import possible_repairs
from vrpi_geo.analysis.critical.replanning import Change
from vrpi_geo.analysis.critical.result import Ranking
from vrpi_geo.analysis.critical.sides import Side
from vrpi_geo.analysis.results import PlanOrPath, checked, delivered, opened
from vrpi_geo.analysis.sweeps.sweep import sweeping
from vrpi_geo.errors import InputError
from vrpi_geo.planning.prepared import Prepared
from vrpi_geo.progress import step
from vrpi_geo.record.plan import PlanRecord
from vrpi_geo.report import findings
from vrpi_geo.settings.base import Group

Estimated = list[tuple[Entry, Change]]
"""Entries, each with the run that would plan it again."""


class _Options(Group):
    top: int = Field(ge=0)


def critical(
    plan: PlanOrPath,
    /,
    *,
    top: int = 8,
    executor: Executor | None = None,
    scheduler: str | None = None,
    cancel: threading.Event | None = None,
    **settings: Any,
) -> Ranking:
    """Rank short repairs and whole zones by what each would gain, and roads by what losing each would cost.

    Args:
        plan: A Plan, or a ``plan.json`` whose input files are as they were.
        top: Every entry gets an estimate. So many of each list are then planned again: of the repairs, of the zones,
            of the stretches that cut sites off, and of the other stretches.
        executor: Where the runs go. The default is ``workers`` local processes.
        scheduler: The address of a Dask cluster for the runs, in place of ``executor``.
        cancel: Set this event, from any thread, to end early. Entries that were not planned again keep their estimates.
        settings: ``time_limit`` (seconds) or ``iterations`` for each run, ``seed``, ``workers`` and ``tiles``.
            Files are written, and finished runs saved, only with ``out``.

    Returns:
        The lists ``repairs``, ``zones`` and ``roads``. Each figure is a change in one period. Deliveries are weights in
        the units of ``capacity``, and costs are in the plan's ``unit``, minutes or km.

    Raises:
        InputError: For bad input, the plan of a matrix, or a plan whose inputs have changed.
        VrpiError: If ``cancel`` is set before the estimates are ready.

    >>> made = plan(generate_scenario("town", sites=2, edges=300))
    >>> critical(made, top=0).roads[0].basis
    'estimate'
    """
    top = checked(_Options, top=top).top
    record = opened(plan)
    prepared = reopened(record, {key: value for key, value in settings.items() if value is not None})
    out = prepared.settings.out
    ranking = rank(prepared, record, top=top, executor=executor, scheduler=scheduler, cancel=cancel, saved_in=out)
    if out:
        ranking.save(out)
    return ranking


def rank(
    prepared: Prepared,
    plan: PlanRecord,
    *,
    top: int = 0,
    executor: Executor | None = None,
    scheduler: str | None = None,
    cancel: threading.Event | None = None,
    saved_in: Path | None = None,
) -> Ranking:
    """:func:`critical` for a plan whose scenario is in memory, with all of its roads. No input is read again.

    Finished runs are kept under ``saved_in``. Progress goes to the logger, with the ``share`` of each step.
    """
    with step("Estimating what each zone and each road means to the plan"):
        today = Side(prepared, plan)
        today.adopt(plan.routes)
        order = Order(today)
        repairs, zones, roads = _estimated(today, order, cancel)
    cutting, others = ([pair for pair in roads if bool(pair[0].sites) == cuts] for cuts in (True, False))
    runs = list(dict.fromkeys(change for ranked in (repairs, zones, cutting, others) for _, change in ranked[:top]))
    results, warnings = {}, []
    if runs:
        with sweeping(prepared.starting_from(plan), executor, scheduler, saved_in, cancel) as sweep:
            results, warnings = dict(zip(runs, sweep.results(runs), strict=True)), sweep.warnings()

    def ranked(entries: Estimated) -> list[Entry]:
        updated = [
            entry.model_copy(update=dict(Effect.model_validate_json(result))) if (result := results.get(run)) else entry
            for entry, run in entries
        ]
        return [entry.model_copy(update={"rank": rank}) for rank, entry in enumerate(sorted(updated, key=order), 1)]

    ranking = Ranking(
        name=findings.title(plan),
        unit=plan.unit or "minutes",
        objective=plan.objective,
        zones=ranked(zones),
        roads=ranked(roads),
        repairs=ranked(repairs),
        warnings=warnings,
    )
    ranking._plan, ranking._terrain, ranking._tiles = plan, prepared.terrain, prepared.settings.tiles
    return ranking


def _estimated(today: Side, order: Order, cancel: threading.Event | None) -> tuple[Estimated, Estimated, Estimated]:
    """The repairs, the zones and the roads, each in the order of their estimates."""
    if today.on_average().sum() < 0.99 * delivered(today.plan):
        raise InputError("The plan's routes do not fit its inputs: it was edited, or its roads changed. Plan again.")
    driven = Driven(today)
    terrain, risk = driven.terrain, driven.terrain.risk
    aside = np.isin(terrain.places.ids, list(today.problem.set_aside))
    gains = Gains(driven, np.flatnonzero(aside & (terrain.node >= 0) & driven.wanted.any(axis=1)), cancel)
    whole_zones = [Clearing(zone) for zone in range(len(risk.zones))]
    zones = [
        (entry, Change(f"clearing {entry.name}", clearing))
        for entry, clearing in zip(zone_entries(terrain, gains.of(whole_zones, "zones")), whole_zones, strict=True)
    ]
    roads = [
        (entry, Change(f"losing {entry.name}", lost=tuple((arcs // 2).tolist())))
        for arcs, effect in lost_stretches(driven, cancel)
        for entry in [stretch_entry(terrain, arcs, effect)]
    ]
    for entries in zones, roads:
        entries.sort(key=lambda pair: order(pair[0]))
    return _repairs(gains, order), zones, roads


def _repairs(gains: Gains, order: Order) -> Estimated:
    """Those that gain something. Of repairs that overlap the best is kept, and of equals the shortest."""
    risk = gains.driven.terrain.risk
    possible = possible_repairs(risk, [*gains.driven.arcs, *gains.better_ways, *gains.barred_ways()])
    effects = gains.of([clearing for _, clearing in possible], "repairs")
    found = [
        (stretch_entry(gains.driven.terrain, arcs, effect), clearing, set((arcs // 2).tolist()))
        for (arcs, clearing), effect in zip(possible, effects, strict=True)
    ]
    kept, taken = [], set[int]()
    for entry, clearing, edges in sorted(found, key=lambda each: (order(each[0]), each[0].km)):
        if (entry.sites or order.at_stake(entry) > 0) and taken.isdisjoint(edges):
            kept.append((entry, Change(f"repairing {entry.name}", clearing)))
            taken |= edges
    return kept
