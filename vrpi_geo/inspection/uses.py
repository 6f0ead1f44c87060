"""What a layer is likely to be for, by its shapes and by the words in its name and its columns."""

import shapely

from vrpi_geo.inspection.findings import Kind
from vrpi_geo.reading.cells import words
from vrpi_geo.reading.layer import Layer, Table

_SIGNS: dict[Kind, str] = {
    "roads": "road roads street streets highway transportation edges links fclass oneway maxspeed lanes",
    "sites": "site sites camp camps shelter shelters market markets villages depot demand role individuals population "
    "households beneficiaries needed opens closes",
    "hazard": "risk hazard hazards probability flood floodprone depth damage damaged grading blocked closure closures "
    "checkpoints fault rupture shakemap mmi severity alertlevel frp fire landslide event",
}


def likely_uses(table: Table, name: str) -> list[Kind]:
    """The uses that its shapes allow, likeliest first. One with no sign for it gives way to one with a sign."""
    dimensions = set(shapely.get_dimensions(table.geometry).tolist()) - {-1} if isinstance(table, Layer) else {0}
    possible: list[Kind] = ["hazard"]
    if dimensions == {1}:
        possible.append("roads")
    elif dimensions:
        possible.insert(0 if dimensions == {0} else 1, "sites")
    seen = {word for text in (name, *table.columns) for word in words(text)}
    likely = [kind for kind in possible if seen & set(_SIGNS[kind].split())] or possible
    # A list of camps may well have a column about damage or flooding.
    return [*likely, "sites"] if dimensions == {0} and "sites" not in likely else likely
