"""Roads from OpenStreetMap's servers, kept as PBF files in the user's cache folder."""

import hashlib
import json
import shutil
import tempfile
from collections.abc import Callable
from dataclasses import replace
from datetime import UTC, date, datetime
from pathlib import Path
from typing import Any

from osmium.osm.mutable import Node, Relation, Way

from vrpi_geo.arrays import Floats
from vrpi_geo.errors import InputError
from vrpi_geo.files import cache_folder, replacing
from vrpi_geo.progress import log, step
from vrpi_geo.roads import area, servers
from vrpi_geo.roads.network import RoadNetwork
from vrpi_geo.roads.pieces import Elements, fetch_pieces
from vrpi_geo.roads.writing import osm_writer
from vrpi_geo.settings.roads import RoadSettings

_USE_A_FILE = (
    "To plan without a download, get an OpenStreetMap extract (.osm.pbf) from download.geofabrik.de or "
    'export.hotosm.org and give that file: --roads FILE, or roads = "FILE" in the scenario.'
)


def download(settings: RoadSettings, around: Floats | None, read: Callable[[Path], RoadNetwork]) -> RoadNetwork:
    """The roads of the place, of the box or round the sites, passed through ``read`` as a file.

    An earlier download is used unless ``refresh_roads`` is set. Notes give its date, and the place that was found.
    """
    wanted, what = _wanted(settings, around)
    path = download_path(settings, around)
    if not settings.refresh_roads and (network := _saved(path, read)):
        notes = [*_saved_match(path), _age(path)]
    else:
        network, notes = _fetch(wanted, what, path, read)
    if not (settings.place or settings.bbox):
        notes.append(
            f"Roads were downloaded for {what}. The plan cannot use a detour that leaves this area. "
            "To download a wider area, set bbox."
        )
    return replace(network, notes=(*network.notes, *notes))


def download_path(settings: RoadSettings, around: Floats | None) -> Path:
    """Where the download for these settings and sites is kept. The file may not exist."""
    key = json.dumps([str(_wanted(settings, around)[0]), servers.identity()])
    return cache_folder() / "downloads" / f"{hashlib.sha256(key.encode()).hexdigest()[:32]}.osm.pbf"


def _wanted(settings: RoadSettings, around: Floats | None) -> tuple[Any, str]:
    """A place's name or an area, and what to call it."""
    if settings.place:
        return settings.place, repr(settings.place)
    if settings.bbox:
        return area.of_bbox(*settings.bbox), f"the box {_corners(settings.bbox)}"
    if around is None or not (abs(around[:, 1]) <= 90).any():
        raise InputError("There are no roads to plan on. Set `roads`, `place` or `bbox`.")
    box = area.round_sites(around)
    return box, f"the area round the sites ({_corners(box.bounds)})"


def _corners(bounds: tuple[float, ...]) -> str:
    return ", ".join(f"{(degrees + 180) % 360 - 180:.6g}" for degrees in bounds)


def _saved(path: Path, read: Callable[[Path], RoadNetwork]) -> RoadNetwork | None:
    try:
        return read(path)
    except InputError as error:
        log.debug("No earlier download to use: %s", error)
        return None


def _date(path: Path) -> date:
    return datetime.fromtimestamp(path.stat().st_mtime, UTC).date()


def _age(path: Path) -> str:
    days = (datetime.now(UTC).date() - _date(path)).days
    ago = "today" if days < 1 else "yesterday" if days == 1 else f"{days:,} days ago"
    return (
        f"The roads were downloaded on {_date(path)} ({ago}), so later changes to OpenStreetMap are missing. "
        "To download them again, use --refresh-roads, or refresh_roads = true in the scenario."
    )


def _saved_match(path: Path) -> list[str]:
    try:
        return [path.with_suffix(".txt").read_text("utf-8", errors="replace")]
    except OSError:
        return []


def _match_note(what: str, match: servers.Match) -> str:
    note = f'The place {what} was taken to be "{match.name}".'
    if not match.outline.area:
        note += f" It has no outline, so the roads within {area.LEAST_MARGIN / 1000:g} km of it are used."
    if match.others:
        others = "; ".join(f'"{name}"' for name in match.others[:2])
        note += f" Other matches: {others}. If it is the wrong place, add the region and the country, or set bbox."
    return note


def _fetch(wanted: Any, what: str, path: Path, read: Callable[[Path], RoadNetwork]) -> tuple[RoadNetwork, list[str]]:
    """Download the roads. An earlier download stays as it is until the new one is whole."""
    notes, pieces = [], cache_folder() / "pieces" / path.name.partition(".")[0]
    try:
        if isinstance(wanted, str):
            with step(f"Looking up {what}"):
                match = servers.find_place(wanted)
            notes.append(_match_note(what, match))
            wanted, what = area.round_outline(match.outline), f'{what} (found as "{match.name}")'
        with step(f"Downloading the roads of {what}"):
            elements = fetch_pieces([query for side in area.pieces(wanted) for query in servers.queries(side)], pieces)
        try:
            _write(elements, path)
            for note in notes:
                with replacing(path.with_suffix(".txt")) as draft:
                    draft.write_text(note, "utf-8", errors="replace")
        except OSError as error:
            log.warning("The download cannot be kept in %s: %s", path.parent, error)
            with tempfile.TemporaryDirectory(prefix="vrpi-geo-") as folder:
                _write(elements, Path(folder) / path.name)
                return read(Path(folder) / path.name), notes
        finally:
            shutil.rmtree(pieces, ignore_errors=True)
    except (InputError, OSError) as error:
        earlier = f"Without refresh_roads, the download of {_date(path)} is used. " if _saved(path, read) else ""
        raise InputError(f"The roads of {what} could not be downloaded: {error}. {earlier}{_USE_A_FILE}") from None
    return read(path), notes


def _write(elements: Elements, path: Path) -> None:
    try:
        nodes, ways, relations = (
            sorted({element["id"]: element for element in elements if element["type"] == kind}.items())
            for kind in ("node", "way", "relation")
        )
        if not ways:
            raise InputError("OpenStreetMap has no road there. Check that latitude and longitude are not swapped")
        with replacing(path) as draft, osm_writer(draft, "pbf") as writer:
            for number, node in nodes:
                writer.add_node(Node(id=number, location=(node["lon"], node["lat"]), tags=node.get("tags", {})))
            for number, way in ways:
                writer.add_way(Way(id=number, nodes=way["nodes"], tags=way.get("tags", {})))
            for number, relation in relations:
                members = [(member["type"][0], member["ref"], member["role"]) for member in relation["members"]]
                writer.add_relation(Relation(id=number, members=members, tags=relation.get("tags", {})))
    except (LookupError, TypeError, RuntimeError):
        raise InputError("Overpass sent a reply that cannot be read") from None
