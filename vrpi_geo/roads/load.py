"""The one way in to roads."""

import os
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

from vrpi_geo.arrays import Floats
from vrpi_geo.progress import log, step
from vrpi_geo.reading.sidecars import with_sidecars
from vrpi_geo.roads import cache, crop
from vrpi_geo.roads.extracts import CannotCutError, Extract, is_large_extract
from vrpi_geo.roads.network import RoadNetwork
from vrpi_geo.roads.sources import network_of, read_ways
from vrpi_geo.settings.roads import RoadSettings


def load_roads(
    settings: RoadSettings, around: Floats | None = None, graph: Any = None, whole: bool = False, margin: float = 0.0
) -> RoadNetwork:
    """The roads of ``graph`` (an osmnx graph or a GeoDataFrame of lines), or else those that the settings name.

    ``around`` holds the lon/lat of the depots and sites. Unless ``whole`` is set, a large network is cropped to their
    surroundings, ``margin`` metres at the least. Its ``boundary`` then lets the caller tell whether a better way could
    lie outside.
    """
    return next(widening_roads(settings, around, graph, whole, margin))


def widening_roads(
    settings: RoadSettings, around: Floats | None, graph: Any, whole: bool, margin: float
) -> Iterator[RoadNetwork]:
    """What ``load_roads`` gives, then ever wider crops, and last the whole network, each read only on demand."""
    places = None if whole else around
    if places is not None and graph is None and settings.roads is not None and is_large_extract(settings.roads):
        extract = Extract(settings.roads, settings)
        try:
            yield from crop.crops(extract.within, extract.sample(), places, margin)
            places = None
        except CannotCutError as error:
            log.debug("%s is read whole: %s", settings.roads, error)
    network = _load_whole(settings, around, graph)
    if places is not None and len(network.tail) > crop.LARGE:
        yield from crop.crops(partial(crop.crop, network), network.frame.to_lonlat(network.points), places, margin)
    yield network


def _load_whole(settings: RoadSettings, around: Floats | None, graph: Any) -> RoadNetwork:
    if graph is not None:
        with step("Reading roads"):
            return network_of(read_ways(graph, settings), settings)
    if settings.roads is not None:
        return _load_file(settings.roads, settings)
    from vrpi_geo.roads.download import download

    return download(settings, around, lambda path: _load_file(path, settings))


def downloaded_files(settings: RoadSettings, around: Floats) -> list[Path]:
    """The download that these settings and places use, if they use one and it could be kept."""
    if settings.roads is not None:
        return []
    from vrpi_geo.roads.download import download_path

    path = download_path(settings, around)
    return [path] if os.path.isfile(path) else []  # noqa: PTH113, as Path.is_file may raise


def _load_file(path: Path, settings: RoadSettings) -> RoadNetwork:
    entry = cache.entry(cache.content(with_sidecars(path)), settings)
    network = cache.fetch(entry)
    if network is None:
        with step("Reading roads"):
            network = network_of(read_ways(path, settings), settings)
        cache.keep(entry, network)
    return network
