"""Roads from OpenStreetMap's servers, kept as PBF files in the user's cache folder."""

import hashlib
import json
import tempfile
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

import osmium

from vrpi_geo.arrays import Floats
from vrpi_geo.errors import InputError
from vrpi_geo.files import cache_folder, replacing
from vrpi_geo.progress import log, step
from vrpi_geo.roads import area, servers
from vrpi_geo.roads.network import RoadNetwork
from vrpi_geo.roads.writing import osm_writer
from vrpi_geo.settings.roads import RoadSettings

_USE_A_FILE = (
    "To plan without a download, get an OpenStreetMap extract (.osm.pbf) from download.geofabrik.de or "
    'export.hotosm.org and give that file: --roads FILE, or roads = "FILE" in the scenario.'
)


def download(settings: RoadSettings, around: Floats | None, read: Callable[[Path], RoadNetwork]) -> RoadNetwork:
    """The roads of the place, of the box or round the sites, passed through ``read`` as a file."""
    wanted, what = _wanted(settings, around)
    key = json.dumps([str(wanted), servers.identity()])
    path = cache_folder() / "downloads" / f"{hashlib.sha256(key.encode()).hexdigest()[:32]}.osm.pbf"
    network = _saved(path, read) or _fetch(wanted, what, path, read)
    if settings.place or settings.bbox:
        return network
    note = f"Roads were downloaded for {what}. A way round that leaves this box is unknown; bbox sets a wider one."
    return replace(network, notes=(*network.notes, note))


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
        network = read(path)
    except InputError as error:
        log.debug("No earlier download to use: %s", error)
        return None
    log.info("Using the roads downloaded earlier; delete %s to download them again", path)
    return network


def _fetch(wanted: Any, what: str, path: Path, read: Callable[[Path], RoadNetwork]) -> RoadNetwork:
    try:
        with step(f"Downloading the roads of {what}"):
            polygon = area.round_outline(servers.find_place(wanted)) if isinstance(wanted, str) else wanted
            elements = [element for piece in area.pieces(polygon) for element in servers.road_elements(piece)]
        try:
            _write(elements, path)
        except OSError as error:
            log.warning("The download cannot be kept in %s: %s", path.parent, error)
            with tempfile.TemporaryDirectory(prefix="vrpi-geo-") as folder:
                _write(elements, Path(folder) / path.name)
                return read(Path(folder) / path.name)
    except (InputError, OSError) as error:
        raise InputError(f"The roads of {what} could not be downloaded: {error}. {_USE_A_FILE}") from None
    return read(path)


def _write(elements: list[dict[str, Any]], path: Path) -> None:
    try:
        nodes = {node["id"]: node for node in elements if node["type"] == "node"}
        ways = {way["id"]: way for way in elements if way["type"] == "way"}
        if not ways:
            raise InputError("OpenStreetMap has no road there; check that latitude and longitude are not swapped")
        if not all(node in nodes for way in ways.values() for node in way["nodes"]):
            raise InputError("Overpass sent only part of the roads")
        with replacing(path) as draft, osm_writer(draft, "pbf") as writer:
            for number, node in sorted(nodes.items()):
                place = node["lon"], node["lat"]
                writer.add_node(osmium.osm.mutable.Node(id=number, location=place, tags=node.get("tags", {})))
            for number, way in sorted(ways.items()):
                writer.add_way(osmium.osm.mutable.Way(id=number, nodes=way["nodes"], tags=way.get("tags", {})))
    except (KeyError, TypeError, RuntimeError):
        raise InputError("Overpass sent a reply that cannot be read") from None
