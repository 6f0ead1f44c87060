"""Settings for what is written."""

from pathlib import Path

from pydantic import Field

from vrpi_geo.settings.base import Group


class OutputSettings(Group):
    name: str | None = Field(None, description="The plan's title.")
    description: str | None = Field(None, description="A few words that are shown on the map.")
    out: Path | None = Field(None, description="The folder to write to. For the plan command the default is out.")
    tiles: str | None = Field(None, description="An online base map: a provider's name or a {z}/{x}/{y} address.")
    language: str = Field(
        "en", description="Of the drivers' sheets and the workbook: en, fr, es, pt or ar, or with a region, as pt-MZ."
    )
    translations: Path | None = Field(
        None, description="Your own gettext catalogue (.po) for language. It adds a language, or corrects one."
    )
    compare: bool = Field(False, description="Also make the plan of a router that ignores risk, and compare the two.")
    export_roads: bool = Field(False, description="Also write road_reach.gpkg: each road's probability and reach.")
    export_legs: bool = Field(False, description="Also write legs.csv: the complete graph of depots and sites.")
