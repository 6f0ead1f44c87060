"""A vector layer as shapes that each have a probability."""

import re
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import shapely

from vrpi_geo.arrays import Bools, Floats, Ints, Objects
from vrpi_geo.errors import InputError
from vrpi_geo.reading.cells import as_text, folded, listing, objects, quoted
from vrpi_geo.reading.headers import Heading, named_column
from vrpi_geo.reading.layer import Layer
from vrpi_geo.reading.numbers import parse_numbers
from vrpi_geo.reading.vectors import read_layer
from vrpi_geo.risk.columns import feature_probabilities, value_column
from vrpi_geo.risk.contours import bands, contour_column
from vrpi_geo.risk.exact import LEVEL_COLUMN
from vrpi_geo.risk.measure import Measure
from vrpi_geo.risk.outlines import mend
from vrpi_geo.risk.presets import UNKNOWN_GRADES
from vrpi_geo.risk.suggestions import layer_help
from vrpi_geo.risk.values import MissingSettingError, class_key, tally
from vrpi_geo.settings.risk import LayerSettings

_NAME = Heading("name title label")
_CUT_SHORT = Heading("probabilit")
_RADIUS = Heading("radius", "radius")
_OBJECT = Heading("objtype subtype")
_NAMELESS = {"unknown", "unk", "notapplicable", "untitledpolygon", "untitledplacemark", "untitledpath"}


class Features(NamedTuple):
    """Valid points, lines and polygons, each with a probability above 0."""

    shapes: Objects
    probability: Floats
    per_km: Bools
    name: Objects
    road_level: Floats
    """The vertical level of the road that a line copies, or NaN."""

    def take(self, which: Ints, shapes: Objects) -> "Features":
        """Other shapes with the values of these features."""
        return Features(shapes, self.probability[which], self.per_km[which], self.name[which], self.road_level[which])


def read_features(settings: LayerSettings) -> tuple[Features, Measure, tuple[str, ...]]:
    """The layer's features in degrees, its measure, and notes on what was left out or mended."""
    whole = read_layer(settings.file or settings.data, settings.layer, settings.crs)
    if settings.band is not None:
        raise InputError(f"{whole.label} is no raster, so it has no band. Remove band from its [[risk]] table.")
    if not len(whole):
        empty = Features(objects([]), np.zeros(0), np.zeros(0, dtype=bool), objects([]), np.zeros(0))
        return empty, Measure(), whole.notes
    try:
        layer = _with_geometry(_chosen(_contours_filled(whole, settings), settings))
        entry, rate = feature_probabilities(layer, settings)
    except MissingSettingError as error:
        raise InputError("\n".join([str(error), "", *layer_help(whole, settings.file, settings.layer)])) from None
    if settings.preset == "copernicus_grading":
        layer, entry = _roads_only(layer, settings, entry)
    if not settings.per_km and settings.probability is None and not settings.field and _CUT_SHORT.matches(layer):
        layer = layer.noting(
            "the column probabilit was read as probability. If it is probability_per_km cut short, as in a Shapefile, "
            "set per_km = true; otherwise name it as field."
        )
    layer = layer.noting(*_thinner_than_meant(layer, settings))
    shapes, source, repaired = mend(layer.geometry)
    if repaired:
        layer = layer.noting(f"invalid shapes were repaired: {repaired:,}.")

    # A feature may have both a probability for entering it and one for each km in it.
    probability, per_km = np.append(entry[source], rate[source]), np.repeat([settings.per_km, True], len(source))
    names, road_levels = np.tile(_names(layer)[source], 2), np.tile(_road_levels(layer, settings)[source], 2)
    features = Features(np.tile(shapes, 2), probability, per_km, names, road_levels)
    risky = np.flatnonzero(probability > 0)
    values = layer.columns[value_column(layer, settings)][entry > 0] if settings.classes and len(layer) else ()
    measure = Measure() if settings.overlap == "combine" else Measure.of(settings, values)
    return features.take(risky, features.shapes[risky]), measure, layer.notes


def _contours_filled(layer: Layer, settings: LayerSettings) -> Layer:
    if settings.lines in ("across", "along", "exact"):
        return layer
    given = named_column(layer, settings.field, "field") if settings.field else None
    column = contour_column(layer, given, certain=settings.lines == "contours")
    if column is None:
        return layer
    if settings.lines is None and not (settings.curve or settings.classes):
        raise MissingSettingError(
            f"{layer.label} holds contour lines of {quoted(column)}, not hazards as thin as a line. To use the bands "
            'between them, set a curve, a preset or lines = "contours". If each line is a hazard, set lines = "across".'
        )
    if settings.curve and (np.diff([probability for _, probability in settings.curve]) < 0).any():
        raise InputError(
            f"{layer.label} holds contour lines, whose bands each take the value of their lower line. With a curve "
            "that falls, that would understate the risk. Use polygons or a raster of the same values."
        )
    return bands(layer, column)


def _chosen(layer: Layer, settings: LayerSettings) -> Layer:
    """The features that ``where`` keeps."""
    keep = np.ones(len(layer), dtype=bool)
    for given, wanted in (settings.where or {}).items():
        column = named_column(layer, given, "where")
        keys, present = {class_key(value) for value in wanted}, [class_key(cell) for cell in layer.columns[column]]
        matches = np.array([key in keys for key in present])
        if not (keep & matches).any():
            raise InputError(
                f"{layer.label}: where keeps no feature, since none has {listing(map(quoted, wanted))} in "
                f"{quoted(column)}. Its values: {tally(layer.columns[column][keep], 20)}. Check the spelling."
            )
        if absent := [value for value in wanted if class_key(value) not in set(present)]:
            layer = layer.noting(f"no feature has {listing(map(quoted, absent))} in {quoted(column)}, as where asks.")
        keep &= matches
    return layer.only(keep)


def _with_geometry(layer: Layer) -> Layer:
    missing = shapely.is_missing(layer.geometry)
    if not missing.any():
        return layer
    note = f"{missing.sum():,} of {len(layer):,} features have no geometry and were left out."
    return layer.only(~missing).noting(note)


def _thinner_than_meant(layer: Layer, settings: LayerSettings) -> Iterator[str]:
    """Notes on areas that a drawing tool saved as an outline, or as a point with a radius."""
    kind = shapely.get_dimensions(layer.geometry)
    if settings.lines is None and (rings := (shapely.is_closed(layer.geometry) & (kind == 1)).sum()):
        yield (
            f"lines that close on themselves: {rings:,}. Only the line is a hazard, not the area inside. "
            'Draw an area as a polygon, or set lines = "across" to confirm the lines.'
        )
    if (kind == 0).any() and "radius" not in settings.model_fields_set and (columns := _RADIUS.matches(layer)):
        yield (
            f"the column {quoted(columns[0])} is not used: points are widened by radius = {settings.radius:g} m. "
            "Set radius, or draw each circle as a polygon."
        )


def _roads_only(layer: Layer, settings: LayerSettings, probability: Floats) -> tuple[Layer, Floats]:
    """Leave out the railways of a Copernicus layer, and say how many roads it knows nothing about."""
    rail = np.zeros(len(layer), dtype=bool)
    for column in _OBJECT.matches(layer):
        rail |= np.array(
            [bool(re.search("rail", as_text(cell), re.IGNORECASE)) for cell in layer.columns[column]], bool
        )
    if (rail & (probability > 0)).any():
        layer = layer.noting(f"damaged railways were left out: {(rail & (probability > 0)).sum():,}.")
    if settings.classes and len(layer):
        grades = layer.columns[value_column(layer, settings)][~rail & (probability == 0)]
        if unknown := np.isin([class_key(grade) for grade in grades], list(map(class_key, UNKNOWN_GRADES))).sum():
            layer = layer.noting(f"features that were not analysed: {unknown:,}. They count as open.")
    return layer, np.where(rail, 0.0, probability)


def _road_levels(layer: Layer, settings: LayerSettings) -> Floats:
    if settings.lines != "exact" or LEVEL_COLUMN not in layer.columns:
        return np.full(len(layer), np.nan)
    return parse_numbers(layer.columns[LEVEL_COLUMN], lambda row: f"{layer.place(row)}, {quoted(LEVEL_COLUMN)}", ".")


def _names(layer: Layer) -> Objects:
    cells = layer.columns[columns[0]] if (columns := _NAME.matches(layer)) else [None] * len(layer)
    texts = [as_text(cell) for cell in cells]
    nameless = {text for text in set(texts) if folded(text[:30]) in _NAMELESS}
    return objects("" if text in nameless else text for text in texts)
