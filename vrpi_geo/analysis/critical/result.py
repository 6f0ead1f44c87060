"""A ranking of repairs, zones and roads, and the files that can be made of it."""

from collections.abc import Iterator
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from vrpi_geo.analysis.critical import words
from vrpi_geo.analysis.critical.record import Effect, RankingRecord
from vrpi_geo.report.geojson import Feature, collection_bytes, line_geometry
from vrpi_geo.report.publishing import publish
from vrpi_geo.report.spreadsheet import csv_bytes

if TYPE_CHECKING:
    import folium

FILES = JSON, CSV, GEOJSON, PAGE = "critical.json", words.CSV, "critical.geojson", "critical.html"
_FIGURES = list(Effect.model_fields)
_FIRST = _FIGURES.index("trucks_stopped") + 1
"""So many figures stand before the position. Later ones follow it, so that released columns keep their places."""
_COLUMNS = (
    *("question", "rank", "name", "kind", "road_names", "km", *_FIGURES[:_FIRST]),
    *("site_names", "lat", "lon", "near", *_FIGURES[_FIRST:]),
)


class Ranking(RankingRecord):
    """What each repair, zone and road means to a plan. Its attributes are the keys of ``critical.json``."""

    def map(self) -> "folium.Map":
        """The ranking on a map that works offline."""
        from vrpi_geo.analysis.critical.page import ranking_map

        return ranking_map(self)

    def save(self, folder: str | PathLike[str]) -> list[Path]:
        """Write the ranking as JSON, CSV, GeoJSON and a map, all or none, and return their paths."""
        from vrpi_geo.report.page import page_bytes

        features = list(self._features())
        files = {
            JSON: self.to_json().encode(),
            CSV: csv_bytes(_COLUMNS, (list(feature["properties"].values()) for feature in features)),
            GEOJSON: collection_bytes(features),
            PAGE: page_bytes(self.map()),
        }
        return publish(Path(folder), files, "ranking")

    def _features(self) -> Iterator[Feature]:
        for question, entries in (("clear", self.zones), ("lose", self.roads), ("repair", self.repairs)):
            for entry in entries:
                values: dict[str, Any] = dict(entry, question=question, lon=entry.position[0], lat=entry.position[1])
                values |= {"site_names": words.site_names(self, entry)}
                values |= {key: " + ".join(values[key]) for key in ("sites", "site_names", "road_names")}
                point = {"type": "Point", "coordinates": list(entry.position)}
                geometry = line_geometry(np.array(entry.path)) if entry.path else point
                yield {"type": "Feature", "properties": {key: values[key] for key in _COLUMNS}, "geometry": geometry}

    def _blocks(self) -> list[list[str]]:
        return words.blocks(self)
