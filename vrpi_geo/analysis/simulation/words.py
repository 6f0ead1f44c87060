"""A simulation as plain text."""

from collections import defaultdict

import numpy as np

from vrpi_geo.analysis.results import indented
from vrpi_geo.analysis.simulation.intervals import Interval
from vrpi_geo.analysis.simulation.record import SimulationRecord, SiteOutlook, Stopped
from vrpi_geo.report.text import amount, count, listing, percent, printable, table

MOST_ROWS = 30
_WIDEST_NAME, _WIDEST_ACTION = 28, 150


def blocks(found: SimulationRecord) -> list[list[str]]:
    """The parts of the summary."""
    return [
        indented(
            f"{found.name}, simulated over {count(found.periods, 'period')}", _fleet(found.trucks_stopped.by_layer)
        ),
        indented("For head office: each site's chance of its whole demand in one period", _actions(found)),
        indented(f"What each site can expect over {count(found.horizon, 'period')}", _horizon(found)),
        indented("How much it matters whether trucks are stopped together", _other_draws(found)),
        indented("Sites whose trucks all pass one zone, with the chance that it stops them all", _dependences(found)),
    ]


def by_urgency(found: SimulationRecord) -> list[SiteOutlook]:
    """The sites that have a demand or a truck: the lowest chance first, and among equals the most lacking."""
    sites = [site for site in found.sites if site.demand or site.trucks]
    return sorted(sites, key=lambda site: (round(site.planned_chance, 3), site.expected - site.demand))


def _fleet(fleet: Stopped) -> list[str]:
    bad = int(np.searchsorted(np.cumsum(fleet.distribution), 0.99 - 1e-9))
    if not fleet.chance_of_any:
        return ["No truck was stopped in any period."]
    return [
        f"On average, the number of trucks stopped in a period is {_amounts(fleet.mean, fleet.mean_interval)}. "
        f"At least one is stopped in {percent(fleet.chance_of_any)} of periods.",
        f"In 99 periods of 100, no more than {count(bad, 'truck')} {'is' if bad == 1 else 'are'} stopped.",
    ]


def _actions(found: SimulationRecord) -> list[str]:
    """Sites that get no truck come last, so that a long list of them does not push the others off the screen."""
    sites = sorted(by_urgency(found), key=lambda site: not site.trucks)
    rows = [
        [
            *(printable(site.name, _WIDEST_NAME), percent(site.planned_chance)),
            *("" if action.chance_after is None else percent(action.chance_after), action.words),
        ]
        for site in sites
        if (action := site.action)
    ]
    header = ["Site", "Chance now", "After the action", "The action that would help most"]
    sure = len(sites) - len(rows)
    lines = _capped(header, rows, _WIDEST_ACTION)
    return [*lines, *([f"{count(sure, 'site')} {'needs' if sure == 1 else 'need'} no action."] if sure else [])]


def _horizon(found: SimulationRecord) -> list[str]:
    sites = sorted((site for site in found.sites if site.trucks), key=lambda site: -site.by_layer.chance_of_nothing)
    rows = [
        [
            *(site.name, amount(site.demand), _amounts(own.mean, own.mean_interval), percent(own.chance_of_nothing)),
            percent(min(own.chance_of_a_delivery, 0.9999 if own.chance_of_nothing else 1.0)),
            amount(site.planned_shortage),
            _percents(own.chance_of_running_out_by_bad_luck, own.chance_of_running_out_by_bad_luck_interval),
            amount(own.opening_stock),
        ]
        for site in sites
        for own in [site.by_layer]
    ]
    header = ["Site", "Demand", "Average", "Nothing", "A delivery", "Planned shortage", "Bad luck, %", "Stock"]
    within = f"within {count(found.horizon, 'period')}"
    stock = f"{amount(found.stock)} times a period's demand" if found.stock else "nothing"
    key = [
        "Average is what arrives in one period. Nothing is the chance that no load arrives in that period.",
        f"A delivery is the chance that at least one load arrives {within}.",
        "Planned shortage is what the site lacks in every period, even if all its trucks arrive.",
        f"Bad luck is the chance of running out {within} because a truck is stopped, "
        f"for a site that starts with {stock} and uses no more than it is sent.",
        f"Stock is what the site must start with, to have at most a {percent(found.level)} chance of running out.",
        "The true figure lies in the range in brackets, with 95 % confidence."
        + f" Amounts are in {found.load_unit}." * bool(found.load_unit),
    ]
    unserved = [site.name for site in by_urgency(found) if not site.trucks]
    without = [f"No truck goes to {count(len(unserved), 'site')}: {listing(unserved, 6)}."] if unserved else []
    return [*_capped(header, rows, _WIDEST_NAME), *without, *(key if rows else [])]


def _other_draws(found: SimulationRecord) -> list[str]:
    fleet, sites = found.trucks_stopped, [site for site in found.sites if site.trucks]
    if not sites:
        return []
    draws = [
        ("Independent draw: each truck has its own luck", fleet, [site.chance_of_nothing for site in sites]),
        (
            "Shared draw: a zone stops all trucks together",
            fleet.shared,
            [site.shared.chance_of_nothing for site in sites],
        ),
    ]
    rows = [
        [
            *(name, _amounts(stopped.mean, stopped.mean_interval), percent(stopped.chance_of_any)),
            percent(sum(chances) / len(sites)),
        ]
        for name, stopped, chances in draws
    ]
    header = ["Draw", "Trucks stopped", "At least one", "Sites with a truck that get nothing"]
    return [
        *table(header, rows),
        "The plan's own figure for trucks stopped is that of the independent draw.",
        "The other tables follow the key draw of each hazard layer. For each site under these two draws, use --out.",
    ]


def _dependences(found: SimulationRecord) -> list[str]:
    behind: dict[str, list[tuple[float, str]]] = defaultdict(list)
    for site in sorted(found.sites, key=lambda site: -site.trucks):
        trucks = f"all {site.trucks} trucks, " if site.trucks > 1 else ""
        for zone in site.depends_on:
            words = f"{site.name} ({trucks}{percent(zone.probability)})"
            behind[zone.name].append((zone.probability * site.demand, words))
    ranked = sorted(behind.items(), key=lambda entry: -sum(at_stake for at_stake, _ in entry[1]))
    lines = [f"{zone}: {listing([words for _, words in sites], 6)}" for zone, sites in ranked]
    return lines[:10] + ([f"and {count(len(lines) - 10, 'more zone')}; see --json or --out"] if lines[10:] else [])


def _capped(header: list[str], rows: list[list[str]], widest: int) -> list[str]:
    rest = [f"and {count(len(rows) - MOST_ROWS, 'more site')}; see --json or --out"] if rows[MOST_ROWS:] else []
    return [*table(header, rows[:MOST_ROWS], widest), *rest] if rows else []


def _amounts(value: float, interval: Interval) -> str:
    low, high = map(amount, interval)
    return amount(value) + ("" if low == high else f" ({low}–{high})")


def _percents(value: float, interval: Interval) -> str:
    return f"{100 * value:.1f} ({100 * interval[0]:.1f}–{100 * interval[1]:.1f})"
