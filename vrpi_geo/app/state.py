"""The scenario as the page's forms and tables show it, with what it still needs before it can be planned."""

from itertools import islice
from pathlib import Path
from typing import Any

from vrpi_geo.app import forms, marks
from vrpi_geo.app.confines import named_files
from vrpi_geo.app.faults import explained, plain
from vrpi_geo.app.intake import layer_form
from vrpi_geo.app.project import EDITS, Project, is_own
from vrpi_geo.app.setting_edits import layer_name, rows_of
from vrpi_geo.app.shelf import PLANS
from vrpi_geo.app.site_edits import read_places
from vrpi_geo.app.site_table import SiteTable
from vrpi_geo.errors import InputError
from vrpi_geo.reading.sidecars import with_sidecars
from vrpi_geo.settings.scenario import Settings
from vrpi_geo.sites.places import Places

_MOST_LISTED = 200
_NO_INPUTS = (".html", ".md", ".pdf", ".bak", ".py", ".doc", ".docx", ".gpx", ".po")
_OUTPUTS = ("plan.json", "routes.geojson", "manifest.csv", "dispatch.xlsx", "legs.csv", "CREDITS.txt")


def scenario_state(project: Project) -> dict[str, Any]:
    """As much as can be read. ``needs`` lists what stands in the way of a plan, each with the tab that mends it."""
    undo, redo = project.next_steps()
    state: dict[str, Any] = {"revision": project.revision(), "undo": undo, "redo": redo, "folder": str(project.folder)}
    state |= {"started": project.file.exists(), "values": {}, "fleet": [], "goods": [], "layers": [], "needs": []}
    state |= {
        "roadFile": None,
        "siteFile": None,
        "sites": None,
        "siteNotes": [],
        "places": [],
        "roads": [],
        "areas": [],
        "files": [],
    }
    try:
        _read(project, state)
    except (InputError, OSError) as error:
        state["needs"].insert(0, _need("files", explained(error, project.folder), fault=True))
    return state


def needs(project: Project, settings: Settings) -> tuple[list[dict[str, Any]], Places | None]:
    """What is missing, and the places if they can be read."""
    missing, places = [], None
    if settings.roads is None:
        missing.append(_need("files", "Add the roads."))
    try:
        places = read_places(settings) if settings.sites else None
    except InputError as error:
        missing.append(_need("sites", explained(error, project.folder), fault=True))
    if settings.sites is None:
        missing.append(_need("files", "Add the list of sites."))
    elif places and not places.depots:
        missing.append(_need("sites", "Say where the trucks start."))
    elif places and len(places.ids) == places.depots:
        missing.append(_need("sites", "Add a site that needs a delivery."))
    if not settings.fleet and settings.capacity is None:
        missing.append(_need("trucks", "Say what one truck carries."))
    return missing, places


def _read(project: Project, state: dict[str, Any]) -> None:
    values = project.values()
    tables = {table: [row for row in rows_of(values, table) if isinstance(row, dict)] for table in forms.TABLES}
    state["values"] = forms.shown(values)
    state |= {table: [forms.shown(row, table) for row in tables[table]] for table in ("fleet", "goods")}
    state["layers"] = [_layer(layer) for layer in tables["risk"]]
    state |= {"roadFile": values.get("roads"), "siteFile": values.get("sites")}
    state["sitesEdited"] = is_own(values.get("sites"), "sites")
    settings = project.settings(values)
    state["files"] = _files(project, settings)
    state["needs"], places = needs(project, settings)
    if places:
        state["places"] = [_place(places, index) for index in range(len(places.ids))]
        state["siteNotes"] = [plain(note, project.folder) for note in places.notes]
    state |= {kind: marks.view(project, values, kind) for kind in ("roads", "areas")}
    try:
        state["sites"] = SiteTable.of(settings).view()
    except InputError:
        if not any(need["fault"] for need in state["needs"]):
            raise


def _need(tab: str, words: str, fault: bool = False) -> dict[str, Any]:
    return {"tab": tab, "words": words, "fault": fault}


def _layer(layer: dict[str, Any]) -> dict[str, Any]:
    own = any(is_own(layer.get("file"), kind) for kind in ("roads", "areas"))
    return {"name": layer_name(layer), "file": str(layer.get("file", "")), "own": own, "values": layer_form(layer)}


def _place(places: Places, index: int) -> dict[str, Any]:
    return {
        "id": places.ids[index],
        "name": places.names[index],
        "point": places.lonlat[index].tolist(),
        "depot": index < places.depots,
        "demand": float(places.demands[index].sum()),
    }


def _files(project: Project, settings: Settings) -> list[dict[str, Any]]:
    """The files in the folder that may be inputs. A Shapefile or a geodatabase counts as one."""
    paths = list(islice(project.confines.files(skipped=(EDITS, PLANS, "out")), _MOST_LISTED))
    parts = {part for path in paths for part in with_sidecars(path)[1:]}
    wholes = dict.fromkeys(path.parent if path.parent.suffix.lower() == ".gdb" else path for path in paths)
    used = set(named_files(settings))
    return [
        {"file": path.relative_to(project.folder).as_posix(), "used": path in used}
        for path in wholes
        if path not in parts and path != project.file and _may_be_input(path)
    ]


def _may_be_input(path: Path) -> bool:
    return path.suffix.lower() not in _NO_INPUTS and path.name not in _OUTPUTS and not path.name.endswith(".aux.xml")
