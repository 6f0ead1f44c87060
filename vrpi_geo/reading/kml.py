"""KML placemarks, with attributes from extended data and from the HTML tables that GIS exports write."""

import re
from collections.abc import Iterator, Sequence
from html.parser import HTMLParser
from typing import Any
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

import numpy as np
import shapely

from vrpi_geo.arrays import Floats
from vrpi_geo.errors import InputError
from vrpi_geo.reading import limits
from vrpi_geo.reading.cells import as_text, objects, quoted
from vrpi_geo.reading.layer import Layer, columns_of, counting
from vrpi_geo.reading.shapes import gathered, line, polygon

_UNREAD = {
    "NetworkLink": "links to other files, which are never followed (save their content from Google Earth)",
    "GroundOverlay": "pictures laid on the ground, which hold no shapes (ask for a vector file or a GeoTIFF)",
}


def read_kml(texts: Sequence[str], label: str) -> Layer:
    """The placemarks of all the documents as one layer. The column ``folder`` names the folder that holds each."""
    roots = [_parse(text, label) for text in texts]
    placemarks = [found for root in roots for found in _placemarks(root, ())]
    shapes, records = [], []
    for number, (placemark, folders) in enumerate(placemarks, 1):
        try:
            parts = list(_shapes(placemark))
        except ValueError as error:
            raise InputError(f"{label}, feature {number}: {error}. Write each point as longitude,latitude.") from None
        shapes.append(gathered(parts))
        records.append(_record(placemark, folders[-1] if folders else None))
    unread = [what for tag, what in _UNREAD.items() if any(root.find(f".//{tag}") is not None for root in roots)]
    if unread and not shapes:
        raise InputError(f"{label} has no placemarks, only {' and '.join(unread)}.")
    return Layer(
        label=label,
        columns=columns_of(records, label),
        numbers=counting(len(shapes)),
        geometry=objects(shapes),
        folders=objects(folders for _, folders in placemarks),
        notes=tuple(f"{label} also has {what}." for what in unread),
    )


def _parse(text: str, label: str) -> Element:
    """The tree without namespaces, which many writers use without declaring them."""
    builder, parser, depth = TreeBuilder(), expat.ParserCreate(), 0

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal depth
        depth += 1
        limits.check_limit(
            label, depth, limits.MAX_NESTING, "levels of nesting", "Put fewer folders inside each other."
        )
        builder.start(tag.rpartition(":")[2], attributes)

    def end(tag: str) -> None:
        nonlocal depth
        depth -= 1
        builder.end(tag.rpartition(":")[2])

    def entity(name: str, *_: object) -> None:
        raise InputError(f"{label} defines the XML entity {quoted(name)}, which KML does not use. Remove its DOCTYPE.")

    parser.buffer_text = True
    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.CharacterDataHandler, parser.EntityDeclHandler = builder.data, entity
    try:
        parser.Parse(text.lstrip(), True)
    except expat.ExpatError as error:
        cause = expat.ErrorString(error.code)
        raise InputError(f"{label}, line {error.lineno}: the KML is broken ({cause}). Export it again.") from None
    return builder.close()


def _placemarks(element: Element, folders: tuple[str, ...]) -> Iterator[tuple[Element, tuple[str, ...]]]:
    if element.tag == "Placemark":
        yield element, folders
        return
    for child in element:
        # Google Earth shows a document inside another as a folder.
        is_folder = child.tag == "Folder" or (child.tag == "Document" and element.tag in ("Folder", "Document"))
        name = as_text(child.findtext("name")) if is_folder else ""
        yield from _placemarks(child, (*folders, name) if name else folders)


def _points(element: Element) -> Floats:
    written = " ".join(part.text or "" for part in element.iter("coordinates"))
    positions = [position.split(",") for position in re.sub(" ?, ?", ",", " ".join(written.split())).split()]
    positions += [(part.text or "").split() for part in element.iter("coord")]
    try:
        points = np.array([(float(lon), float(lat)) for lon, lat, *_ in positions]).reshape(-1, 2)
        if np.isfinite(points).all() and all(len(position) <= 4 for position in positions):
            return points
    except ValueError:
        pass
    raise ValueError(f"{quoted(written)} are not coordinates")


def _shapes(parent: Element) -> Iterator[Any]:
    for element in parent:
        if element.tag in ("MultiGeometry", "MultiTrack"):
            yield from _shapes(element)
        elif element.tag == "Polygon":
            outline, holes = (
                [points for ring in element.findall(f"{side}BoundaryIs/LinearRing") if len(points := _points(ring))]
                for side in ("outer", "inner")
            )
            if outline:
                yield polygon([outline[0], *holes])
        elif element.tag in ("Point", "LineString", "Track", "LinearRing") and len(points := _points(element)):
            if element.tag == "Point":
                yield shapely.points(points[0])
            else:
                yield polygon([points]) if element.tag == "LinearRing" else line(points)


def _record(placemark: Element, folder: str | None) -> dict[str, str | None]:
    description = placemark.findtext("description", "")
    table = _html_table(description)
    record = {"name": placemark.findtext("name"), "description": None if table else description, "folder": folder}
    record |= table
    record |= {data.get("name", ""): data.findtext("value") for data in placemark.iter("Data")}
    record |= {data.get("name", ""): data.text for data in placemark.iter("SimpleData")}
    return {name: value.strip() for name, value in record.items() if value and value.strip() not in ("", "<Null>")}


def _html_table(description: str) -> dict[str, str]:
    """The rows of two cells in a description, as names and values."""
    if not re.search("<t[dh]", description, re.IGNORECASE):
        return {}
    reader = _Rows()
    try:
        reader.feed(description)
    except AssertionError:  # How html.parser refuses a malformed declaration.
        return {}
    return {row[0].strip().removesuffix(":"): row[1] for row in reader.rows if len(row) == 2 and row[0].strip()}


class _Rows(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.rows: list[list[str]] = [[]]
        self.in_cell = False

    def handle_starttag(self, tag: str, attrs: object) -> None:
        if tag == "tr":
            self.rows.append([])
            self.in_cell = False
        elif tag in ("td", "th"):
            self.rows[-1].append("")
            self.in_cell = True

    def handle_endtag(self, tag: str) -> None:
        self.in_cell &= tag not in ("td", "th", "tr", "table")

    def handle_data(self, data: str) -> None:
        if self.in_cell:
            self.rows[-1][-1] += data
