"""Points, lines and polygons laid on the roads."""

from functools import partial

import numpy as np
import shapely

from vrpi_geo.arrays import Bools, Floats, Ints, Objects
from vrpi_geo.reading.shapes import simple_parts
from vrpi_geo.risk.along import bridged, spans_along
from vrpi_geo.risk.axis import Axis, Spans, Steps, highest, total
from vrpi_geo.risk.cover import Cover, level_of, probability_of
from vrpi_geo.risk.crossing import spans_inside
from vrpi_geo.risk.drawing import draw_features
from vrpi_geo.risk.exact import copied_roads
from vrpi_geo.risk.features import Features, read_features
from vrpi_geo.risk.outlines import Surroundings, repair
from vrpi_geo.risk.points import on_nearest_level
from vrpi_geo.risk.strays import inexact_lines, missed_roads, swapped_points
from vrpi_geo.risk.streets import Streets
from vrpi_geo.roads.components import components
from vrpi_geo.settings.risk import LayerSettings

RIPPLE = 5.0
"""Metres by which features with a level are widened, which closes hairline gaps and settles roads on a border."""
HAIR = 0.02
"""Metres by which closed and rated polygons are widened, so that rounding lets no road slip between two that touch."""
HALF_A_ROAD = 4.0
"""Metres by which the copy of a road is widened on the map."""
_POINT, _LINE, _POLYGON = range(3)


def vector_cover(axis: Axis, streets: Streets, settings: LayerSettings) -> Cover:
    """Read a vector layer and find what it covers."""
    everywhere, measure, notes = read_features(settings)
    surroundings = Surroundings.of(axis.network, settings.radius)
    shapes, source = surroundings.clip(everywhere.shapes)
    here = everywhere.take(source, shapes)
    combine = settings.overlap == "combine"
    features = _overlaid(here) if combine else here

    kind, closes = shapely.get_dimensions(features.shapes), features.probability >= 1
    copies, exact = _copies(axis, streets, features, (kind == _LINE) & (settings.lines == "exact"))
    entered, follows = ~closes & ~features.per_km, (kind == _LINE) & (settings.lines in ("along", "exact")) & ~exact
    width = np.where(kind == _POLYGON, HAIR, settings.radius) + np.where(entered, RIPPLE, 0.0)
    footprints = _widened(features.shapes, kind, width)
    footprints[exact] = None  # A copy is part of no area, so it shares a zone only with the roads that it meets.
    spans = Spans.joined([copies, _spans(axis, streets, features.shapes, footprints, follows, settings.radius)])
    notes += (*inexact_lines(features, follows & (settings.lines == "exact"), surroundings.frame, settings.radius),)
    level = level_of(features.probability)
    if len(spans.feature):  # A layer that touches no road at all is told why below.
        # A line across the land need not meet a road.
        missed = ((kind == _POINT) | follows) & ~np.isin(np.arange(len(kind)), spans.feature)
        notes += (
            *missed_roads(features, missed, surroundings.frame, settings.radius),
            *swapped_points(everywhere, source, surroundings),
        )

    def surface(which: Bools, values: Floats, summed: bool = combine) -> Steps:
        """The surface of some features, with the breaks closed that lines leave along a road."""
        paint = total if summed else highest
        if not (which & follows).any():
            return paint(spans.take(which[spans.feature]), values)
        beside = bridged(axis, streets, paint(spans.take((which & follows)[spans.feature]), values), settings.radius)
        others = paint(spans.take((which & ~follows)[spans.feature]), values)
        starts = np.union1d(beside.starts, others.starts)
        return Steps(starts, (np.add if summed else np.maximum)(beside.at(starts), others.at(starts)))

    patch, drawn = _patches(footprints), np.where(exact, HALF_A_ROAD, settings.radius)[: len(here.shapes)]
    return Cover(
        shapes=partial(draw_features, here.shapes, here.probability, drawn),
        closed=surface(closes, np.ones(len(level))),
        patch=highest(spans, patch, floor=-1),
        areas=surface(entered & (kind == _POLYGON), level, summed=False),
        marks=surface(entered & (kind != _POLYGON) & ~follows, level),
        along=surface(entered & follows, level),
        rate=surface(features.per_km & ~closes, level),
        names=_patch_names(features, patch),
        measure=measure,
        notes=notes,
        if_idle=_why_idle(everywhere.shapes, kind, surroundings, settings),
    )


def _widened(shapes: Objects, kind: Ints, width: Floats) -> Objects:
    footprints = np.empty(len(shapes), dtype=object)
    for which, corners in ((kind == _POLYGON, 4), (kind != _POLYGON, 16)):
        footprints[which] = shapely.buffer(shapes[which], width[which], quad_segs=corners)
    return footprints


def _renumbered(spans: Spans, which: Bools) -> Spans:
    return spans._replace(feature=np.flatnonzero(which)[spans.feature])


def _copies(axis: Axis, streets: Streets, features: Features, meant: Bools) -> tuple[Spans, Bools]:
    """The spans of the features that are ``meant`` as copies of roads, and which features are such copies."""
    exact = meant.copy()
    spans, exact[meant] = copied_roads(axis, streets, features.shapes[meant], features.road_level[meant])
    return _renumbered(spans, meant), exact


def _spans(axis: Axis, streets: Streets, shapes: Objects, footprints: Objects, follows: Bools, radius: float) -> Spans:
    covers = ~follows & ~shapely.is_missing(footprints)
    inside = _renumbered(spans_inside(axis, footprints[covers]), covers)
    beside = _renumbered(spans_along(axis, streets, shapes[follows], radius), follows)
    of_points = (shapely.get_dimensions(shapes) == _POINT)[inside.feature]
    return Spans.joined([inside.take(~of_points), on_nearest_level(axis, inside.take(of_points), shapes), beside])


def _overlaid(features: Features) -> Features:
    """Add a polygon for each place where polygons overlap, with their combined probability.

    This comes before widening, which would make polygons that merely touch count twice along their seam.
    """
    adds_up = (shapely.get_dimensions(features.shapes) == _POLYGON) & ~features.per_km & (features.probability < 1)
    polygons, level = repair(features.shapes[adds_up]), level_of(features.probability[adds_up])
    faces, _ = simple_parts(np.array([shapely.polygonize([shapely.union_all(shapely.boundary(polygons))])]))
    cores = shapely.buffer(faces, -RIPPLE / 10, quad_segs=1)  # slivers between polygons that were meant to touch vanish
    polygon, face = shapely.STRtree(shapely.point_on_surface(cores)).query(polygons, predicate="contains")
    shared = np.bincount(face, minlength=len(faces)) > 1
    # However many overlap, risks below 1 do not add up to a closure.
    combined = np.bincount(face, level[polygon], len(faces)).astype(float)
    probability = np.minimum(probability_of(combined[shared]), 1 - 1e-15)
    none = np.zeros(len(probability), dtype=bool)
    overlaps = Features(
        faces[shared], probability, none, np.full(len(none), "", dtype=object), np.full(len(none), np.nan)
    )
    return Features._make(map(np.append, features, overlaps))


def _patches(footprints: Objects) -> Ints:
    """The connected area that each footprint is part of."""
    patch: Ints = np.arange(len(footprints))
    tree = shapely.STRtree(footprints)
    for first in range(0, len(footprints), 200):
        one, other = tree.query(footprints[first : first + 200])
        # Pairs that are known to be connected need no test, which keeps a heap of overlapping features cheap.
        apart = patch[one + first] != patch[other]
        one, other = one[apart] + first, other[apart]
        touch = shapely.intersects(footprints[one], footprints[other])
        if touch.any():
            patch = components(len(patch), patch[one[touch]], patch[other[touch]])[patch]
    return patch


def _patch_names(features: Features, patch: Ints) -> dict[int, str]:
    """Each patch takes the name of its worst feature that has one."""
    named = np.flatnonzero(features.name != "")
    named = named[np.lexsort((features.name[named].astype(str), features.probability[named]))]
    return dict(zip(patch[named].tolist(), features.name[named], strict=True))


def _why_idle(shapes: Objects, kinds_near: Ints, surroundings: Surroundings, settings: LayerSettings) -> str:
    if not len(shapes):
        return "It has no feature with a probability above 0."
    if len(kinds_near):
        if (kinds_near == _POLYGON).all():
            return "It lies beside the roads, or only on exempt ones."
        how = "run along a line" if settings.lines in ("along", "exact") else "pass a point or line"
        return f"A road has to {how} within radius = {settings.radius:g} m, and not be exempt."
    return surroundings.far_from(shapes)
