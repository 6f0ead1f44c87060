"""Settings for matrix instances."""

from typing import Literal

from pydantic import Field

from vrpi_geo.settings.base import Group


class MatrixSettings(Group):
    rounding: Literal["nearest", "tenths", "exact"] | None = Field(
        None,
        description="How the costs of arcs are rounded: nearest, tenths or exact. Default: as in the file's format.",
    )
