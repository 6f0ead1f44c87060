"""Settings for roads."""

from pathlib import Path
from typing import Literal

from pydantic import Field

from vrpi_geo.settings.base import Group


class RoadSettings(Group):
    roads: Path | None = Field(None, description="A road file: OSM XML or PBF, GraphML, or any line layer.")
    place: str | None = Field(None, description="A place name whose roads are downloaded.")
    bbox: tuple[float, float, float, float] | None = Field(
        None, description="West, south, east, north in degrees: the area whose roads are downloaded."
    )
    cost: Literal["time", "distance"] = Field("time", description="What travel costs: minutes or km.")
    truck_weight: float | None = Field(None, gt=0, description="Tonnes; roads with a lower limit are left out.")
    truck_height: float | None = Field(None, gt=0, description="Metres; roads with a lower limit are left out.")
