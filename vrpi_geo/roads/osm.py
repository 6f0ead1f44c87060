"""OpenStreetMap XML and PBF.

osmium filters the file and writes the roads as OPL, its one-line text format, without calling Python. Whole batches of
coordinates are then parsed by numpy, several times faster than asking osmium for each node.
"""

import re
import tempfile
from collections.abc import Iterator
from contextlib import suppress
from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np
import osmium

from vrpi_geo.arrays import Floats, Ints
from vrpi_geo.errors import InputError
from vrpi_geo.progress import tracked
from vrpi_geo.roads import damage, ferry_routes, obstacles, ragged, sniff, tags, turns, values
from vrpi_geo.roads.opening import osm_file
from vrpi_geo.roads.ways import OSM_CREDIT, Restriction, Source, Tags, Ways
from vrpi_geo.roads.writing import osm_writer
from vrpi_geo.settings.roads import RoadSettings

_ESCAPE = re.compile(r"%([0-9a-f]+)%")
_DELETED = re.compile(rb"""<(way|relation)\b(?=[^>]*\b(?:action=['"]delete|visible=['"]false))[^>]*\bid=['"](-?\d+)""")
_BATCH_BYTES = 1 << 22


def read_osm(path: Path, form: str, settings: RoadSettings) -> Ways:
    """The highways and ferries in a file whose ``form`` is ``osm`` or ``pbf``."""
    label = str(path)
    file = osm_file(path, form)
    try:
        with tempfile.TemporaryDirectory(prefix="vrpi-geo-", ignore_cleanup_errors=True) as folder:
            listing = Path(folder) / "roads.opl"
            _write_listing(file, listing, locate=True)
            found = _Listing(listing)
            if len(found.lonlat) and np.isnan(found.lonlat).all():
                _write_listing(file, listing, locate=False)  # the ways may carry their own coordinates
                found = _Listing(listing)
        _locate_new_nodes(file, found.vertex, found.lonlat)
    except OSError as error:
        raise InputError(
            f"Reading {label} needs room in the folder for temporary files: {error}. Free some, or set TMPDIR."
        ) from None
    except osmium.InvalidLocationError as error:
        raise InputError(f"{label}: {_misplaced_node(file) or error}. Correct its `lon` and `lat`.") from None
    except (RuntimeError, ValueError, IndexError) as error:
        fix = "Save it as UTF-8" if "encoding" in str(error) else "If it is incomplete, download it again"
        raise InputError(f"{label} cannot be read as OpenStreetMap data: {error}. {fix}.") from None
    deleted = set(_edits(path, label) if form == "osm" else [])
    routes = [route for number, route in found.ferry_routes.items() if (b"relation", number) not in deleted]
    return ferry_routes.with_routes(_whole_stretches(found, deleted, label), routes)


def _write_listing(file: Any, listing: Path, locate: bool) -> None:
    locations = osmium.NodeLocationsForWays(osmium.index.create_map("flex_mem"))
    locations.ignore_errors()
    with osm_writer(listing, "opl,locations_on_ways=true") as writer:
        # Nodes and ways are read in turn, because a file may hold them in any order.
        with osmium.io.Reader(file, osmium.osm.NODE) as nodes:
            stopping = osmium.filter.KeyFilter("highway", *obstacles.STOPPING_KEYS)
            osmium.apply(nodes, locations, osmium.filter.EmptyTagFilter(), stopping, writer)
        roads = osmium.filter.KeyFilter("highway", "route", "destroyed:highway")
        roads.enable_for(osmium.osm.WAY)
        relations = osmium.filter.TagFilter(("route", "ferry"), *(("type", kind) for kind in turns.TYPES))
        relations.enable_for(osmium.osm.RELATION)
        ferries = _VehicleFerries()
        with osmium.io.Reader(file, osmium.osm.WAY | osmium.osm.RELATION) as ways:
            osmium.apply(ways, roads, relations, *[locations] * locate, writer, ferries)
        if ferries.ways:
            with osmium.io.Reader(file, osmium.osm.WAY) as ways:
                osmium.apply(ways, osmium.filter.IdFilter(ferries.ways), *[locations] * locate, writer)


class _VehicleFerries:
    """Collects the ways of the ferry routes that carry vehicles, since those ways may have no tag to be found by."""

    def __init__(self) -> None:
        self.ways: set[int] = set()

    def relation(self, relation: Any) -> None:
        if relation.tags.get("route") == "ferry" and ferry_routes.carries_vehicles(dict(relation.tags)):
            self.ways.update(member.ref for member in relation.members if member.type == "w" and member.ref > 0)


class _Listing:
    """The content of an OPL file of tagged nodes, of ways with their locations, and of relations."""

    def __init__(self, path: Path) -> None:
        self.vertex_tags: dict[int, Tags] = {}
        self.restrictions: dict[int, Restriction] = {}
        self.ferry_routes: dict[int, ferry_routes.FerryRoute] = {}
        self._afloat: set[int] = set()
        self.names: list[str] = []
        self._ids: list[int] = []
        self._counts: list[int] = []
        self._vertices = [np.zeros((0, 3))]
        self.tagset, distinct = ragged.factorize(self._scan(path))
        self.tagsets = [_tags(text, tags.KEYS) for text in distinct]
        self.ids = np.array(self._ids, dtype=np.int64)
        self.offsets = ragged.offsets_of(np.array(self._counts))
        self.vertex = np.concatenate([batch[:, 0].astype(np.int64) for batch in self._vertices])
        self.lonlat = np.concatenate([batch[:, 1:] for batch in self._vertices])
        self._vertices.clear()

    def _scan(self, path: Path) -> Iterator[str]:
        """Yield the tags that matter of each way, and keep the rest of it."""
        with path.open(encoding="utf-8", errors="replace", newline="\n") as stream:
            # Every batch but the last has at least _BATCH_BYTES, so this many reach the end of the file.
            for _ in tracked(range(path.stat().st_size // _BATCH_BYTES + 1), "Reading roads"):
                batch = []
                for line in stream.readlines(_BATCH_BYTES):
                    head, tag_text, rest = line.rstrip("\n").split(" ", 2)
                    own = dict(pair.partition("=")[::2] for pair in tag_text[1:].split(","))
                    if head[0] == "n":
                        if not obstacles.STOPPING_KEYS.isdisjoint(own) or own.get("highway") == "ford":
                            self.vertex_tags[int(head[1:])] = _tags(tag_text[1:], obstacles.KEYS)
                    elif head[0] == "r" and own.get("route") == "ferry":
                        route = self.ferry_routes[int(head[1:])] = _ferry_route(tag_text[1:], rest[1:])
                        self._afloat.update(route.ways)
                    elif head[0] == "r":
                        self.restrictions[int(head[1:])] = _restriction(own, rest[1:])
                    elif len(rest) > 1 and self._is_road(int(head[1:]), own):
                        batch.append(rest[1:])
                        self._ids.append(int(head[1:]))
                        self._counts.append(rest.count(",") + 1)
                        self.names.append(_name(own.get("name", "")) or _name(own.get("ref", "")))
                        kept = [key for key in own if key in tags.KEYS or "damage" in key]
                        yield ",".join([f"{key}={own[key]}" for key in kept])
                if batch:
                    text = ",".join(batch).replace("n", "").replace("xy", ",nan,nan").replace("x", ",")
                    self._vertices.append(np.fromstring(text.replace("y", ","), sep=",").reshape(-1, 3))

    def _is_road(self, way: int, own: dict[str, str]) -> bool:
        """Whether a way is or was a road, or is a ferry. One that only its route calls a ferry gets that tag."""
        if "highway" in own or "destroyed:highway" in own:
            return True
        if way in self._afloat:
            own.setdefault("route", "ferry")
        return own.get("route") == "ferry"


def _unescape(text: str) -> str:
    return _ESCAPE.sub(lambda code: chr(int(code[1], 16)), text) if "%" in text else text


@lru_cache(maxsize=1 << 14)
def _name(text: str) -> str:
    return values.road_name(_unescape(text))


def _tags(text: str, keys: frozenset[str]) -> Tags:
    pairs = (pair.partition("=") for pair in text.split(","))
    return {key: _unescape(value) for key, _, value in pairs if key in keys or damage.names_event(key)}


def _members(text: str) -> dict[tuple[str, str], list[int]]:
    """The ids of a relation's members, by their kind and role."""
    members: dict[tuple[str, str], list[int]] = {}
    for kind, number, role in re.findall(r"([nwr])(-?\d+)@([^,]*)", text):
        members.setdefault((kind, role), []).append(int(number))
    return members


def _ferry_route(tag_text: str, member_text: str) -> ferry_routes.FerryRoute:
    members, own = _members(member_text), _tags(tag_text, tags.KEYS | {"name"})
    return ferry_routes.FerryRoute(
        tags={key: text for key, text in own.items() if key not in ("name", "oneway", "highway")},
        name=values.road_name(own.get("name", "")),
        ways=[way for role in ferry_routes.ROLES for way in members.get(("w", role), [])],
    )


def _restriction(own: Tags, member_text: str) -> Restriction:
    members = _members(member_text)
    via = members.get(("n", "via"), [])
    return Restriction(
        tags={key: _unescape(value) for key, value in own.items()},
        origins=members.get(("w", "from"), []),
        via=via[0] if len(via) == 1 and ("w", "via") not in members else None,
        targets=members.get(("w", "to"), []),
    )


def _locate_new_nodes(file: Any, vertex: Ints, lonlat: Floats) -> None:
    """Fill in nodes with negative ids, which editors give to new ones and osmium's index passes over."""
    new = np.flatnonzero((vertex < 0) & np.isnan(lonlat[:, 0]))
    if len(new):
        nodes: Any = osmium.FileProcessor(file, osmium.osm.NODE)
        places = {node.id: (node.lon, node.lat) for node in nodes if node.id < 0 and node.location.valid()}
        lonlat[new] = [places.get(node, (np.nan, np.nan)) for node in vertex[new].tolist()]


def _misplaced_node(file: Any) -> str:
    nodes: Any = osmium.FileProcessor(file, osmium.osm.NODE)
    with suppress(osmium.InvalidLocationError, RuntimeError, ValueError):
        for node in nodes:
            if not (place := node.location).valid():
                return f"node {node.id} is not on Earth, at {place.x / 1e7:g}, {place.y / 1e7:g}"
    return ""


def _edits(path: Path, label: str) -> list[tuple[bytes, int]]:
    """The ways and relations that an editor marked as deleted, which osmium still reads. Refuses a partial reply."""
    head = sniff.first_bytes(path)
    deleted: list[tuple[bytes, int]] = []
    if b"JOSM" in head or b"Overpass" in head:
        with sniff.unpacked(path) as stream:
            while text := stream.read(_BATCH_BYTES) + stream.readline(_BATCH_BYTES):
                deleted += [(kind, int(number)) for kind, number in _DELETED.findall(text)]
                if re.search(rb"<remark>\s*runtime error", text):
                    raise InputError(f"{label} is an Overpass reply that broke off with an error. Download it again.")
    return deleted


def _whole_stretches(found: _Listing, deleted: set[tuple[bytes, int]], label: str) -> Ways:
    """Break ways where nodes are missing, so that no straight line is drawn across the gap."""
    owner = ragged.owners(found.offsets)
    # Extracts that were merged hold some ways twice.
    latest = len(found.ids) - 1 - np.unique(found.ids[::-1], return_index=True)[1]
    current = np.zeros(len(found.ids), dtype=bool)
    current[latest] = ~np.isin(found.ids[latest], [number for kind, number in deleted if kind == b"way"])
    missing = np.isnan(found.lonlat[:, 0]) & current[owner]
    present = current[owner] & ~missing
    linked = np.concatenate([[False], present[:-1] & present[1:] & (np.diff(owner) == 0), [False]])
    first, last = np.flatnonzero(linked[1:] & ~linked[:-1]), np.flatnonzero(linked[:-1] & ~linked[1:])
    if not len(first):
        lacks = "the nodes of its roads. Export it again with them" if missing.any() else "ways tagged `highway`"
        raise InputError(f"{label} holds no road: it lacks {lacks}.")
    vertices, offsets = ragged.spans(first, last)
    lost = len(np.unique(found.vertex[missing]))
    return Ways(
        label=label,
        source=Source.OSM,
        lonlat=found.lonlat[vertices],
        offsets=offsets,
        vertex=found.vertex[vertices],
        tagset=found.tagset[owner[first]],
        tagsets=found.tagsets,
        names=np.array(found.names, dtype=object)[owner[first]].tolist(),
        vertex_tags=found.vertex_tags,
        ids=found.ids[owner[first]],
        restrictions=[rule for number, rule in found.restrictions.items() if (b"relation", number) not in deleted],
        attribution=OSM_CREDIT,
        notes=(
            f"Some points of roads ({lost:,}) are missing from the file, so those roads end early. "
            "This is normal at the edge of an area that was cut out of a larger map.",
        )
        if lost
        else (),
    )
