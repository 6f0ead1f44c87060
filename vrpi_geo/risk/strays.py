"""Reports of trouble on a road that miss the roads, in a layer whose other features do not."""

from collections.abc import Iterator

import numpy as np
import shapely

from vrpi_geo.arrays import Bools, Ints
from vrpi_geo.frame import Frame
from vrpi_geo.reading.cells import listing, quoted
from vrpi_geo.risk.features import Features
from vrpi_geo.risk.outlines import Surroundings

_NAMED = 3


def missed_roads(features: Features, missed: Bools, frame: Frame, radius: float) -> Iterator[str]:
    """Notes on the ``missed`` points and lines, which are in the metres of ``frame``."""
    kind = shapely.get_dimensions(features.shapes)
    for dimension, what in enumerate(("points that no road passes", "lines that no road follows")):
        if len(which := np.flatnonzero(missed & (kind == dimension))):
            yield (
                f"{what} within radius = {radius:g} m change nothing: {_worst(features, which, frame)}. "
                "If one is meant to lie on a road, move it or raise radius."
            )


def inexact_lines(features: Features, inexact: Bools, frame: Frame, radius: float) -> Iterator[str]:
    """A note on the lines that should be copies of roads, and are not."""
    if inexact.any():
        yield (
            f"lines that are no exact copy of a road act on every road that follows them within radius = {radius:g} m: "
            f"{_worst(features, np.flatnonzero(inexact), frame)}. If the roads have changed, mark these again."
        )


def swapped_points(features: Features, near: Ints, surroundings: Surroundings) -> Iterator[str]:
    """A note on the points, in degrees, that are not among those ``near`` the roads but would be if swapped."""
    far = np.setdiff1d(np.flatnonzero(shapely.get_dimensions(features.shapes) == 0), near)
    turned, source = surroundings.clip(shapely.transform(features.shapes[far], lambda lonlat: lonlat[:, ::-1]))
    if len(turned):
        which = _worst(features.take(far[source], turned), np.arange(len(turned)), surroundings.frame)
        yield (
            "points far from the roads change nothing, but with latitude and longitude swapped would lie by them: "
            f"{which}. Mend them in the file."
        )


def _worst(features: Features, which: Ints, frame: Frame) -> str:
    """The likeliest to stop a truck, each with its name and position, and the number of the others."""
    which = which[np.argsort(-features.probability[which], kind="stable")]
    spots = frame.to_lonlat(shapely.get_coordinates(shapely.point_on_surface(features.shapes[which])))
    named = (
        f"{quoted(name) if name else 'one'} at ({lat:.5f}, {lon:.5f})"
        for name, (lon, lat) in zip(features.name[which], spots.tolist(), strict=True)
    )
    return listing(named, _NAMED)
