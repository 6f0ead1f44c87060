"""Any file of features or rows, or a frame, as one layer in longitude and latitude."""

import os
from contextlib import closing
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from vrpi_geo.errors import InputError
from vrpi_geo.reading.archives import Unpacker
from vrpi_geo.reading.cells import folded, listing, quoted
from vrpi_geo.reading.crs import reproject
from vrpi_geo.reading.folders import folders_of
from vrpi_geo.reading.frames import read_frame
from vrpi_geo.reading.layer import Layer, Request, Table
from vrpi_geo.reading.points import locate_shapes
from vrpi_geo.reading.sources import layer_readers


def list_layers(path: Path) -> list[str]:
    """The names of the layers or sheets in a file, an archive or a folder."""
    with closing(Unpacker()) as unpacker:
        return list(layer_readers(Path(path), str(path), Request(), unpacker))


def read_layer(
    source: Any, layer: str | None = None, crs: str | None = None, *, layer_key: str = "layer", crs_key: str = "crs"
) -> Layer:
    """One layer of a path or a GeoDataFrame, flat and in longitude and latitude on WGS 84.

    ``layer`` is a name, or a part of just one name. ``crs`` takes the place of the CRS that the file states. Messages
    call these two settings ``layer_key`` and ``crs_key``. An empty geometry becomes None; an invalid one is kept.
    """
    request = Request(layer=layer, crs=crs, layer_key=layer_key, crs_key=crs_key)
    table = read_source(source, request)
    found = table if isinstance(table, Layer) else locate_shapes(table, request)
    geometry = found.geometry.copy()
    deep = shapely.get_coordinate_dimension(geometry) > 2
    geometry[deep] = shapely.force_2d(geometry[deep])
    geometry[shapely.is_empty(geometry)] = None
    return reproject(replace(found, geometry=geometry), request)


def read_source(source: Any, request: Request) -> Table:
    """A path or a frame as it stands: a plain table, or a ``Layer`` in its own CRS."""
    if not isinstance(source, str | os.PathLike):
        return read_frame(source)
    label = str(source)
    with closing(Unpacker()) as unpacker:
        readers = layer_readers(Path(source), label, request, unpacker)
        names = matching_layers(list(readers), request.layer)
        if len(names) != 1 and len(readers) != 1:
            raise choice_error(list(readers), names, label, request)
        name = names[0] if names else next(iter(readers))
        return _chosen_folder(readers[name](), name, label, request)


def _chosen_folder(table: Table, name: str, label: str, request: Request) -> Table:
    """The folder that ``request.layer`` names, or else the whole layer ``name``. A folder wins if it fits as well."""
    if request.layer is None:
        return table
    folders = folders_of(table)
    matching = matching_layers(list(folders), request.layer)
    in_full = any(folded(folder) == folded(request.layer) for folder in matching)
    whole = folded(name) == folded(request.layer) or (not matching and matching_layers([name], request.layer))
    if whole and not in_full:
        return table
    if len(matching) != 1:
        raise choice_error(list(folders) or [name], matching, label, request)
    return table.only(np.isin(np.arange(len(table)), folders[matching[0]]))


def matching_layers(names: list[str], wanted: str | None) -> list[str]:
    """The names that fit best: exactly, but for case and punctuation, or in part."""
    if wanted is None:
        return names
    return (
        [name for name in names if name == wanted]
        or [name for name in names if folded(name) == folded(wanted)]
        or [name for name in names if wanted.casefold() in name.casefold()]
    )


def choice_error(names: list[str], matching: list[str], label: str, request: Request) -> InputError:
    """Why no single layer can be picked from ``names``."""
    if not names:
        return InputError(
            f"{label} holds no layer of features and no table. If it holds OpenStreetMap data, GraphML or a raster, "
            "unpack that and give it instead."
        )
    if request.layer is None:
        cause = f"holds {len(names)} layers or sheets"
    else:
        cause = f"has {len(matching) or 'no'} layers or sheets that match {quoted(request.layer)}"
    choices = listing(map(repr, matching or names), 30)
    return InputError(f"{label} {cause}. Set {request.layer_key} to one of these, or to a part of its name: {choices}.")
