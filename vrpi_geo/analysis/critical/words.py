"""A ranking in words, for its summary and its page. Every figure is shown as a change, with its sign."""

from vrpi_geo.analysis.critical.record import Entry, RankingRecord
from vrpi_geo.analysis.results import indented
from vrpi_geo.report import figures, findings
from vrpi_geo.report.text import amount, count, listing, table

CSV = "critical.csv"
LEAST_SHOWN = 10
BASES = {"replanned": "planned again", "estimate": "estimate"}
GAINS = "repair", "zone"
"""The lists whose entries are gains. Those of the others are losses."""
_HEADINGS = {
    "repair": "Short stretches of road to repair, the most useful first",
    "zone": "Whole hazard zones to clear, the most useful first",
    "cutting": "Roads whose loss would cut sites off",
    "detour": "Other roads that the plan needs, the worst loss first",
}
_NO_REPAIR = "No single short repair was found that would help this plan."


def blocks(ranking: RankingRecord) -> list[list[str]]:
    """The parts of the summary."""
    tables = {group: _table(ranking, entries, group) for group, entries in lists(ranking).items()}
    tables["repair"] = tables["repair"] or [_NO_REPAIR] * bool(ranking.zones)
    return [indented(ranking.name, key(ranking)), *(indented(_HEADINGS[group], tables[group]) for group in tables)]


def key(ranking: RankingRecord) -> list[str]:
    """How to read the figures."""
    lines = [
        "Every figure is a change from the plan in one period: + means more, and - means less.",
        "Cost is travel, plus a price for the chance of being stopped (loss_cost), plus any other costs.",
        "Planned again: new stops, loads and roads were chosen, both with and without the change.",
        "Estimate: each truck keeps its stops and loads, and only takes other roads.",
        "Each line is judged by itself, so the figures of two lines cannot be added up.",
    ]
    if ranking.objective == "fair":
        lines.append(
            f"The lowest share changes in percentage points. {figures.set_aside_words(ranking._plan)} "
            "It can fall when one more site is served, and rise when a site is cut off. "
            "If it falls to nothing, the search may have run out of time: try a longer time_limit."
        )
    if ranking.objective == "service":
        lines.append("Delivery is each site's demand times its chance of getting it, up to its service level.")
    return lines


def lists(ranking: RankingRecord) -> dict[str, list[Entry]]:
    """The repairs, the zones, the stretches that cut sites off, and the other stretches."""
    cutting, others = ([road for road in ranking.roads if bool(road.sites) == cuts] for cuts in (True, False))
    return {"repair": ranking.repairs, "zone": ranking.zones, "cutting": cutting, "detour": others}


def shown(entries: list[Entry]) -> list[Entry]:
    """The head of a list: as many as were planned again, and at least ten."""
    return entries[: max(LEAST_SHOWN, sum(entry.basis == "replanned" for entry in entries))]


def site_names(ranking: RankingRecord, entry: Entry) -> list[str]:
    """The names of the sites that come within reach, or are cut off."""
    places = findings.places_by_id(ranking._plan) if entry.sites else {}
    return [findings.label(places[site]) if site in places else site for site in entry.sites]


def extent(entry: Entry) -> str:
    """A zone's roads, or a stretch's length, and the place that it is near."""
    if not entry.path:
        return ", ".join(entry.road_names) or f"near {entry.near}"
    length = f"{amount(entry.km, 2)} km" if entry.km >= 1 else f"{1000 * entry.km:.0f} m"
    return f"{length}{' of road' if entry.kind == 'road' else f' {entry.kind}'} near {entry.near}"


def changes(ranking: RankingRecord, entry: Entry, group: str) -> dict[str, str]:
    """What an entry of a list changes, by name. A figure that is not known, or does not matter, is empty."""
    better = 1 if group in GAINS else -1
    unit, load_unit = " min" if ranking.unit == "minutes" else " km", f" {ranking._plan.load_unit}".rstrip()
    share = entry.lowest_share if ranking.objective == "fair" else None
    # The costs of two plans that serve other sites cannot be compared.
    cost, travel = (None, None) if entry.sites else (entry.cost, entry.travel_cost)
    return {
        "Lowest share": _signed(100 * share if share else None, better, " points", 1),
        "Sites at their level": _signed(entry.sites_at_level or None, better, "", 0),
        "Delivery": _signed(entry.delivery or None, better, load_unit, 2),
        "Cost": _signed(cost, -better, unit, 1),
        "Travel": _signed(travel, -better, unit, 1),
        "Trucks stopped": _signed(entry.trucks_stopped or None, -better, "", 2),
        "Trucks over a limit": _signed(entry.trucks_over_limit or None, 1, "", 0),
    }


def headline(ranking: RankingRecord, entry: Entry, group: str) -> str:
    """The change by which an entry has its rank."""
    if entry.sites:
        return ("+" if group in GAINS else "-") + count(len(entry.sites), "site")
    own = changes(ranking, entry, group)
    if own["Lowest share"]:
        return f"{own['Lowest share']} of share"
    if own["Sites at their level"]:
        return f"{own['Sites at their level']} at their level"
    by_cost = entry.cost is not None and entry.basis == "estimate" and ranking.objective == "cost"
    return f"{own['Delivery']} delivered" if own["Delivery"] and not by_cost else f"{own['Cost']} of cost"


def _signed(value: float | None, sign: int, unit: str, decimals: int) -> str:
    if value is None:
        return ""
    change = round(sign * value, decimals)
    return f"{'+' * (change > 0)}{amount(change, 2)}{unit}"


def _table(ranking: RankingRecord, entries: list[Entry], group: str) -> list[str]:
    first = shown(entries)
    if not first:
        return []
    changed = [changes(ranking, entry, group) for entry in first]
    columns = {
        "#": [str(entry.rank) for entry in first],
        "Name": [entry.name for entry in first],
        "Where": [extent(entry) for entry in first],
        "Lat,lon": [f"{entry.position[1]:.4f},{entry.position[0]:.4f}" for entry in first],
        "Sites opened up" if group in GAINS else "Sites cut off": [listing(site_names(ranking, e), 1) for e in first],
        **{f"{name}, change": [own[name] for own in changed] for name in changed[0] if name != "Travel"},
        "Basis": [BASES[entry.basis] for entry in first],
    }
    filled = {heading: cells for heading, cells in columns.items() if any(cells)}
    rest = [f"and {len(entries) - len(first):,} more, listed in {CSV}"] if entries[len(first) :] else []
    return [*table(list(filled), list(zip(*filled.values(), strict=True)), widest=34), *rest]
