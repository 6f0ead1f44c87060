"""Lines, markers and labels on a small map, as SVG. How they look is set in ``assets/paper.css``."""

import math
from collections.abc import Sequence
from html import escape

import numpy as np

from vrpi_geo.arrays import Bools, Floats
from vrpi_geo.frame import unwrapped
from vrpi_geo.report.papers.language import CLOSE, OPEN
from vrpi_geo.report.text import printable

METRES_PER_DEGREE = 111_200
MARGIN = 60
"""This and all other sizes are in the units of the SVG, of which a map across the page has 1,000."""
MARKER = 21
"""The radius of a marker on a phone, where it is largest."""
LETTER = 13.5
"""The mean width of a letter of a label there."""
_LONGEST_NAME = 32
_AROUND = [(radius, turn) for radius in (40, 66, 95, 130) for turn in (0, 45, -45, 90, -90, 135, -135, 180)]
"""Where a marker may stand instead: how far from its point, and at what angle from the preferred direction."""


class Drawing:
    """A map with north at the top that fits some points. What is placed on it first keeps its place."""

    def __init__(self, lonlat: Floats, width: int, heights: tuple[int, int], least_metres: float) -> None:
        lonlat = unwrapped(lonlat, lonlat[0, 0])
        low, high = lonlat.min(axis=0), lonlat.max(axis=0)
        self._centre = (low + high) / 2
        metres = METRES_PER_DEGREE * np.array([math.cos(math.radians(self._centre[1])), 1])
        span = np.maximum((high - low) * metres, least_metres)
        self.scale = float(((np.array([width, heights[1]]) - 2 * MARGIN) / span).min())
        """Units for each metre."""
        self.size = np.array([width, max(heights[0], round(span[1] * self.scale) + 2 * MARGIN)])
        self._factor = metres * self.scale * [1, -1]
        self._parts: list[str] = []
        self._over: list[str] = []
        self._taken = np.zeros((0, 2))
        self._route = np.zeros((0, 2))

    def project(self, lonlat: Floats | Sequence[tuple[float, float]]) -> Floats:
        points = unwrapped(np.asarray(lonlat, dtype=float).reshape(-1, 2), self._centre[0])
        return np.asarray((points - self._centre) * self._factor + self.size / 2)

    def shows(self, xy: Floats, margin: float = 0) -> Bools:
        return np.asarray(((xy >= margin) & (xy <= self.size - margin)).all(axis=-1))

    def segments(self, look: str, start: Floats, end: Floats) -> None:
        """Straight pieces, of which those that follow each other become one line."""
        first, last = np.rint(start).astype(int), np.rint(end).astype(int)
        moved = (first != last).any(axis=1)
        if moved.any():
            first, last = first[moved], last[moved]
            jumps = first - np.vstack([[0, 0], last[:-1]])
            rows = np.column_stack([jumps, last - first]).tolist()
            rest = (f"m{x} {y} {dx} {dy}" if x or y else f" {dx} {dy}" for x, y, dx, dy in rows[1:])
            path = "m{} {} {} {}".format(*rows[0]) + "".join(rest)
            self._parts.append(f'<path class="{look}" d="{path.replace(" -", "-")}"/>')

    def line(self, look: str, xy: Floats) -> None:
        self.segments(look, xy[:-1], xy[1:])

    def keep_clear(self, xy: Floats) -> None:
        """Keep labels and moved markers off this line."""
        points = along(xy, 12)
        self._route = np.vstack([self._route, points[self.shows(points)]])

    def arrows(self, xy: Floats) -> None:
        """They stand to the right of a line, so that a road which is driven both ways has one on each side."""
        points = along(xy, 10)
        for start, end in zip(points[5::16], points[8::16], strict=False):
            ahead = end - start
            if (length := math.hypot(*ahead)) > 26:
                spot = (start + end) / 2 + 15 / length * np.array([-ahead[1], ahead[0]])
                if self.shows(spot) and _gap(self._taken, spot) > 14 and _gap(self._route, spot) > 10:
                    self._taken = np.vstack([self._taken, spot])
                    self._parts.append(f'<path class="arrow" d="M-11-6 11 0-11 6-6 0z" {_placed(spot, ahead)}/>')

    def marker(self, look: str, point: Floats, text: str = "", beside: Floats | None = None, tie: bool = True) -> None:
        """A marker on its point if there is room, and else near it. With ``beside`` it stands off to that side."""
        if not self.shows(point):
            return
        towards = -45 if beside is None else math.degrees(math.atan2(beside[1], beside[0]))
        radius, angle = np.array(_AROUND).T
        spots = (
            point + (radius * np.array([np.cos(np.radians(towards + angle)), np.sin(np.radians(towards + angle))])).T
        )
        spots = np.vstack([point, spots]) if beside is None else spots
        free = [spot for spot in spots[self.shows(spots, MARKER)] if _gap(self._taken, spot) >= 2 * MARKER - 4]
        clear = (spot for spot in free if (spot == point).all() or _gap(self._route, spot) > MARKER)
        spot = next(clear, free[0] if free else spots[0])
        self._taken = np.vstack([self._taken, spot])
        if tie and (spot != point).any():
            self.line("tie", np.array([point, spot]))
            self._parts.append(f'<circle r="5" {_placed(point)}/>')
        self._over.append(f'<g {_placed(spot)}><g class="marker {look}">{SHAPES[look]}{_text(text, 8)}</g></g>')

    def label(self, name: str, lines: Sequence[Floats]) -> bool:
        """Write a road's name along one of its straight parts. False if there is no room."""
        for line in lines:
            points, count = along(line, 10), math.ceil(_width(name) / 10)
            # A name may be longer than its road, but not by so much that it seems to be another road's.
            span = min(max(count * 2 // 3, 4), len(points) - 1)
            if span < max(4, count // 3):
                continue
            chords, middles = points[span:] - points[:-span], (points[span:] + points[:-span]) / 2
            straight = np.flatnonzero((np.hypot(*chords.T) > 9.4 * span) & self.shows(middles, 30))[::3]
            for one in straight[np.argsort(np.abs(straight - len(chords) / 2))][:8]:
                ahead = chords[one] / np.hypot(*chords[one]) * (1 if chords[one, 0] >= 0 else -1)
                beside = np.array([ahead[1], -ahead[0]])
                if any(self._write(name, middles[one] + side * beside, ahead) for side in (21, -21)):
                    return True
        return False

    def callout(self, name: str, line: Floats) -> bool:
        """Write the name of a short or winding road level, with a line to the road. False if there is no room."""
        points = along(line, 10)
        points = points[self.shows(points, 10)]
        for point in points[len(points) // 2 :][:1]:
            for across, down in ((45, -30), (-45, 30), (45, 30), (-45, -30), (80, 0), (-80, 0), (70, -70), (-70, 70)):
                end = point + np.array([across, down])
                if self._write(name, end + np.array([np.sign(across) * _width(name) / 2, 0]), np.array([1, 0]), end):
                    self.line("tie", np.array([point, end]))
                    return True
        return False

    def _write(self, name: str, middle: Floats, ahead: Floats, end: Floats | None = None) -> bool:
        """A name that has an ``end`` shrinks towards it on paper, and any other towards its middle."""
        letters = middle + np.linspace(-0.5, 0.5, len(name[:_LONGEST_NAME]) + 1)[:, None] * _width(name) * ahead
        if not self.shows(letters, 12).all() or _gap(self._taken, letters) < 27 or _gap(self._route, letters) < 12:
            return False
        self._taken = np.vstack([self._taken, letters])
        look = "name" if end is None else "name after" if end[0] < middle[0] else "name before"
        text = _text(printable(name, _LONGEST_NAME), 7)
        self._over.append(f'<g class="{look}" {_placed(middle if end is None else end, ahead)}>{text}</g>')
        return True

    def scale_bar(self) -> float:
        """Keep a corner for the bar and for north, and return the metres that the bar shows."""
        most = self.size[0] / 5 / self.scale
        power = 10.0 ** math.floor(math.log10(most))
        metres = power * next(step for step in (5, 2, 1) if step * power <= most)
        bottom, right = self.size[1] - 14, self.size[0] - 24
        self._over.append(f'<path class="bar" d="M16 {bottom - 9}v9h{metres * self.scale:.0f}v-9"/>')
        self._over.append(f'<path class="arrow" d="M{right} 10l9 30-9-8-9 8z"/>')
        corners = [[30, bottom - 14], [70, bottom - 14], [110, bottom - 14], [right, 25], [right, 55]]
        self._taken = np.vstack([self._taken, corners])
        return metres

    def svg(self, title: str, distance: str, north: str) -> str:
        """``distance`` is what the scale bar shows, and ``north`` the letter for north."""
        width, height = self.size.tolist()
        notes = f'<g class="name after" {_placed(np.array([22, height - 30]))}>'
        notes += f'{_text(distance, 7)}</g><g class="name" {_placed(np.array([width - 24, 58]))}>{_text(north, 7)}</g>'
        head = f'<svg class="sketch" viewBox="0 0 {width} {height}" role="img" aria-label="{escape(title)}">'
        return "".join([head, *self._parts, *self._over, notes, "</svg>"])


SHAPES = {
    "depot": '<path d="M-17 17V-3L0-20 17-3V17z"/>',
    "stop": '<circle r="20"/>',
    "hazard": '<path d="M0-29 26 16H-26z"/>',
    "junction": '<path d="M0-20 20 0 0 20-20 0z"/>',
    "closure": '<path d="M-11-11 11 11M11-11-11 11"/>',
}


def along(xy: Floats, step: float) -> Floats:
    """Points at equal steps along a line. A line that runs far off the map gets at most some thousands."""
    if len(xy) < 2:
        return xy
    driven = np.append(0, np.cumsum(np.hypot(*np.diff(xy, axis=0).T)))
    return at(xy, driven, np.arange(0, driven[-1] + 1e-9, max(step, driven[-1] / 20_000)))


def at(xy: Floats, measure: Floats, wanted: Floats) -> Floats:
    """The points of a line at which a measure that rises along it has the wanted values."""
    return np.column_stack([np.interp(wanted, measure, column) for column in xy.T])


def _gap(points: Floats, others: Floats) -> float:
    """The least distance from any of the points to any of the others."""
    others = others.reshape(-1, 2)
    across, down = points[:, :1] - others[:, 0], points[:, 1:] - others[:, 1]
    return math.sqrt((across * across + down * down).min(initial=math.inf))


def _width(name: str) -> float:
    return min(len(name), _LONGEST_NAME) * LETTER


def _placed(spot: Floats, ahead: Floats | None = None) -> str:
    turned = "" if ahead is None else f"rotate({math.degrees(math.atan2(ahead[1], ahead[0])):.0f})"
    return f'transform="translate({spot[0]:.0f} {spot[1]:.0f}){turned}"'


def _text(text: str, baseline: int) -> str:
    shown = text if text.isascii() else f"{OPEN}{text}{CLOSE}"
    return f'<text y="{baseline}">{escape(shown)}</text>' if text else ""
