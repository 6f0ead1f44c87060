"""The values of features or cells as probabilities."""

from collections import Counter
from collections.abc import Callable, Iterable

import numpy as np

from vrpi_geo.arrays import Floats
from vrpi_geo.errors import InputError
from vrpi_geo.reading.cells import as_text, listing, quoted


class MissingSettingError(InputError):
    """A layer's values do not say what its probabilities are. What the file holds will help to mend that."""


def class_key(value: object) -> str:
    """A class for comparing: without case or padding, and the same for 2, 2.0 and "02"."""
    text = " ".join(as_text(value).casefold().split())
    try:
        # A raster or a Shapefile may hold 0.3 in single precision.
        return text if float(text) >= 1e6 and not text.endswith(".0") else f"{float(text) + 0.0:.7g}"
    except ValueError:
        return text


def by_class(values: Iterable[object], classes: dict[str, float], place: Callable[[int], str]) -> Floats:
    """The probability of each value's class. One that ``classes`` lacks is refused."""
    known = {class_key(name): probability for name, probability in classes.items()}
    texts = [as_text(value) for value in values]
    found = {text: known.get(class_key(text), np.nan) for text in dict.fromkeys(texts)}
    if unknown := [text for text, probability in found.items() if np.isnan(probability)]:
        others = f" Nor have {listing(map(quoted, unknown[1:]))}." if unknown[1:] else ""
        raise InputError(
            f"{place(texts.index(unknown[0]))}: the class {quoted(unknown[0])} has no probability in classes.{others} "
            "Add each to classes, with 0 for no risk."
        )
    return np.array([found[text] for text in texts])


def by_curve(values: Floats, curve: tuple[tuple[float, float], ...]) -> Floats:
    """Linear between the curve's points and flat beyond."""
    points, probabilities = np.array(curve).T
    # In single precision 0.3 is a little more than 0.3, and 0.9 a little less. Each still lies on its point.
    probability = np.interp(values, points, probabilities)
    for point, exact in curve:
        probability[np.abs(values - point) <= 2e-7 * abs(point)] = exact
    return probability


def as_probabilities(values: Floats, place: Callable[[int], str]) -> Floats:
    """The values themselves, which must lie between 0 and 1."""
    for index in np.flatnonzero((values < 0) | (values > 1))[:1]:
        value, fix = values[index], "If it is a measure such as a depth, set curve or classes."
        if 1 < value <= 100:
            fix = f"Is it a percentage? Then write {value / 100:g}, or set curve = [[0, 0], [100, 1]]. {fix}"
        raise MissingSettingError(f"{place(index)}: {value:g} is not a probability between 0 and 1. {fix}")
    return values


def tally(values: Iterable[object], most: int = 8) -> str:
    """The commonest values with their counts, for people."""
    counts = Counter(map(as_text, values))
    return listing((f"{quoted(value)} ({count:,})" for value, count in counts.most_common()), most) or "none"
