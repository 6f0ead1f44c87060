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
    place: str | None = Field(default=None, min_length=1, description="Download the roads of the place with this name.")
    bbox: tuple[float, float, float, float] | None = Field(
        default=None, description="Download the roads of this area: west, south, east, north in degrees."
    )
    refresh_roads: bool = Field(
        default=False, description="Download the roads again, even if an earlier download was kept."
    )
    cost: Literal["time", "distance"] = Field(
        default="time", description="Whether travel is counted in minutes or in km."
    )
    truck_weight: float | None = Field(
        default=None, gt=0, le=500, description="A truck's weight in tonnes. It avoids roads with a lower limit."
    )
    truck_height: float | None = Field(
        default=None, gt=0, le=10, description="A truck's height in metres. It avoids roads with a lower limit."
    )
    truck_axle_load: float | None = Field(
        default=None, gt=0, le=100, description="The tonnes on the heaviest axle. Default: estimated from truck_weight."
    )
    truck_width: float | None = Field(
        default=None, gt=0, le=10, description="A truck's width in metres. It avoids roads that are narrower."
    )
    truck_length: float | None = Field(
        default=None, gt=0, le=100, description="A truck's length in metres. It avoids roads with a lower limit."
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
        default_factory=dict, description="A truck's km/h on each class of road. With 0, that class is not used."
    )
    surface_speeds: dict[str, Speed] = Field(
        default_factory=dict, description="The highest km/h on each surface. With 0, such roads are not used."
    )
    roads_layer: str | None = Field(default=None, description="The layer with the roads, if the file has several.")
    roads_crs: str | None = Field(
        default=None, description="The coordinate system of the roads, if their file states none or a wrong one."
    )
    roads_columns: dict[RoadColumn, str] = Field(
        default_factory=dict,
        description="The column of a line layer that holds each OpenStreetMap tag, such as highway=CLASS.",
    )
    join_distance: float = Field(
        default=2.0,
        ge=0,
        le=100,
        description="In a line layer, a road that ends within this many metres of another is joined to it.",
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
