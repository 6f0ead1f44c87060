"""What a hazard layer holds, and a ``[[risk]]`` table for it that is ready to paste."""

import re
from collections import Counter
from pathlib import Path

import numpy as np
import shapely

from vrpi_geo.arrays import Floats
from vrpi_geo.errors import InputError
from vrpi_geo.reading.cells import as_text, listing, quoted, words
from vrpi_geo.reading.headers import Heading
from vrpi_geo.reading.layer import Layer
from vrpi_geo.reading.numbers import parse_numbers
from vrpi_geo.reading.pasting import setting, toml_string
from vrpi_geo.reading.rasters import Raster
from vrpi_geo.risk.columns import ENTRY, RATE, UNITS, in_percent
from vrpi_geo.risk.contours import contour_column
from vrpi_geo.risk.presets import PRESETS, UNKNOWN_GRADES, metres_per_unit
from vrpi_geo.risk.values import class_key, tally
from vrpi_geo.settings.risk import PresetName

_SEVERITY = Heading("severity class grade category level risk hazard", "severity grade risk hazard")
_MOST_COLUMNS = 20
_MOST_CLASSES = 15
_YOURS = "# a placeholder: put in your own"


def layer_help(layer: Layer, file: Path | None, layer_name: str | None) -> list[str]:
    """Lines that describe a vector layer and end with a table for it."""
    kinds = Counter(shapely.get_dimensions(layer.geometry).tolist())
    nouns = {2: "polygon", 1: "line", 0: "point", -1: "with no geometry"}
    counted = ", ".join(
        f"{kinds[kind]:,} {word}{'s' * (kind >= 0 and kinds[kind] > 1)}" for kind, word in nouns.items() if kinds[kind]
    )
    lines = [f"{layer.label}: {counted or 'no features'}."]
    if kinds.total() > kinds[-1]:
        lines.append(_extent(shapely.total_bounds(layer.geometry)))
    # Columns that are the same for all features, or different for each, seldom hold a severity.
    distinct = {
        name: len(set(map(as_text, cells))) for name, cells in layer.columns.items() if any(map(as_text, cells))
    }
    severe = _SEVERITY.matches(layer)
    names = sorted(distinct, key=lambda name: (name not in severe, not 1 < distinct[name] <= 30))
    lines += [f"  {name}: {_summary(layer, name, distinct[name])}" for name in names[:_MOST_COLUMNS]]
    if names[_MOST_COLUMNS:]:
        lines.append(f"  Other columns: {listing(names[_MOST_COLUMNS:], 30)}")
    return [*lines, "", *_table(file, layer_name), *_vector_keys(layer, distinct)]


def raster_help(raster: Raster, file: Path, layer_name: str | None) -> list[str]:
    """Lines that describe a raster and end with a table for it."""
    grid, sample = raster.grid, raster.sample()
    values = sample[~np.isnan(sample)]
    wide, high = (float(f"{side:.3g}") for side in grid.cell_metres(np.array([grid.width, grid.height]) / 2))
    lines = [
        f"{file}: a raster of {grid.width:,} by {grid.height:,} cells of about {wide:,g} by {high:,g} m, "
        f"in {grid.crs.name}.",
        _extent(shapely.bounds(grid.outline())),
        f"  Values from {values.min():g} to {values.max():g}; {np.isnan(sample).mean():.0%} of cells have no data."
        if values.size
        else "  No cell of a sample has data.",
    ]
    lines += ["", *_table(file, layer_name), *([f"band = {raster.band}"] if raster.bands > 1 else [])]
    if not values.size:
        return [*lines, f"probability = 0.5  {_YOURS}"]
    whole = np.unique(values) if (values == values.round()).all() else values
    if len(whole) <= _MOST_CLASSES and (whole == whole.round()).all():
        classes = ", ".join(f"{toml_string(as_text(value))} = {0.5 * (value > 0):g}" for value in whole)
        return [*lines, f"classes = {{ {classes} }}  {_YOURS}"]
    if re.search("depth|flood|inun", layer_name or file.name, re.IGNORECASE):
        return [*lines, *_preset("flood_depth"), *_depth_curve(metres_per_unit(layer_name or file.name))]
    if re.search("mmi|intensity", layer_name or file.name, re.IGNORECASE):
        return [*lines, *_preset("shaking_intensity")]
    if values.min() >= 0 and values.max() <= 1:
        return [
            *lines,
            "# Each value is read as the chance of being stopped on entering. For a susceptibility map add:",
            "# per_km = true",
        ]
    return [*lines, _curve(values), '# For water depth in metres, put preset = "flood_depth" in its place.']


def _vector_keys(layer: Layer, distinct: dict[str, int]) -> list[str]:
    columns = ENTRY.matches(layer) + RATE.matches(layer)
    own = [_numbers(layer, name) for name in columns]
    if own and all(values is not None for values in own):
        values = np.fmax.reduce(np.array(own))[~shapely.is_missing(layer.geometry)]
        if np.isnan(values).any():
            return ["# Fill in the features that have no probability. One set here would override all the others'."]
        if ((values >= 0) & (values <= 1)).all() and not any(in_percent(layer, name) for name in columns):
            return ["# Each feature carries its own probability."]
        if ((values >= 0) & (values <= 100)).all():
            return ["curve = [[0, 0], [100, 1]]  # if the probabilities are percentages"]
    if not own and (column := _misspelt_probability(layer)):
        return [setting("field", column) + "  # if this is the chance of being stopped"]
    if preset := _fitting_preset(layer):
        return _preset(preset)
    if column := contour_column(layer, None, certain=False):
        return [
            setting("field", column),
            _curve(parse_numbers(layer.columns[column], layer.place)),
            'lines = "contours"',
        ]
    keys = [f"probability = 0.5  {_YOURS}"]
    for column in (name for name in _SEVERITY.matches(layer) if distinct.get(name, 0) > 1):
        numbers = _numbers(layer, column)
        keys += ["# Or, in place of that line, by a column:", "# " + setting("field", column)]
        if numbers is not None and distinct[column] > 5:
            return [*keys, f"# {_curve(numbers)}"]
        classes = list(dict.fromkeys(map(as_text, layer.columns[column])))[:_MOST_CLASSES]
        return [*keys, f"# classes = {{ {', '.join(f'{toml_string(value)} = 0.5' for value in classes)} }}"]
    return keys


def _misspelt_probability(layer: Layer) -> str | None:
    """A column such as ``prob`` or ``Probabilidad`` whose values all lie between 0 and 1."""
    for column in (name for name in layer.columns if any(word.startswith("prob") for word in words(name))):
        values = _numbers(layer, column)
        if values is not None and "km" not in column.lower() and ((values >= 0) & (values <= 1)).all():
            return column
    return None


def _fitting_preset(layer: Layer) -> PresetName | None:
    for column in PRESETS["copernicus_grading"].heading.matches(layer):
        grades = set(map(class_key, layer.columns[column]))
        known = set(map(class_key, PRESETS["copernicus_grading"].keys["classes"]))
        harmless = set(map(class_key, [*UNKNOWN_GRADES, "Not Affected"]))
        # Flood extents and road blocks have the column too, but no grade in it.
        if grades <= known and (grades - harmless or (shapely.get_dimensions(layer.geometry) == 1).all()):
            return "copernicus_grading"
    units = {class_key(cell) for name in UNITS.matches(layer) for cell in layer.columns[name]}
    if units & {"mmi", "intensity"} or Heading("mmi").matches(layer):
        return "shaking_intensity"
    depths = PRESETS["flood_depth"].heading.matches(layer)
    # The depth of a point is as a rule an earthquake's.
    wet = (
        len(depths) == 1 and _numbers(layer, depths[0]) is not None and shapely.get_dimensions(layer.geometry).max() > 0
    )
    return "flood_depth" if wet else None


def _numbers(layer: Layer, column: str) -> Floats | None:
    try:
        numbers = parse_numbers(layer.columns[column], layer.place, layer.decimal)
    except InputError:
        return None
    return None if np.isnan(numbers).all() else numbers


def _summary(layer: Layer, column: str, distinct: int) -> str:
    if distinct > 8 and (numbers := _numbers(layer, column)) is not None:
        return f"numbers from {np.nanmin(numbers):g} to {np.nanmax(numbers):g}"
    if distinct > 30:
        return f"{distinct:,} values, such as {quoted(layer.columns[column][0])}"
    return tally(layer.columns[column], 6)


def _extent(bounds: Floats) -> str:
    west, south, east, north = bounds
    return f"  Latitude {south:.4f} to {north:.4f}, longitude {west:.4f} to {east:.4f}."


def _table(file: Path | None, layer_name: str | None) -> list[str]:
    return ["[[risk]]", *(setting(key, value) for key, value in (("file", file), ("layer", layer_name)) if value)]


def _preset(name: PresetName) -> list[str]:
    return [f'preset = "{name}"', f"# This preset {PRESETS[name].ground}"]


def _depth_curve(unit: float) -> list[str]:
    """The preset's curve for a raster whose name gives a unit other than the metre."""
    pairs = ", ".join(f"[{depth / unit:.4g}, {chance:g}]" for depth, chance in PRESETS["flood_depth"].keys["curve"])
    return [] if unit == 1 else [f"curve = [{pairs}]  # the same, in the unit that the raster's name gives"]


def _curve(values: Floats) -> str:
    low, high = np.nanmin(values), np.nanmax(values)
    return f"curve = [[{low:g}, 0], [{high if high > low + 1e-5 * abs(low) else low + 1:g}, 0.5]]  {_YOURS}"
