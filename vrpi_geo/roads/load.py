"""The one way in to roads."""

import os
from pathlib import Path
from typing import Any

from vrpi_geo.arrays import Floats
from vrpi_geo.progress import step
from vrpi_geo.reading.sidecars import with_sidecars
from vrpi_geo.roads import cache, crop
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
    if graph is not None:
        with step("Reading roads"):
            network = network_of(read_ways(graph, settings), settings)
    elif settings.roads is not None:
        network = _load_file(settings.roads, settings)
    else:
        from vrpi_geo.roads.download import download

        network = download(settings, around, lambda path: _load_file(path, settings))
    if whole or around is None or len(network.tail) <= crop.LARGE:
        return network
    return crop.crop(network, around, margin)


def downloaded_files(settings: RoadSettings, around: Floats) -> list[Path]:
    """The download that these settings and places use, if they use one and it could be kept."""
    if settings.roads is not None:
        return []
    from vrpi_geo.roads.download import download_path

    path = download_path(settings, around)
    return [path] if os.path.isfile(path) else []  # noqa: PTH113, as Path.is_file may raise


def _load_file(path: Path, settings: RoadSettings) -> RoadNetwork:
    entry = cache.entry(with_sidecars(path), settings)
    network = cache.fetch(entry)
    if network is None:
        with step("Reading roads"):
            network = network_of(read_ways(path, settings), settings)
        cache.keep(entry, network)
    return network
