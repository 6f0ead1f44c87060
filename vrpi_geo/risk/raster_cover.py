"""A raster laid on the roads, one tile at a time."""

from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path

import numpy as np

from vrpi_geo.arrays import Floats, Ints
from vrpi_geo.errors import InputError
from vrpi_geo.reading.rasters import Grid, Raster, open_raster
from vrpi_geo.risk import cells
from vrpi_geo.risk.axis import KM, Axis, Segments, Steps, run_starts
from vrpi_geo.risk.cover import Cover, level_of
from vrpi_geo.risk.drawing import draw_cells
from vrpi_geo.risk.measure import Measure
from vrpi_geo.risk.outlines import Surroundings, repair
from vrpi_geo.risk.overview import Overview
from vrpi_geo.risk.presets import reads_metres
from vrpi_geo.risk.suggestions import raster_help
from vrpi_geo.risk.values import MissingSettingError, as_probabilities, by_class, by_curve
from vrpi_geo.settings.risk import LayerSettings

TILE = 1024
"""Cells along the side of the window that is read at once."""
_MOST_TILES = 36
"""Where the roads' surroundings span more tiles than this, only those with roads are read."""
_FILLERS = (255, 999, 9999, 32767, 65535, 99999)
"""Values that publishers use for no data, and sometimes forget to declare."""
_DEEPEST = 15.0
"""Metres of water on a road beyond which the unit is in doubt."""
_VECTOR_KEYS = ("field", "where", "radius")


@dataclass(eq=False)
class _Trace:
    """The values along the roads, gathered in any order. Each list holds (starts, values) of some bits of road."""

    level: list[tuple[Ints, Floats]] = field(default_factory=list)
    closed: list[tuple[Ints, Floats]] = field(default_factory=list)
    spot: list[tuple[Ints, Floats]] = field(default_factory=list)
    """A cell of the overview with some risk, or -1."""
    km_outside: float = 0.0
    km_no_data: float = 0.0
    highest: float = -np.inf
    classes: set[float] = field(default_factory=set)
    """The values under the roads, where they are classes."""

    def add(self, parts: Segments, level: Floats, closed: Floats, spot: Floats) -> None:
        apart = np.append(True, parts.start[1:] != parts.end[:-1])[: len(level)]
        for found, values in ((self.level, level), (self.closed, closed), (self.spot, spot)):
            kept = apart | run_starts(values)
            found.append((parts.start[kept].astype(np.int64), values[kept]))


def raster_cover(axis: Axis, file: Path, settings: LayerSettings) -> Cover:
    """Read the windows of a raster that the roads pass, and find what it lays on them."""
    for key in _VECTOR_KEYS:
        if getattr(settings, key) != LayerSettings.model_fields[key].default:
            raise InputError(f"{file} is a raster, to which {key} does not apply. Remove it from the [[risk]] table.")
    surroundings = Surroundings.of(axis.network)
    with open_raster(file, settings.band, settings.layer, settings.crs) as stored:
        raster = stored.centred(surroundings.frame.lon)
        try:
            trace, overview = _follow_roads(axis, raster, surroundings, settings)
        except MissingSettingError as error:
            raise InputError("\n".join([str(error), "", *raster_help(stored, file, settings.layer)])) from None
    spot, level = _joined(trace.spot), _joined(trace.level)
    outside = trace.km_outside * KM >= axis.base[-1] - 0.5
    cover = Cover(
        shapes=partial(draw_cells, overview.probability, overview.grid(raster.grid), surroundings),
        closed=_joined(trace.closed),
        patch=Steps(spot.starts, overview.patches()[spot.values.astype(np.int64)]).merged(),
        measure=Measure.of(settings, trace.classes),
        notes=() if outside else _notes(trace, settings),
        if_idle=surroundings.far_from(repair(np.array([raster.grid.outline()])))
        if outside
        else "No cell under a road that is not exempt has a probability above 0"
        + (f"; the highest value there is {trace.highest:g}." if np.isfinite(trace.highest) else "."),
    )
    return replace(cover, rate=level) if settings.per_km else replace(cover, areas=level)


def _follow_roads(axis: Axis, raster: Raster, around: Surroundings, settings: LayerSettings) -> tuple[_Trace, Overview]:
    grid, trace = raster.grid, _Trace()
    size = np.array([grid.width, grid.height])
    mesh = np.meshgrid(np.linspace(around.west, around.east, 17), np.linspace(around.south, around.north, 17))
    corners = grid.to_cells(np.stack(mesh, axis=-1).reshape(-1, 2))
    low = np.clip(np.floor(corners.min(axis=0)), 0, size - 1).astype(np.int64)
    high = np.clip(np.ceil(corners.max(axis=0)), low + 1, size).astype(np.int64)
    overview = Overview.between(low, high)

    metres = grid.cell_metres(np.clip(corners[len(corners) // 2], low, high)).min()
    bits, far = cells.bits_on_grid(axis, grid, max(float(metres), 0.01))
    trace.km_outside += (far.end - far.start).sum() / KM
    trace.add(far, np.zeros(len(far.edge)), np.zeros(len(far.edge)), np.full(len(far.edge), -1.0))

    across = -(-grid.width // TILE)
    tile = np.clip(bits.a // TILE, 0, (size - 1) // TILE).astype(np.int64) @ [1, across]
    order = np.argsort(tile, kind="stable")
    tiles, first, last = np.unique(tile), low // TILE, (high - 1) // TILE
    if np.prod(last - first + 1) <= _MOST_TILES and len(tiles):
        tiles = np.union1d(tiles, np.arange(first[0], last[0] + 1) + across * np.arange(first[1], last[1] + 1)[:, None])
    for number, start, end in zip(tiles, *np.searchsorted(tile[order], [tiles, tiles + 1]), strict=True):
        corner = np.array([number % across, number // across]) * TILE
        window = np.maximum(corner, low // overview.factor * overview.factor), np.minimum(corner + TILE, high)
        _trace_tile(raster, corner, window, bits.take(order[start:end]), settings, trace, overview)
    return trace, overview


def _trace_tile(
    raster: Raster,
    corner: Ints,
    window: tuple[Ints, Ints],
    bits: Segments,
    settings: LayerSettings,
    trace: _Trace,
    overview: Overview,
) -> None:
    """Read the part of a tile that is near the roads, with all that its bits of road reach."""
    grid = raster.grid
    points = np.concatenate([bits.a, bits.b, np.array(window)])
    low, high = np.floor(points.min(axis=0) - 1).astype(int), np.ceil(points.max(axis=0) + 2).astype(int)
    values = raster.read(*low, *(high - low))
    probability = _probabilities(values, low, grid, settings)
    (left, top), (right, bottom) = window[0] - low, window[1] - low
    if left < right and top < bottom:
        overview.paint(window[0], probability[top:bottom, left:right])

    for parts in cells.divided(bits._replace(a=bits.a - low, b=bits.b - low)):
        middle, own, value = (parts.a + parts.b) / 2 + low, cells.under(probability, parts), cells.under(values, parts)
        off, km = ((middle < 0) | (middle >= [grid.width, grid.height])).any(axis=1), (parts.end - parts.start) / KM
        trace.km_outside += km[off].sum()
        trace.km_no_data += km[np.isnan(value) & ~off].sum()
        trace.highest = np.fmax.reduce(value, initial=trace.highest)
        if settings.classes:
            trace.classes.update(np.unique(value[own > 0]).tolist())
        trace.add(parts, level_of(own), (own >= 1).astype(float), np.where(own > 0, overview.spot(middle), -1.0))


def _probabilities(values: Floats, corner: Ints, grid: Grid, settings: LayerSettings) -> Floats:
    """The probability in each cell of a window; 0 where there is no data."""
    known = np.flatnonzero(~np.isnan(values))
    found, probability = values.ravel()[known], np.zeros(values.shape)

    def place(index: int) -> str:
        row, column = np.unravel_index(known[index], values.shape)
        lon, lat = grid.to_lonlat(np.array([[column, row]]) + corner + 0.5)[0]
        return f"{settings.file}, the cell at latitude {lat:.5f}, longitude {lon:.5f}"

    if settings.probability is not None:
        probability.ravel()[known] = (found > 0) * settings.probability
    elif settings.curve:
        probability.ravel()[known] = by_curve(found, settings.curve)
    elif settings.classes:
        kinds, first, kind = np.unique(found, return_index=True, return_inverse=True)
        probability.ravel()[known] = by_class(kinds, settings.classes, lambda index: place(first[index]))[kind]
    else:
        probability.ravel()[known] = as_probabilities(found, place)
    return probability


def _joined(found: list[tuple[Ints, Floats]]) -> Steps:
    starts, values = (np.concatenate(column) for column in zip(*found, strict=True))
    order = np.argsort(starts, kind="stable")
    return Steps(starts[order], values[order]).merged()


def _notes(trace: _Trace, settings: LayerSettings) -> tuple[str, ...]:
    gaps = {"outside the raster": trace.km_outside, "on cells with no data": trace.km_no_data}
    notes = [
        f"{km:,.{1 if km >= 1 else 2}f} km of road lie {where} and count as free of this hazard."
        for where, km in gaps.items()
        if km >= 0.005
    ]
    if settings.probability is None and not settings.curve and not settings.classes:
        notes.append("the cells' values were read as probabilities. If they are depths or shares, set curve or preset.")
    if not settings.classes and (trace.highest in _FILLERS or trace.highest > 1e30):
        notes.append(f"cells under roads hold {trace.highest:g}. If that stands for no data, declare it in the file.")
    elif reads_metres(settings) and trace.highest > _DEEPEST:
        notes.append(
            f"cells under roads hold up to {trace.highest:.4g}, which was read as metres. For centimetres, "
            "set curve = [[30, 0], [110, 1]]."
        )
    return tuple(notes)
