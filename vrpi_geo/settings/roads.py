"""Settings for roads."""

from pathlib import Path
from typing import Annotated, Literal, Self

from pydantic import Field, field_validator, model_validator

from vrpi_geo.settings.base import Group

ROAD_SOURCES = ("roads", "place", "bbox")
Speed = Annotated[float, Field(ge=0, le=200)]
RoadColumn = Literal[
    "highway", "name", "oneway", "maxspeed", "bridge", "tunnel", "layer", "surface", "access", "maxweight", "maxheight"
]


class RoadSettings(Group):
    roads: Path | None = Field(default=None, description="A road file: OSM XML or PBF, GraphML, or any line layer.")
    place: str | None = Field(default=None, min_length=1, description="A place name whose roads are downloaded.")
    bbox: tuple[float, float, float, float] | None = Field(
        default=None, description="West, south, east, north in degrees: the area whose roads are downloaded."
    )
    refresh_roads: bool = Field(default=False, description="Download the roads again, even if a download is kept.")
    cost: Literal["time", "distance"] = Field(default="time", description="What travel costs: minutes or km.")
    truck_weight: float | None = Field(
        default=None, gt=0, le=500, description="Tonnes; roads with a lower limit are left out."
    )
    truck_height: float | None = Field(
        default=None, gt=0, le=10, description="Metres; roads with a lower limit are left out."
    )
    truck_axle_load: float | None = Field(
        default=None, gt=0, le=100, description="Tonnes on the heaviest axle; estimated from truck_weight if left out."
    )
    truck_width: float | None = Field(
        default=None, gt=0, le=10, description="Metres; roads with a lower limit are left out."
    )
    truck_length: float | None = Field(
        default=None, gt=0, le=100, description="Metres; roads with a lower limit are left out."
    )
    turn_restrictions: bool = Field(default=True, description="Obey the turn restrictions in the road data.")
    seasonal_roads: bool = Field(default=True, description="Use seasonal roads, winter roads and ice roads.")
    tracks: bool = Field(default=True, description="Use farm and forest tracks.")
    fords: bool = Field(default=True, description="Use roads through fords.")
    ferries: Literal["vehicle", "all", "none"] = Field(
        default="vehicle", description="Which ferries to use: those tagged as carrying vehicles, all or none."
    )
    ferry_wait: float = Field(default=30.0, ge=0, description="Minutes of waiting each time a truck boards a ferry.")
    private_roads: bool = Field(default=False, description="Use private roads and pass private gates.")
    speeds: dict[str, Speed] = Field(
        default_factory=dict, description="A truck's km/h for each road class; 0 leaves the class out."
    )
    surface_speeds: dict[str, Speed] = Field(
        default_factory=dict, description="The highest km/h on each surface; 0 leaves such roads out."
    )
    roads_layer: str | None = Field(default=None, description="The layer to read, in a road file that has several.")
    roads_crs: str | None = Field(default=None, description="The road file's CRS, where it states none or a wrong one.")
    roads_columns: dict[RoadColumn, str] = Field(
        default_factory=dict, description="The columns of a line layer that stand for OpenStreetMap's tags."
    )
    join_distance: float = Field(
        default=2.0,
        ge=0,
        le=100,
        description="Metres within which a loose end in a line layer is joined to another line.",
    )

    @field_validator("bbox")
    @classmethod
    def _is_an_area(cls, bbox: tuple[float, float, float, float] | None) -> tuple[float, float, float, float] | None:
        if bbox is not None:
            west, south, east, north = bbox
            if not (-90 <= south < north <= 90 and max(abs(west), abs(east)) <= 180 and 0 < (east - west) % 360 < 180):
                raise ValueError("give west, south, east, north in degrees, with south below north and west first")
        return bbox

    @model_validator(mode="after")
    def _has_one_source(self) -> Self:
        given = [key for key in ROAD_SOURCES if getattr(self, key) is not None]
        if len(given) > 1:
            raise ValueError(f"{' and '.join(given)} each name a source of roads. Keep only one of them")
        return self
