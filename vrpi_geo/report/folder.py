"""The output folder of a plan."""

from pathlib import Path
from typing import TYPE_CHECKING

from vrpi_geo.errors import InputError
from vrpi_geo.model import Instance
from vrpi_geo.record.plan import PlanRecord
from vrpi_geo.reduction.road_graph import Terrain
from vrpi_geo.report.geojson import collection_bytes, route_features
from vrpi_geo.report.plot import plot_page
from vrpi_geo.report.publishing import check_writable, publish
from vrpi_geo.report.tables import legs_csv, manifest_csv
from vrpi_geo.report.tiles import tile_source

if TYPE_CHECKING:
    from vrpi_geo.report.papers.language import Language

PLAN, MAP, ROUTES, MANIFEST = "plan.json", "map.html", "routes.geojson", "manifest.csv"
ROADS, LEGS, WORKBOOK = "road_reach.gpkg", "legs.csv", "dispatch.xlsx"


def check_folder(folder: Path, tiles: str | None = None) -> None:
    """Raise ``InputError`` at once where ``write_folder`` would after solving. It creates nothing."""
    tile_source(tiles)
    check_writable(folder, [PLAN, MAP, ROUTES, MANIFEST, WORKBOOK])


def write_folder(
    plan: PlanRecord,
    folder: Path,
    terrain: Terrain | None = None,
    tiles: str | None = None,
    *,
    roads: bool = False,
    legs: Instance | None = None,
    language: "Language | None" = None,
) -> list[Path]:
    """Write a plan's files, all or none, and remove those of an earlier plan that this one lacks.

    ``roads`` adds the terrain's roads as a GeoPackage, and ``legs`` adds that instance's legs as CSV. ``language`` is
    that of the papers; by default it is the one in the plan's settings.
    """
    files = {PLAN: plan.model_dump_json().encode() + b"\n"}
    if plan.unit:
        files |= _road_files(plan, terrain, tiles, language)
    else:
        if page := plot_page(plan):
            files[MAP] = page.encode(errors="replace")
        files[MANIFEST] = manifest_csv(plan)
    if roads:
        if terrain is None:
            raise InputError(f"{ROADS} needs the roads that the plan was made on, and this plan has none with it.")
        from vrpi_geo.report.frames import roads_geopackage

        files[ROADS] = roads_geopackage(terrain)
    if legs is not None:
        files[LEGS] = legs_csv(legs)
    inputs = {(folder / source.path).resolve() for source in plan.inputs}
    for name in files:
        if (folder / name).resolve() in inputs:
            raise InputError(f"{folder / name} is an input of this plan. Rename it, or choose another --out.")
    return publish(folder, files, "plan")


def _road_files(
    plan: PlanRecord, terrain: Terrain | None, tiles: str | None, language: "Language | None"
) -> dict[str, bytes]:
    """Their libraries are slow to import, and a matrix instance needs none of them."""
    from vrpi_geo.report.map import build_map
    from vrpi_geo.report.page import page_bytes
    from vrpi_geo.report.papers.days import Dispatch
    from vrpi_geo.report.papers.gpx import gpx_files
    from vrpi_geo.report.papers.sheets import driver_sheets, phone_pages
    from vrpi_geo.report.papers.workbook import workbook_bytes

    dispatch = Dispatch(plan, language)
    sheets = driver_sheets(dispatch)
    return {
        MAP: page_bytes(build_map(plan, terrain, tiles, sheets)),
        ROUTES: collection_bytes(route_features(plan)),
        MANIFEST: manifest_csv(plan),
        **gpx_files(dispatch),
        **phone_pages(dispatch, sheets),
        WORKBOOK: workbook_bytes(dispatch),
    }
