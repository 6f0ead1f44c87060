"""Settings for sites."""

from pathlib import Path
from typing import Literal

from pydantic import Field, field_validator

from vrpi_geo.settings.base import Group


class SiteSettings(Group):
    sites: Path | None = Field(None, description="The list of sites: CSV, a spreadsheet, or a point or polygon layer.")
    depot: str | None = Field(None, description="The depot: a site's id or name, or LAT,LON.")
    id_column: str | None = Field(None, description='The column of site ids. Give "" to number the sites instead.')
    name_column: str | None = Field(None, description="The column of site names.")
    lat_column: str | None = Field(None, description="The column of latitudes, or of both coordinates.")
    lon_column: str | None = Field(None, description="The column of longitudes.")
    demand_column: str | None = Field(None, description="The column of demands.")
    demand_factor: float = Field(
        1.0, gt=0, description="Every demand is multiplied by this, such as the kg for each person."
    )
    demand: float | None = Field(None, ge=0, description="The demand of each site that has none in the file.")
    max_snap: float = Field(
        1000.0, gt=0, description="A site that is more than this many metres from a road is set aside."
    )
    sites_layer: str | None = Field(None, description="The sheet or layer with the sites, if the file has several.")
    sites_crs: str | None = Field(
        None, description="The coordinate system of the sites, if their file states none or a wrong one."
    )
    encoding: str | None = Field(None, description="The encoding of the list of sites, such as cp1256.")
    decimal: Literal[".", ","] | None = Field(
        None, description="The decimal mark in the list of sites. It decides whether 1,500 is 1500 or 1.5."
    )

    @field_validator("depot", mode="before")
    @classmethod
    def _position_as_text(cls, depot: object) -> object:
        """``[lat, lon]`` means the same as ``"lat,lon"``."""
        if isinstance(depot, list | tuple) and len(depot) == 2 and all(isinstance(x, int | float) for x in depot):
            return f"{depot[0]:.7f},{depot[1]:.7f}"
        return depot
