"""The short account of a plan that the terminal shows."""

from collections.abc import Sequence

from vrpi_geo.record.plan import PlanRecord, Site
from vrpi_geo.report import findings
from vrpi_geo.report.text import amount, printable, table

MOST_LINES = 8
"""Of each list. ``plan.json`` and the map hold the rest."""
LONGEST_NAME = 60


def summary(plan: PlanRecord) -> str:
    """The plan in a few lines of plain text, free of control characters."""
    figures = [*findings.totals(plan), ("Value", findings.score(plan))]
    head = [printable(findings.title(plan), 100), *(f"  {heading:<10} {words}" for heading, words in figures)]
    layers = [f"{printable(one.name, LONGEST_NAME)} {findings.layer_effect(one, 5)}" for one in plan.layers]
    wanting = findings.wanting(plan)
    blocks = [
        head,
        [words for words in (findings.why_no_route(plan), findings.shortage(plan)) if words],
        _block("Unreachable", [_site(site) for site in wanting if site.status == "unreachable"]),
        _block("Short", [_site(site) for site in wanting if site.status == "short"]),
        _block("Hazards", layers, most=len(layers)),
        _comparison(plan),
        _block("Changes from the earlier plan", plan.changes),
        _block("Warnings", plan.warnings, most=3 * MOST_LINES),
    ]
    return "\n\n".join("\n".join(map(printable, block)) for block in blocks if block)


def _block(heading: str, lines: Sequence[str], most: int = MOST_LINES) -> list[str]:
    if not lines:
        return []
    rest = [f"  and {len(lines) - most:,} more, listed in plan.json"] if len(lines) > most else []
    return [heading, *(f"  {line}" for line in lines[:most]), *rest]


def _site(site: Site) -> str:
    name = printable(findings.label(site), LONGEST_NAME)
    reason = f": {site.reason}" if site.reason else ""
    return f"{name} gets {amount(site.expected)} of {amount(site.demand + site.safety_stock)}{reason}"


def _comparison(plan: PlanRecord) -> list[str]:
    if plan.risk_blind is None:
        return []
    header, *rows = findings.side_by_side(plan, plan.risk_blind)
    return _block("Beside a risk-blind plan, which avoids closed roads and ignores all other risk", table(header, rows))
