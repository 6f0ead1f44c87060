"""Which bridge first: zones by what clearing each would gain, and roads by what losing each would cost."""

from collections.abc import Callable
from concurrent.futures import Executor
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
from pydantic import Field

from vrpi_geo.analysis.driven import Driven
from vrpi_geo.analysis.effect import Effect
from vrpi_geo.analysis.estimates import cleared_zones, lost_stretches
from vrpi_geo.analysis.ranking import FILES, Entry, Ranking
from vrpi_geo.analysis.replanning import Change, Side
from vrpi_geo.analysis.results import PlanOrPath, checked, opened
from vrpi_geo.analysis.sweep import sweeping
from vrpi_geo.arrays import Ints
from vrpi_geo.errors import InputError
from vrpi_geo.planning.configure import configure
from vrpi_geo.planning.plan import Plan
from vrpi_geo.planning.prepared import Prepared
from vrpi_geo.planning.road_trips import polyline
from vrpi_geo.planning.saved import settings_of
from vrpi_geo.planning.scenario import Scenario, prepare
from vrpi_geo.progress import step
from vrpi_geo.report import findings
from vrpi_geo.report.publishing import check_writable
from vrpi_geo.report.tiles import tile_source
from vrpi_geo.risk.road_risk import RoadRisk
from vrpi_geo.roads.network import RoadNetwork, Trait
from vrpi_geo.settings.base import Group
from vrpi_geo.settings.scenario import RUN_ONLY


class _Options(Group):
    top: int = Field(ge=0)


def critical(
    plan: PlanOrPath,
    /,
    *,
    top: int = 8,
    executor: Executor | None = None,
    scheduler: str | None = None,
    **settings: Any,
) -> Ranking:
    """Rank the zones and the roads of a plan, or of a ``plan.json`` whose input files are as they were.

    Every zone and every stretch that the plan drives gets an estimate. Then the ``top`` zones, the ``top`` stretches
    that cut sites off and the ``top`` other ones are each planned again. The settings are ``time_limit``,
    ``iterations``, ``seed``, ``workers``, ``tiles`` and ``out``; the runs go where those of :func:`frontier` do.

    >>> made = plan(generate_scenario("town", sites=2, edges=300))
    >>> critical(made, top=0).roads[0].basis
    'estimate'
    """
    top = checked(_Options, top=top).top
    record = opened(plan)
    prepared = _prepared(record, {key: value for key, value in settings.items() if value is not None})
    out, risk = prepared.settings.out, prepared.terrain.risk
    with step("Estimating what each zone and each road means to the plan"):
        today = Side(prepared, record)
        today.adopt(record.routes)
        driven = Driven(today)
        if abs(driven.expected.sum() - _delivered(record)) > 0.01 * _delivered(record):
            raise InputError(
                "The plan's routes do not fit its inputs: it was edited, or its roads changed. Plan again."
            )
        places = prepared.terrain.places
        aside = [place for place, name in enumerate(places.ids) if name in today.problem.set_aside]
        unreachable = np.array([p for p in aside if driven.terrain.node[p] >= 0 and driven.wanted[p]], dtype=int)
        effects = cleared_zones(driven, unreachable, today.instance.min_reliability)
        zones = [(entry, Change(f"clearing {entry.name}", zone)) for zone, entry in enumerate(_zones(risk, effects))]
        roads = [_stretch(risk.network, arcs, effect) for arcs, effect in lost_stretches(driven)]
    order = _order(record, today)
    zones.sort(key=lambda pair: order(pair[0]))
    roads.sort(key=lambda pair: order(pair[0]))
    cutting, others = ([pair for pair in roads if bool(pair[0].sites) == cuts] for cuts in (True, False))
    runs = [change for ranked in (zones, cutting, others) for _, change in ranked[:top]]
    with sweeping(prepared, executor, scheduler, out) as sweep:
        results = dict(zip(runs, sweep.results(runs), strict=True))

    def ranked(entries: list[tuple[Entry, Change]]) -> list[Entry]:
        updated = [
            entry.model_copy(update=dict(Effect.model_validate_json(result))) if (result := results.get(run)) else entry
            for entry, run in entries
        ]
        return [entry.model_copy(update={"rank": rank}) for rank, entry in enumerate(sorted(updated, key=order), 1)]

    ranking = Ranking(
        name=findings.title(record),
        unit=record.unit or "minutes",
        objective=record.objective,
        zones=ranked(zones),
        roads=ranked(roads),
        warnings=sweep.warnings(),
    )
    ranking._plan, ranking._terrain, ranking._tiles = record, prepared.terrain, prepared.settings.tiles
    if out:
        ranking.save(out)
    return ranking


def _prepared(plan: Plan, options: dict[str, Any]) -> Prepared:
    """The plan's scenario on all of its roads, since a way round a lost one may lie far off."""
    if plan.unit is None:
        raise InputError(
            "This is the plan of a matrix instance, which has no roads or hazard areas to rank. "
            "For the arcs on which its sites depend, run: vrpi-geo simulate"
        )
    configure(None, options)
    if foreign := sorted(options.keys() - RUN_ONLY):
        raise InputError(
            f"critical judges a plan as it was made, so {', '.join(foreign)} cannot be set here. Plan again with that."
        )
    if options.get("method") in ("exact", "thesis"):
        raise InputError(f"critical repairs a plan, which the method {options['method']} cannot. Use auto or grasp.")
    replaced = {"time_limit": None, "iterations": None} if options.keys() & {"time_limit", "iterations"} else {}
    given = {**plan.settings, "start_from": None, **replaced, **options}
    terrain = plan._terrain
    if terrain is None or terrain.risk.network.cropped:
        if not plan.inputs and not plan.in_memory:
            raise InputError("The plan does not say which files it was made from. Plan again.")
        settings_of(plan)
    settings = configure(None, given)
    tile_source(settings.tiles)
    if settings.out:
        check_writable(Path(settings.out), FILES)
    if terrain is None or terrain.risk.network.cropped:
        return replace(prepare(Scenario(**given), whole=True), earlier=plan)
    return Prepared(settings, terrain, {"settings": {}}, plan)


def _delivered(plan: Plan) -> float:
    return sum(min(site.expected, site.demand + site.safety_stock) for site in plan.sites)


def _order(plan: Plan, today: Side) -> Callable[[Entry], tuple[float, ...]]:
    """Sites first; then what was planned again, by the plan's objective; then estimates, by the share at stake."""
    demand, base = {site.id: site.demand for site in plan.sites}, today.figures()
    weight = 1.0 if plan.objective == "cost" else 0.001

    def key(entry: Entry) -> tuple[float, ...]:
        sites = -len(entry.sites), -sum(demand.get(site, 0) for site in entry.sites)
        if entry.basis == "estimate":
            lost = entry.weighted_delivery / (base["weighted_delivery"] or 1)
            share = lost + weight * (entry.cost or 0) / (-base["cost"] or 1)
            return *sites, 1 if share > 0 else 3, -share
        aims = (entry.lowest_share or 0) * (plan.objective == "fair"), entry.weighted_delivery, entry.cost or 0
        return *sites, 0 if any(aims) or entry.sites else 2, *(-aim for aim in aims)

    return key


def _zones(risk: RoadRisk, effects: list[Effect]) -> list[Entry]:
    network, edges = risk.network, dict[int, Ints]()
    for layer in risk.layers:
        inside = np.argsort(layer.edge_zone, kind="stable")
        zones, starts = np.unique(layer.edge_zone[inside], return_index=True)
        edges |= zip(zones.tolist(), np.split(inside, starts[1:]), strict=True)
    return [
        Entry(
            **dict(effect),
            name=zone.name,
            kind="closure" if zone.probability >= 1 else "zone",
            position=(zone.lon, zone.lat),
            road_names=_names(network, inside),
            km=float(network.length[inside].sum()) / 1000,
        )
        for number, (zone, effect) in enumerate(zip(risk.zones, effects, strict=True))
        for inside in [edges.get(number, np.zeros(0, int))]
    ]


def _names(network: RoadNetwork, edges: Ints) -> list[str]:
    """Those of the three longest roads among some edges."""
    names, which = np.unique(network.name[edges], return_inverse=True)
    longest = names[np.argsort(-np.bincount(which, network.length[edges]), kind="stable")]
    return [network.names[name] for name in longest if network.names[name]][:3]


def _stretch(network: RoadNetwork, arcs: Ints, effect: Effect) -> tuple[Entry, Change]:
    edges, path = arcs // 2, polyline(network, arcs)[0]
    structures = [trait for trait in Trait if trait <= Trait.FERRY and network.traits[edges[0]] & trait]
    kind, names = str(structures[0].name).lower() if structures else "road", _names(network, edges)
    along = np.append(0, np.cumsum(np.linalg.norm(np.diff(xy := network.frame.to_xy(path), axis=0), axis=1)))
    middle = [np.interp(along[-1] / 2, along, axis) for axis in xy.T]
    entry = Entry(
        **dict(effect),
        name=names[0] if names else f"Unnamed {kind}",
        kind=kind,
        position=network.frame.to_lonlat(np.array([middle]))[0].round(7).tolist(),
        road_names=names,
        km=float(network.length[edges].sum()) / 1000,
        path=path.tolist(),
    )
    return entry, Change(f"losing {entry.name}", edges=tuple(edges.tolist()))
