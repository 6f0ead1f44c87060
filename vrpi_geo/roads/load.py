"""The one way in to roads."""

import os
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

from vrpi_geo.arrays import Floats
from vrpi_geo.memo import FORGETFUL, Memo
from vrpi_geo.progress import log, step
from vrpi_geo.reading.sidecars import with_sidecars
from vrpi_geo.roads import cache, crop
from vrpi_geo.roads.extracts import CannotCutError, Extract, is_large_extract
from vrpi_geo.roads.network import RoadNetwork
from vrpi_geo.roads.sources import network_of, read_ways
from vrpi_geo.settings.roads import RoadSettings


def load_roads(
    settings: RoadSettings,
    around: Floats | None = None,
    graph: Any = None,
    whole: bool = False,
    margin: float = 0.0,
    memo: Memo = FORGETFUL,
) -> RoadNetwork:
    """The roads of ``graph`` (an osmnx graph or a GeoDataFrame of lines), or else those that the settings name.

    ``around`` holds the lon/lat of the depots and sites. Unless ``whole`` is set, a large network is cropped to their
    surroundings, ``margin`` metres at the least. Its ``boundary`` then lets the caller tell whether a better way could
    lie outside.
    """
    return next(widening_roads(settings, around, graph, whole, margin, memo))


def widening_roads(
    settings: RoadSettings, around: Floats | None, graph: Any, whole: bool, margin: float, memo: Memo = FORGETFUL
) -> Iterator[RoadNetwork]:
    """What ``load_roads`` gives, then ever wider crops, and last the whole network, each read only on demand."""
    places, path = None if whole else around, settings.roads
    if graph is not None or (path is None and settings.refresh_roads):
        memo = FORGETFUL
    rules, files = cache.rules(settings), partial(_files, settings, around)
    if places is not None and graph is None and path is not None and is_large_extract(path):
        try:
            parts = _crops_of_extract(path, settings, places, margin)
            yield from memo.each("crop", (rules, places.tobytes(), margin), parts, files)
            places = None
        except CannotCutError as error:
            log.debug("%s is read whole: %s", path, error)
    network = memo.get("roads", rules, partial(_load_whole, settings, around, graph), files=files)
    if places is not None and len(network.tail) > crop.LARGE:
        yield from memo.each("crop", (network, places.tobytes(), margin), _crops_of_network(network, places, margin))
    yield network


def _crops_of_extract(path: Path, settings: RoadSettings, places: Floats, margin: float) -> Iterator[RoadNetwork]:
    extract = Extract(path, settings)
    yield from crop.crops(extract.within, extract.sample(), places, margin)


def _crops_of_network(network: RoadNetwork, places: Floats, margin: float) -> Iterator[RoadNetwork]:
    yield from crop.crops(partial(crop.crop, network), crop.sample_of(network), places, margin)


def _files(settings: RoadSettings, around: Floats | None) -> list[Path]:
    """The files from which the roads are read. A download may not be there yet."""
    if settings.roads is not None:
        return with_sidecars(settings.roads)
    from vrpi_geo.roads.download import download_path

    return [download_path(settings, around)]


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
    paths = [] if settings.roads else _files(settings, around)
    return [path for path in paths if os.path.isfile(path)]  # noqa: PTH113, as Path.is_file may raise


def _load_file(path: Path, settings: RoadSettings) -> RoadNetwork:
    entry = cache.entry(cache.content(with_sidecars(path)), settings)
    network = cache.fetch(entry)
    if network is None:
        with step("Reading roads"):
            network = network_of(read_ways(path, settings), settings)
        cache.keep(entry, network)
    return network
