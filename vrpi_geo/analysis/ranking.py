"""A ranking of zones and roads, and what can be made of it."""

from collections.abc import Iterator
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
from pydantic import Field, PrivateAttr

from vrpi_geo.analysis.effect import Effect
from vrpi_geo.analysis.results import Result, indented
from vrpi_geo.record.plan import PlanRecord
from vrpi_geo.reduction.road_graph import Terrain
from vrpi_geo.report import findings
from vrpi_geo.report.geojson import Feature, collection_bytes, line_geometry
from vrpi_geo.report.publishing import publish
from vrpi_geo.report.spreadsheet import csv_bytes
from vrpi_geo.report.text import amount, count, listing, percent, table

if TYPE_CHECKING:
    import folium

FILES = JSON, CSV, GEOJSON, PAGE = "critical.json", "critical.csv", "critical.geojson", "critical.html"
LEAST_SHOWN = 10
BASES = {"replanned": "re-planned", "estimate": "estimate"}
KEY = (
    "Figures are for one period. Cost is travel, plus the price put on trucks stopped, plus any fixed costs.",
    "Re-planned: stops, loads and roads were all planned again, with and without the change.",
    "Estimate: each truck keeps its stops and loads, and only takes other roads.",
)
_COLUMNS = "question", "rank", "name", "kind", "road_names", "km", *Effect.model_fields, "site_names", "lat", "lon"


class Entry(Effect):
    """A zone or a stretch of road, with its effect."""

    rank: int = 0
    name: str
    kind: str
    """zone or closure; road, bridge, tunnel, ford or ferry."""
    road_names: list[str]
    km: float
    position: tuple[float, float]
    """Longitude and latitude."""
    path: list[tuple[float, float]] = Field([], exclude=True)


class Ranking(Result):
    format: str = "vrpi-geo-ranking"
    unit: Literal["minutes", "km"]
    objective: str
    zones: list[Entry]
    roads: list[Entry]
    _plan: PlanRecord = PrivateAttr()
    _terrain: Terrain = PrivateAttr()
    _tiles: str | None = PrivateAttr(None)

    def map(self) -> "folium.Map":
        """The ranking on a map that works offline."""
        from vrpi_geo.analysis.ranking_page import ranking_map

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
        for question, entries in (("clear", self.zones), ("lose", self.roads)):
            for entry in entries:
                values: dict[str, Any] = dict(entry, question=question, lon=entry.position[0], lat=entry.position[1])
                values |= {"site_names": site_names(self, entry)}
                values |= {key: " + ".join(values[key]) for key in ("sites", "site_names", "road_names")}
                point = {"type": "Point", "coordinates": list(entry.position)}
                geometry = line_geometry(np.array(entry.path)) if entry.path else point
                yield {"type": "Feature", "properties": {key: values[key] for key in _COLUMNS}, "geometry": geometry}

    def _blocks(self) -> list[list[str]]:
        zones, cutting, others = lists(self)
        return [
            indented(self.name, list(KEY)),
            indented("Zones, by what clearing each would gain", self._table(zones, "Sites reached", "saved", "gained")),
            indented("Roads whose loss would cut sites off", self._table(cutting, "Sites cut off", "added", "lost")),
            indented("Other roads, by what losing each would cost", self._table(others, "", "added", "lost")),
        ]

    def _table(self, entries: list[Entry], sites: str, cost: str, delivery: str) -> list[str]:
        first = shown(entries)
        columns = {
            "#": [str(entry.rank) for entry in first],
            "Name": [entry.name for entry in first],
            "Extent": [extent(entry) for entry in first],
            "At": [f"{entry.position[1]:.4f},{entry.position[0]:.4f}" for entry in first],
            sites: [listing(site_names(self, entry), 1) for entry in first],
            "Lowest share": [
                percent(e.lowest_share) if e.lowest_share and self.objective == "fair" else "" for e in first
            ],
            f"Delivery {delivery}": [amount(entry.delivery) if entry.delivery else "" for entry in first],
            f"Cost {cost}": ["" if entry.sites else figure(self, entry.cost) for entry in first],
            "Of it, travel": ["" if entry.sites else figure(self, entry.travel_cost) for entry in first],
            "Basis": [BASES[entry.basis] for entry in first],
        }
        filled = {heading: cells for heading, cells in columns.items() if any(cells)}
        rest = [f"and {len(entries) - len(first):,} more, listed in {CSV}"] if entries[len(first) :] else []
        return [*table(list(filled), list(zip(*filled.values(), strict=True)), widest=34), *rest] if first else []


def lists(ranking: Ranking) -> tuple[list[Entry], list[Entry], list[Entry]]:
    """The zones, the stretches that cut sites off, and the other stretches."""
    roads = ranking.roads
    return ranking.zones, [road for road in roads if road.sites], [road for road in roads if not road.sites]


def shown(entries: list[Entry]) -> list[Entry]:
    """The head of a list: as many as were planned again, and at least ten."""
    return entries[: max(LEAST_SHOWN, sum(entry.basis == "replanned" for entry in entries))]


def site_names(ranking: Ranking, entry: Entry) -> list[str]:
    places = findings.places_by_id(ranking._plan) if entry.sites else {}
    return [findings.label(places[site]) if site in places else site for site in entry.sites]


def extent(entry: Entry) -> str:
    """A zone's roads, or a stretch's length."""
    if not entry.path:
        return ", ".join(entry.road_names)
    length = f"{amount(entry.km, 2)} km" if entry.km >= 1 else f"{1000 * entry.km:.0f} m"
    return length if entry.kind == "road" else f"{length} {entry.kind}"


def figure(ranking: Ranking, cost: float | None) -> str:
    """A cost in the plan's unit."""
    return "" if cost is None else f"{amount(round(cost, 2), 2)} {'min' if ranking.unit == 'minutes' else 'km'}"


def headline(ranking: Ranking, entry: Entry) -> str:
    """The figure by which an entry has its rank."""
    if entry.sites:
        return count(len(entry.sites), "site")
    if ranking.objective == "fair" and entry.lowest_share:
        return f"{percent(entry.lowest_share)} share"
    by_cost = entry.cost is not None and entry.basis == "estimate" and ranking.objective == "cost"
    return f"{amount(entry.delivery)} units" if entry.delivery and not by_cost else figure(ranking, entry.cost)
