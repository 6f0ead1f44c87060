"""The short account of a plan that the terminal shows. What a coordinator must decide on comes first."""

from collections.abc import Sequence

from vrpi_geo.record.plan import PlanRecord, Site
from vrpi_geo.report import chances, figures, findings
from vrpi_geo.report.quality import solver_figures
from vrpi_geo.report.text import percent, printable, table

MOST_ROWS = 6
"""Of each list of sites or trucks. ``plan.json`` and the map hold the rest."""
MOST_SENTENCES = 24
LONGEST_NAME = 60


def summary(plan: PlanRecord) -> str:
    """The plan in a few lines of plain text, free of control characters."""
    plan = chances.completed(plan)
    layers = [f"{printable(one.name, LONGEST_NAME)} {findings.layer_effect(one, 5)}." for one in plan.layers]
    blocks = [
        _block(printable(findings.title(plan), 100), _under_headings(figures.totals(plan))),
        _safer(plan),
        _block("Warnings", plan.warnings[:MOST_SENTENCES] + _rest(plan.warnings, MOST_SENTENCES)),
        _block("Changes from the earlier plan", plan.changes[:MOST_SENTENCES] + _rest(plan.changes, MOST_SENTENCES)),
        _set_aside(plan),
        _short(plan),
        _unsure(plan),
        _trucks_at_risk(plan),
        _block("Goods", _table(figures.goods_table(plan))),
        _block("Hazards", layers),
        _blind(plan),
        _block("Solver", _under_headings(solver_figures(plan))),
    ]
    return "\n\n".join("\n".join(map(printable, block)) for block in blocks if block)


def _block(heading: str, lines: Sequence[str]) -> list[str]:
    return [heading, *(f"  {line}".rstrip() for line in lines)] if lines else []


def _rest(items: Sequence[object], shown: int = MOST_ROWS) -> list[str]:
    return [f"and {len(items) - shown:,} more. The map and plan.json list them all."] if len(items) > shown else []


def _under_headings(entries: Sequence[tuple[str, Sequence[str]]]) -> list[str]:
    return [f"{'' if at else heading:<10} {line}" for heading, lines in entries for at, line in enumerate(lines)]


def _table(rows: figures.Rows) -> list[str]:
    return table(rows[0], rows[1:]) if rows[1:] else []


def _name(site: Site) -> str:
    return printable(findings.label(site), LONGEST_NAME)


def _safer(plan: PlanRecord) -> list[str]:
    if plan.safer is None:
        return []
    lines = [*_table(figures.beside_safer(plan, plan.safer)), figures.safer_leaves_out(plan, plan.safer)]
    return _block(f"There is a safer plan. To get it, plan again with {plan.safer.options}", [*filter(None, lines)])


def _set_aside(plan: PlanRecord) -> list[str]:
    sites = findings.with_status(plan, "unreachable")
    lines = [f"{_name(site)} needs {findings.needs(plan, site)}. {findings.reason(site)}" for site in sites[:MOST_ROWS]]
    return _block("Sites that are set aside and get no truck", lines + _rest(sites))


def _short(plan: PlanRecord) -> list[str]:
    sites, visits = findings.with_status(plan, "short"), findings.visits([plan.routes])
    common = findings.common_reason(sites)
    lines = ([f"All are short for the same reason. {common}"] if common else []) + figures.shortage(plan)
    for site in sites[:MOST_ROWS]:
        stops = [visit.stop for visit in visits.get(site.id, []) if visit.stop.load]
        words = f"{_name(site)} needs {findings.needs(plan, site)}."
        words += f" It is sent {findings.cargo(plan, stops) if stops else 'nothing'}"
        if sum(stop.load for stop in stops) > site.demand and not site.service_level:
            words += f", of which {findings.weight(plan, site.expected)} arrives on average"
        if stops and site.service_level:
            words += f". Its chance of getting its whole demand is {percent(site.chance or 0)}"
        elif stops and chances.may_get_nothing(site):
            words += f". Its chance of getting nothing is {percent(site.chance_of_nothing or 0)}"
        lines.append(f"{words}. {'' if common else findings.reason(site)}")
    return _block("Sites that are short", lines + _rest(sites))


def _unsure(plan: PlanRecord) -> list[str]:
    sites = chances.unsure(plan)
    rows: figures.Rows = [("Site", "Chance of getting its whole demand", "Chance of getting nothing")]
    rows += [
        (_name(site), percent(site.chance or 0), percent(site.chance_of_nothing or 0)) for site in sites[:MOST_ROWS]
    ]
    lines = _table(rows) + _rest(sites)
    if sites and plan.objective == "cost" and plan.unit:
        lines.append(f"To raise these chances with backups and safer roads, plan with --service-level {chances.SURE}")
    return _block("Sites that are sent their demand but may not get it", lines)


def _trucks_at_risk(plan: PlanRecord) -> list[str]:
    days = chances.at_risk(plan)
    columns = 3 if plan.zones and plan.unit else 2
    rows: figures.Rows = [("Truck", "Chance of being stopped", "Main hazard")[:columns]]
    for day in days[:MOST_ROWS]:
        rows.append((findings.truck(day[0]), percent(chances.stopped(day)), chances.main_hazard(plan, day))[:columns])
    return _block("Trucks at risk", _table(rows) + _rest(days))


def _blind(plan: PlanRecord) -> list[str]:
    rows = figures.beside_blind(plan, plan.risk_blind) if plan.risk_blind else []
    return _block("Compared with a risk-blind plan, which avoids closed roads and ignores all other risk", _table(rows))
