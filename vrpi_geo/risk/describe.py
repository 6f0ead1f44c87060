"""What a hazard file holds, for ``inspect``."""

from pathlib import Path

from vrpi_geo.errors import InputError
from vrpi_geo.reading.rasters import is_raster, open_raster
from vrpi_geo.reading.vectors import list_layers, read_layer
from vrpi_geo.risk.suggestions import layer_help, raster_help

MOST_LAYERS = 30


def describe_hazard(path: Path, layer: str | None = None, crs: str | None = None) -> list[str]:
    """Lines on what the file holds, with a ``[[risk]]`` table to paste for each of its layers or for ``layer``."""
    if is_raster(path):
        with open_raster(path, band=1, layer=layer, crs=crs) as raster:
            bands = [f"{path} has {raster.bands} bands; this is the first."] if raster.bands > 1 else []
            return [*bands, *raster_help(raster, path, layer), *([f'crs = "{crs}"'] if crs else [])]
    names = [] if layer else list_layers(path)
    if len(names) < 2:
        found = read_layer(path, layer, crs)
        return [*found.notes, *layer_help(found, path, layer), *([f'crs = "{crs}"'] if crs else [])]
    lines = [f"{path} holds {len(names)} layers. Each [[risk]] table reads one."]
    for name in names[:MOST_LAYERS]:
        try:
            lines += ["", *describe_hazard(path, name, crs)]
        except InputError as error:
            lines += ["", str(error)]
    return [*lines, *(["", f"Other layers: {', '.join(names[MOST_LAYERS:])}"] if names[MOST_LAYERS:] else [])]
