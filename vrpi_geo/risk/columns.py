"""The probability of each feature of a layer, from its columns."""

import numpy as np

from vrpi_geo.arrays import Floats
from vrpi_geo.errors import InputError
from vrpi_geo.reading.cells import as_text, listing, quoted, words
from vrpi_geo.reading.headers import Heading, named_column
from vrpi_geo.reading.layer import Layer
from vrpi_geo.reading.numbers import parse_numbers
from vrpi_geo.risk.presets import PRESETS, metres_per_unit, reads_metres
from vrpi_geo.risk.values import MissingSettingError, as_probabilities, by_class, by_curve, class_key
from vrpi_geo.settings.risk import LayerSettings

ENTRY = Heading("probability probabilit")
"""A Shapefile cuts the name of a column to ten letters."""
RATE = Heading("probabilityperkm")
UNITS = Heading("units")


def feature_probabilities(layer: Layer, settings: LayerSettings) -> tuple[Floats, Floats]:
    """For each feature: the probability that the settings give it, and its own for each km. NaN stands for none."""
    none = np.full(len(layer), np.nan)
    if settings.probability is not None or not len(layer):
        return np.full(len(layer), settings.probability, dtype=float), none
    if settings.field or settings.classes or settings.curve:
        columns = [value_column(layer, settings)]
        first, rate = _scaled(layer, columns[0], settings), none
        if columns[0] in RATE.matches(layer):
            first, rate = rate, first
    else:
        columns = ENTRY.matches(layer) + RATE.matches(layer)
        first, rate = (_own(layer, heading, settings) for heading in (ENTRY, RATE))
    blank = np.flatnonzero(np.isnan(first) & np.isnan(rate))
    if len(blank) and not columns:
        raise MissingSettingError(
            f"{layer.place(0)} has no probability, and there is no column called probability or probability_per_km. "
            "Give one for all features (--risk FILE=0.3, or probability = 0.3), or set field."
        )
    if len(blank):
        raise MissingSettingError(
            f"{layer.place(blank[0])} has no probability: {listing(map(quoted, columns))} is empty for {len(blank):,} "
            f"of {len(layer):,} features. Fill it in, with 0 for no risk, or leave such features out with where."
        )
    return first, rate


def _own(layer: Layer, heading: Heading, settings: LayerSettings) -> Floats:
    """The numbers in the columns with this heading, which features drawn by several hands may spell in several ways."""
    columns = [_scaled(layer, column, settings) for column in heading.matches(layer)]
    return np.fmax.reduce([np.full(len(layer), np.nan), *columns])


def value_column(layer: Layer, settings: LayerSettings) -> str:
    """The column that ``classes`` or ``curve`` reads."""
    if settings.field:
        return named_column(layer, settings.field, "field")
    headings = [PRESETS[settings.preset].heading] if settings.preset else [ENTRY, RATE]
    for heading in headings:
        if column := heading.find(layer, None, "field"):
            return column
    raise MissingSettingError(f"{layer.label}: set field to the column whose values become probabilities.")


def _scaled(layer: Layer, column: str, settings: LayerSettings) -> Floats:
    def place(index: int) -> str:
        return f"{layer.place(index)}, {quoted(column)}"

    if settings.preset == "shaking_intensity" and (units := UNITS.find(layer, None, None)):
        for index in np.flatnonzero([class_key(unit) not in ("mmi", "intensity") for unit in layer.columns[units]])[:1]:
            raise InputError(
                f"{place(index)} is in {quoted(layer.columns[units][index])}. The preset needs the MMI file."
            )
    if settings.classes:
        return by_class(layer.columns[column], settings.classes, place)
    try:
        # 0.125 and 0,125 are clear, and a probability of 1.000 cannot mean a thousand.
        numbers = parse_numbers(
            layer.columns[column], place, layer.decimal or _decimal(layer, column, settings), percent=not settings.curve
        )
    except InputError as error:
        raise MissingSettingError(f"{error} For values in words, set classes.") from None
    if settings.curve:
        return by_curve(numbers * metres_per_unit(column) if reads_metres(settings) else numbers, settings.curve)
    probabilities = as_probabilities(numbers, place)
    if in_percent(layer, column) and (probabilities > 0).any():
        row = int(np.nanargmax(probabilities))
        raise MissingSettingError(
            f"{place(row)}: the header says per cent, so {numbers[row]:g} may mean {numbers[row]:g} % or "
            f"{100 * numbers[row]:g} %. For the first set curve = [[0, 0], [100, 1]]; else rename the column."
        )
    return probabilities


def in_percent(layer: Layer, column: str) -> bool:
    """Whether a column's header says per cent, and its cells do not."""
    headed = "%" in column or not {"percent", "percentage", "pct"}.isdisjoint(words(column))
    return headed and not any("%" in as_text(cell) for cell in layer.columns[column])


def _decimal(layer: Layer, column: str, settings: LayerSettings) -> str | None:
    if settings.curve:
        return None
    return "," if any(isinstance(cell, str) and "," in cell for cell in layer.columns[column]) else "."
