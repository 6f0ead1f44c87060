"""A plan, its changes and its ranking of repairs, as the page takes them."""

from pathlib import Path
from typing import Any

from vrpi_geo.analysis.critical import Ranking, words
from vrpi_geo.app import forms
from vrpi_geo.app.faults import for_the_page, plain
from vrpi_geo.app.ground import Ground
from vrpi_geo.planning.changes import UNCHANGED
from vrpi_geo.record.plan import PlanRecord
from vrpi_geo.report import findings
from vrpi_geo.report.map import plan_view
from vrpi_geo.report.map_data import centre_of, on_map
from vrpi_geo.report.papers.days import file_stems

MOST_RANKED = 8


def shown_plan(plan: PlanRecord, earlier: PlanRecord | None, ground: Ground, folder: Path) -> dict[str, Any]:
    """All but the drivers' sheets, which take longer and are fetched for printing."""
    view = _view(plan.model_copy(update={"changes": []}), ground, folder, sheets=[])
    view["html"] = {part: for_the_page(html) for part, html in view["html"].items() if part != "sheets"}
    names = tuple(f"{findings.truck(trip)} " for record in (plan, earlier) if record for trip in record.routes)
    return view | {
        "drivers": [line for line in plan.changes if line.startswith(names)],
        "others": [line for line in plan.changes if not line.startswith(names) and line != UNCHANGED],
        "safer": forms.shown(plan.safer.settings) if plan.safer else None,
        "stems": [*file_stems(plan.routes).values()],
    }


def sheets(plan: PlanRecord, ground: Ground, folder: Path) -> str:
    """The HTML that is printed."""
    return for_the_page(_view(plan, ground, folder, sheets=None)["html"]["sheets"])


def ranked_repairs(ranking: Ranking, centre: float) -> dict[str, list[dict[str, Any]]]:
    """The roads whose repair would gain most, and those whose loss would cost most, by estimate."""
    return {
        group: [
            {
                "name": entry.name,
                "extent": words.extent(entry),
                "changes": [f"{what}: {text}" for what, text in words.changes(ranking, entry, group).items() if text],
                "sites": words.site_names(ranking, entry),
                "points": on_map(entry.path or [entry.position], centre),
            }
            for entry in entries[:MOST_RANKED]
        ]
        for group, entries in words.lists(ranking).items()
        if group != "zone"
    }


def _view(plan: PlanRecord, ground: Ground, folder: Path, sheets: list[str] | None) -> dict[str, Any]:
    plan = plan.model_copy(update={"warnings": [plain(warning, folder) for warning in plan.warnings]})
    centre = centre_of(plan) if ground.centre is None else ground.centre
    return plan_view(plan, ground.risk, centre, note=ground.drawing.note if ground.drawing else "", sheets=sheets)
