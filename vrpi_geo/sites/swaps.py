"""Latitude and longitude given the other way round, in all rows or a few."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from vrpi_geo.arrays import Bools, Floats
from vrpi_geo.errors import InputError
from vrpi_geo.frame import EARTH, middle_point
from vrpi_geo.reading.cells import listing, quoted
from vrpi_geo.sites.places import Places

_FAR = 300_000.0
"""Metres from the other places beyond which a place may be swapped before the roads are known."""
_ELSEWHERE = 2_000_000.0
"""Metres from the other places beyond which no place of the same plan lies."""
_NEAR = 50_000.0
"""Metres from the middle of the places that count as among them, however close together they are."""


def mend_evident_swaps(places: Places) -> Places:
    """Swap the places beyond the pole, and those far from the rest whose swap lands among them."""
    beyond = np.abs(places.lonlat[:, 1]) > 90
    _check_beyond(places, beyond)
    places = _swap(places, beyond)
    # A place with a longitude beyond 90 cannot be the wrong way round, so such places are the surest guide.
    sure = ~_swappable(places.lonlat)
    guides = places.lonlat[sure] if sure.any() else places.lonlat
    spread = _from_middle(guides, guides)
    typed, turned = _from_middle(places.lonlat, guides), _from_middle(_turned(places.lonlat), guides)
    among = turned <= max(_NEAR, 3 * float(np.median(spread)))
    strays = ~sure & among & (typed > np.maximum(_FAR, 10 * np.maximum(turned, np.median(spread))))
    return _swap(places, strays) if sure.any() or strays.sum() < len(strays) / 2 else places


def _check_beyond(places: Places, beyond: Bools) -> None:
    """Refuse a latitude beyond the pole that a swap does not explain."""
    if not 0 < beyond.sum() <= len(beyond) / 2:
        return
    others, turned = places.lonlat[~beyond], places.lonlat[beyond, ::-1]
    lost = np.minimum(_from_middle(turned, others), _from_middle(turned, _turned(others))) > _ELSEWHERE
    if lost.any():
        place = np.flatnonzero(beyond)[np.argmax(lost)]
        raise InputError(
            f"{places.origins[place]}: the latitude {places.lonlat[place, 1]:g} is not on Earth. Swapping it with the "
            "longitude does not help, because the place would be far from the others. Give a latitude from -90 to 90."
        )


def mend_swaps(places: Places, distance_to_road: Callable[[Floats], Floats], max_snap: float) -> Places:
    """Swap the places that are off the roads as given, and on them the other way round.

    ``distance_to_road`` gives metres for ``(n, 2)`` longitudes and latitudes; ``max_snap`` is in metres.
    """
    typed = distance_to_road(places.lonlat)
    suspect = (typed > max_snap) & _swappable(places.lonlat)
    if not suspect.any():
        return places
    turned = np.full(len(typed), np.inf)
    turned[suspect] = distance_to_road(_turned(places.lonlat)[suspect])
    lands, settled = turned <= max_snap, typed <= max_snap
    # Off the roads either way, but in their region only when swapped: its true distance is the one to report.
    nearer = (turned < _NEAR) & (typed > _FAR)
    if lands.sum() > settled.sum():
        # Most are swapped, so all are that come nearer to the roads that way.
        return _swap(places, lands | nearer | (turned < typed) & ~settled.any())
    if settled.any():
        # Where latitude and longitude are alike, a remote site's swap may land on a road by chance. A real swap
        # also brings it much nearer to the other places.
        guides = places.lonlat[settled]
        homing = _from_middle(_turned(places.lonlat), guides) < _from_middle(places.lonlat, guides) / 2
        lands &= homing | (typed > 20 * max(max_snap, 1000))
    return _swap(places, lands | nearer)


def _swappable(lonlat: Floats) -> Bools:
    return np.abs(lonlat[:, 0]) <= 90


def _turned(lonlat: Floats) -> Floats:
    return np.where(_swappable(lonlat)[:, None], lonlat[:, ::-1], lonlat)


def _from_middle(lonlat: Floats, guides: Floats) -> Floats:
    """Metres from the guide that is nearest to the median of all guides."""
    middle = middle_point(guides)
    return np.asarray(EARTH.inv(*lonlat.T.tolist(), *np.broadcast_to(middle, lonlat.shape).T.tolist())[2])


def _swap(places: Places, chosen: Bools) -> Places:
    """A second swap undoes the first, and one note tells of all that stand."""
    if not chosen.any():
        return places
    swapped = tuple(sorted(set(places.swapped) ^ set(np.flatnonzero(chosen).tolist())))
    mended = replace(places, lonlat=np.where(chosen[:, None], places.lonlat[:, ::-1], places.lonlat), swapped=swapped)
    return replace(mended, notes=(*(note for note in places.notes if note not in _note(places)), *_note(mended)))


def _note(places: Places) -> tuple[str, ...]:
    if not places.swapped:
        return ()
    which = listing((f"{quoted(places.names[place])} ({places.origins[place]})" for place in places.swapped), 5)
    count = f"{len(places.swapped)} of {len(places.ids)} places"
    doubt = " If the map shows the wrong part of the world, it is the road file that has them swapped."
    either_file = len(places.swapped) == len(places.ids) and bool(_swappable(places.lonlat).all())
    return (f"Latitude and longitude are swapped for {count}, and were swapped back: {which}.{doubt * either_file}",)
