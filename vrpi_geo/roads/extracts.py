"""A large PBF file, of which only a window is ever read."""

import tempfile
from pathlib import Path

import numpy as np

from vrpi_geo.arrays import Floats
from vrpi_geo.errors import InputError
from vrpi_geo.progress import log, step
from vrpi_geo.roads import cache, cutout, pbf, sniff
from vrpi_geo.roads.crop import crop
from vrpi_geo.roads.network import RoadNetwork
from vrpi_geo.roads.sources import network_of, read_ways
from vrpi_geo.roads.window import Window
from vrpi_geo.settings.roads import RoadSettings

LARGE_BYTES = 8_000_000
"""A smaller file is read whole."""


class CannotCutError(Exception):
    """The file must be read whole, which also tells the user of any damage."""


def is_large_extract(path: Path) -> bool:
    """Whether this is a PBF file that is worth cutting before it is read."""
    try:
        return path.is_file() and path.stat().st_size > LARGE_BYTES and sniff.road_format(path) == "pbf"
    except OSError:
        return False


class Extract:
    """The windows of one file. Each is cut out once, and then comes from the cache."""

    def __init__(self, path: Path, settings: RoadSettings) -> None:
        self._path, self._settings = path, settings
        self._content = cache.content([path])

    def sample(self) -> Floats:
        """The lon/lat of an even share of the file's nodes, with the outermost."""
        entry = cache.entry(self._content, None)
        if kept := cache.fetch_arrays(entry):
            return np.asarray(kept["sample"])
        try:
            with step(f"Finding the area that {self._path.name} covers"):
                sample = cutout.sample_nodes(self._path)
        except (*pbf.UNREADABLE, OSError) as error:
            raise CannotCutError(repr(error)) from None
        cache.keep_arrays(entry, {"sample": sample})
        return sample

    def within(self, window: Window) -> RoadNetwork | None:
        """The roads of a window, with ``boundary`` set; None if there are none."""
        entry = cache.entry(self._content, self._settings, window)
        if (network := cache.fetch(entry)) is None and (network := self._read(window)) is not None:
            cache.keep(entry, network)
        return network

    def _read(self, window: Window) -> RoadNetwork | None:
        with tempfile.TemporaryDirectory(prefix="vrpi-geo-", ignore_cleanup_errors=True) as folder:
            part = Path(folder) / "part.osm.pbf"
            try:
                with step(f"Cutting the area of the sites out of {self._path.name}"):
                    cutout.cut_out(self._path, window, part)
            except (*pbf.UNREADABLE, OSError) as error:
                raise CannotCutError(repr(error)) from None
            try:
                with step("Reading roads"):
                    return crop(network_of(read_ways(part, self._settings), self._settings), window)
            except InputError as error:  # If the fault is in the whole file too, reading that will name it.
                log.debug("No roads in %s: %s", window, error)
                return None
