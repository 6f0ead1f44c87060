"""What could go wrong: a plan played over many periods."""

import math
from collections import defaultdict
from collections.abc import Iterator
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from vrpi_geo.analysis import draws
from vrpi_geo.analysis.results import PlanOrPath, Result, checked, indented, opened
from vrpi_geo.analysis.tally import Figures, Interval, Play, Stopped, play
from vrpi_geo.progress import step
from vrpi_geo.record.plan import PlanRecord, Record
from vrpi_geo.report.findings import label, title
from vrpi_geo.report.publishing import check_writable, publish
from vrpi_geo.report.spreadsheet import csv_bytes
from vrpi_geo.report.text import amount, count, listing, percent, table

JSON, CSV = "simulation.json", "simulation.csv"
MOST_ROWS = 30
_FIGURES = "mean", "chance_of_nothing", "chance_of_running_out", "opening_stock"


class Dependence(Record):
    """A zone that every load for a site has to pass."""

    zone: str
    name: str
    probability: float
    """The chance that it stops all of them at once, under the shared draw."""


class SiteOutlook(Figures):
    """A site's figures under the independent draw, with those under the shared one."""

    id: str
    name: str
    demand: float
    expected: float
    trucks: int
    shared: Figures
    depends_on: list[Dependence]


class FleetOutlook(Stopped):
    shared: Stopped


class Simulation(Result):
    format: str = "vrpi-geo-simulation"
    periods: int
    horizon: int
    level: float
    stock: float
    seed: int
    trucks_stopped: FleetOutlook
    sites: list[SiteOutlook]

    def save(self, folder: str | PathLike[str]) -> list[Path]:
        """Write ``simulation.json`` and ``simulation.csv``, and return their paths."""
        header = [f"{key}{end}" for key in _FIGURES for end in ("", "_low", "_high")]
        rows: Iterator[list[Any]] = (
            [site.id, site.name, draw, site.demand, site.trucks, " + ".join(zone.name for zone in site.depends_on)]
            + [value for key in _FIGURES for value in (getattr(figures, key), *getattr(figures, f"{key}_interval"))]
            for site in self.sites
            for draw, figures in (("independent", site), ("shared", site.shared))
        )
        sheet = csv_bytes(["site", "name", "draw", "demand", "trucks", "depends_on", *header], rows)
        return publish(Path(folder), {JSON: self.to_json().encode(), CSV: sheet}, "simulation")

    def _blocks(self) -> list[list[str]]:
        fleet = self.trucks_stopped
        stock = f"{amount(self.stock)} times a period's demand" if self.stock else "nothing"
        key = [
            "Brackets hold 95 % confidence intervals. Mean and Nothing are for one period.",
            f"Runs out: the chance within {count(self.horizon, 'period')}, starting with {stock} in stock.",
            f"Stock: the opening stock that holds that chance at {percent(self.level)} or less.",
        ]
        return [
            indented(f"{self.name}, played over {count(self.periods, 'period')}", key),
            indented("Independent draw: every passage by itself, as the plan assumes", self._draw(False, fleet)),
            indented("Shared draw: each zone once in a period, for all trucks", self._draw(True, fleet.shared)),
            indented("Sites whose trucks all depend on one zone", self._dependences()),
        ]

    def _draw(self, shared: bool, fleet: Stopped) -> list[str]:
        sites = [site for site in self.sites if site.demand or site.trucks]
        sites.sort(key=lambda site: -max(site.chance_of_nothing, site.shared.chance_of_nothing))
        rows = [
            [
                *(site.name, amount(site.demand), _amounts(figures.mean, figures.mean_interval)),
                _percents(figures.chance_of_nothing, figures.chance_of_nothing_interval),
                _percents(figures.chance_of_running_out, figures.chance_of_running_out_interval),
                _amounts(figures.opening_stock, figures.opening_stock_interval),
            ]
            for site in sites[:MOST_ROWS]
            for figures in [site.shared if shared else site]
        ]
        bad = int(np.searchsorted(np.cumsum(fleet.distribution), 0.99 - 1e-9))
        return [
            f"Trucks stopped in a period: {_amounts(fleet.mean, fleet.mean_interval)} on average, at least one in "
            f"{percent(fleet.chance_of_any)} of periods, at most {bad} in 99 %.",
            *table(["Site", "Demand", "Mean", "Nothing, %", "Runs out, %", "Stock"], rows, widest=28),
            *([f"and {len(sites) - MOST_ROWS:,} less exposed; see --json or --out"] if sites[MOST_ROWS:] else []),
        ]

    def _dependences(self) -> list[str]:
        behind: dict[str, list[tuple[float, str]]] = defaultdict(list)
        for site in sorted(self.sites, key=lambda site: -site.trucks):
            trucks = f"all {site.trucks} trucks, " if site.trucks > 1 else ""
            for zone in site.depends_on:
                words = f"{site.name} ({trucks}{percent(zone.probability)})"
                behind[zone.name].append((zone.probability * site.demand, words))
        ranked = sorted(behind.items(), key=lambda entry: -sum(at_stake for at_stake, _ in entry[1]))
        lines = [f"{zone}: {listing([words for _, words in sites], 6)}" for zone, sites in ranked]
        return lines[:10] + ([f"and {count(len(lines) - 10, 'more zone')}; see --json or --out"] if lines[10:] else [])


def simulate(
    plan: PlanOrPath,
    /,
    *,
    periods: int = 100_000,
    horizon: int = 7,
    level: float = 0.05,
    stock: float = 0.0,
    seed: int = 0,
    out: str | PathLike[str] | None = None,
) -> Simulation:
    """Play a plan, or a ``plan.json``, over many periods: with independent passages, and with zones that trucks share.

    The chance of running out is that within ``horizon`` periods, for a site that starts with ``stock`` periods of its
    demand. The opening stock holds that chance at ``level`` or less. Files are written only if ``out`` is set.

    >>> cost, interdiction = [[0, 9], [9, 0]], [[0, 0.3], [0, 0]]
    >>> made = solve_matrix({"capacity": 10, "demand": [0, 14], "cost": cost, "interdiction": interdiction})
    >>> site = simulate(made).sites[0]
    >>> site.trucks, round(site.chance_of_nothing, 2), round(site.shared.chance_of_nothing, 2)
    (2, 0.09, 0.3)
    """
    asked = checked(Play, periods=periods, horizon=horizon, level=level, stock=stock, seed=seed)
    record = opened(plan)
    if out:
        check_writable(Path(out), [JSON, CSV])
    first, second = np.random.default_rng(asked.seed).spawn(2)
    with step(f"Playing {count(asked.periods, 'period')}"):
        alone, fleet_alone = play(record, draws.independent(record), asked, first)
        together, fleet_together = play(record, draws.shared(record), asked, second)
    behind, names = _zones_before_loads(record), {zone.id: label(zone) for zone in record.zones}
    sites = [
        SiteOutlook(
            **dict(figures),
            **site.model_dump(include={"id", "demand", "expected"}),
            name=label(site),
            trucks=len(behind[site.id]),
            shared=shared,
            depends_on=_in_common(list(behind[site.id].values()), names),
        )
        for site, figures, shared in zip(record.sites, alone, together, strict=True)
    ]
    few = f"So few periods say little of the opening stock. Play {math.ceil(20 * asked.horizon / asked.level):,}."
    result = Simulation(
        **dict(asked),
        name=title(record),
        trucks_stopped=FleetOutlook(**dict(fleet_alone), shared=fleet_together),
        sites=sites,
        warnings=[few] if asked.periods * asked.level < 19 * asked.horizon else [],
    )
    if out:
        result.save(out)
    return result


def _zones_before_loads(plan: PlanRecord) -> dict[str, dict[int, dict[str, float]]]:
    """For each site and each route that brings it a load: the route's exposure to each zone until then."""
    behind: dict[str, dict[int, dict[str, float]]] = defaultdict(dict)
    for route, (trip, legs) in enumerate(zip(plan.routes, draws.exposures(plan), strict=True)):
        so_far: dict[str, float] = {}
        for stop, zones in zip(trip.stops, legs, strict=False):
            so_far = so_far | zones
            if stop.load > 0:
                behind[stop.site].setdefault(route, so_far)
    return behind


def _in_common(routes: list[dict[str, float]], names: dict[str, str]) -> list[Dependence]:
    chances = {zone: min(route.get(zone, 0.0) for route in routes) for first in routes[:1] for zone in first}
    return [
        Dependence(zone=zone, name=names.get(zone, zone), probability=chance)
        for zone, chance in sorted(chances.items(), key=lambda entry: -entry[1])
        if chance > 0
    ]


def _amounts(value: float, interval: Interval) -> str:
    low, high = map(amount, interval)
    return amount(value) + ("" if low == high else f" ({low}–{high})")


def _percents(value: float, interval: Interval) -> str:
    return f"{100 * value:.1f} ({100 * interval[0]:.1f}–{100 * interval[1]:.1f})"
