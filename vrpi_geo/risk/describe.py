"""What a hazard file holds, for ``inspect``."""

from pathlib import Path

from vrpi_geo.reading.pasting import setting
from vrpi_geo.reading.raster_files import is_raster
from vrpi_geo.reading.rasters import open_raster
from vrpi_geo.reading.vectors import read_layer
from vrpi_geo.risk.suggestions import layer_help, raster_help


def describe_hazard(path: Path, layer: str | None = None, crs: str | None = None) -> list[str]:
    """Lines on what one layer of a file holds. They end with a ``[[risk]]`` table to paste."""
    if is_raster(path, layer):
        with open_raster(path, band=1, layer=layer, crs=crs) as raster:
            bands = [f"{path} has {raster.bands} bands; this is the first."] if raster.bands > 1 else []
            lines = [*bands, *raster_help(raster, path, layer)]
    else:
        found = read_layer(path, layer, crs)
        lines = [*found.notes, *layer_help(found, path, layer)]
    return [*lines, setting("crs", crs)] if crs else lines
