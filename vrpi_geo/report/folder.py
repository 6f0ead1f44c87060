"""The output folder of a plan."""

from pathlib import Path

from vrpi_geo.errors import InputError
from vrpi_geo.model import Instance
from vrpi_geo.record.plan import PlanRecord
from vrpi_geo.reduction.road_graph import Terrain
from vrpi_geo.report.geojson import collection_bytes, route_features
from vrpi_geo.report.gpx import gpx_files
from vrpi_geo.report.plot import plot_page
from vrpi_geo.report.publishing import check_writable, publish
from vrpi_geo.report.tables import legs_csv, manifest_csv
from vrpi_geo.report.tiles import tile_source

PLAN, MAP, ROUTES, MANIFEST = "plan.json", "map.html", "routes.geojson", "manifest.csv"
ROADS, LEGS = "road_reach.gpkg", "legs.csv"


def check_folder(folder: Path, tiles: str | None = None) -> None:
    """Raise ``InputError`` at once where ``write_folder`` would after solving. It creates nothing."""
    tile_source(tiles)
    check_writable(folder, [PLAN, MAP, ROUTES, MANIFEST])


def write_folder(
    plan: PlanRecord,
    folder: Path,
    terrain: Terrain | None = None,
    tiles: str | None = None,
    *,
    roads: bool = False,
    legs: Instance | None = None,
) -> list[Path]:
    """Write a plan's files, all or none, and remove those of an earlier plan that this one lacks.

    ``roads`` adds the terrain's roads as a GeoPackage, and ``legs`` adds that instance's legs as CSV.
    """
    files = {PLAN: plan.model_dump_json().encode() + b"\n"}
    if plan.unit:
        from vrpi_geo.report.map import build_map
        from vrpi_geo.report.page import page_bytes

        files[MAP] = page_bytes(build_map(plan, terrain, tiles))
        files[ROUTES] = collection_bytes(route_features(plan))
    elif page := plot_page(plan):
        files[MAP] = page.encode(errors="replace")
    files[MANIFEST] = manifest_csv(plan)
    if plan.unit:
        files |= gpx_files(plan)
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
