"""DataFrames and GeoDataFrames as tables and layers."""

from typing import Any

import numpy as np

from vrpi_geo.errors import InputError
from vrpi_geo.reading import limits
from vrpi_geo.reading.cells import objects
from vrpi_geo.reading.layer import Layer, Table, counting, distinct_names


def read_frame(frame: Any) -> Table:
    """A frame's columns, and its index where that has a name. Rows are counted from 1."""
    import pandas as pd

    label = f"the {type(frame).__name__}"
    if isinstance(frame, pd.Series) and hasattr(frame, "crs"):
        frame = frame.to_frame("geometry").set_geometry("geometry")
    if not isinstance(frame, pd.DataFrame):
        raise InputError(f"A {type(frame).__name__} cannot be read. Give a path, a DataFrame or a GeoDataFrame.")
    limits.check_shape(label, *frame.shape)
    shapes = getattr(frame, "active_geometry_name", None)
    series = [(name, column) for name, column in frame.items() if shapes is None or name != shapes]
    series += [
        (name, frame.index.get_level_values(level))
        for level, name in enumerate(frame.index.names)
        if name is not None and name not in frame.columns
    ]
    cells = [np.where(pd.isna(column), objects([None]), objects(column.tolist())) for _, column in series]
    columns = dict(zip(distinct_names([name for name, _ in series]), cells, strict=True))
    if shapes is None:
        return Table(label=label, columns=columns, numbers=counting(len(frame)))
    geometry = objects(frame.geometry.array)
    return Layer(
        label=label, columns=columns, numbers=counting(len(frame)), geometry=geometry, crs=frame.crs, item="row"
    )
