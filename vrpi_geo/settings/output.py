"""Settings for what is written."""

from pathlib import Path

from pydantic import Field

from vrpi_geo.settings.base import Group


class OutputSettings(Group):
    name: str | None = Field(None, description="The plan's title.")
    description: str | None = Field(None, description="A few words that are shown on the map.")
    out: Path | None = Field(None, description="The folder to write to. For the plan command the default is out.")
    tiles: str | None = Field(
        None, description="An online base map: a provider's name, or an address with {z}/{x}/{y}."
    )
    language: str = Field(
        "en",
        description="The language of the drivers' sheets and the workbook: en, fr, es, pt or ar. "
        "You can add a region, as in pt-MZ.",
    )
    translations: Path | None = Field(
        None, description="A .po file with your own translations. It adds a language, or corrects one."
    )
    compare: bool = Field(False, description="Also make a plan that ignores risk, and compare the two.")
    export_roads: bool = Field(
        False, description="Also write road_reach.gpkg: each road with its risk and its chance of arriving."
    )
    export_legs: bool = Field(
        False, description="Also write legs.csv: the cost and risk of the ways between all depots and sites."
    )
