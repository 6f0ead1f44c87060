"""Settings for sites."""

from pathlib import Path

from pydantic import Field

from vrpi_geo.settings.base import Group


class SiteSettings(Group):
    sites: Path | None = Field(None, description="The list of sites: CSV, a spreadsheet, or a point or polygon layer.")
    depot: str | None = Field(None, description="The depot: a site's id or name, or LAT,LON.")
    id_column: str | None = Field(None, description="The column of site ids.")
    name_column: str | None = Field(None, description="The column of site names.")
    lat_column: str | None = Field(None, description="The column of latitudes.")
    lon_column: str | None = Field(None, description="The column of longitudes.")
    demand_column: str | None = Field(None, description="The column of demands.")
    demand_factor: float = Field(1.0, gt=0, description="Multiplies every demand, such as kg for each person.")
    demand: float | None = Field(None, ge=0, description="The demand of sites for which the file gives none.")
    max_snap: float = Field(1000.0, gt=0, description="Metres from a road beyond which a site is unreachable.")
