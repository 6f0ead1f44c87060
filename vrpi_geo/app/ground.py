"""What lies under the routes on the page: the roads, which are sent once, and the hazards with the roads' colours."""

import uuid
from dataclasses import dataclass, replace
from typing import Any

from vrpi_geo.planning.profiles import road_rules
from vrpi_geo.reduction.road_graph import Terrain
from vrpi_geo.report.hazard_areas import hazard_data
from vrpi_geo.report.markup import render
from vrpi_geo.report.road_drawing import RoadDrawing
from vrpi_geo.risk.road_risk import RoadRisk
from vrpi_geo.roads.load import load_roads
from vrpi_geo.roads.network import RoadNetwork
from vrpi_geo.roads.trucks import loosest
from vrpi_geo.settings.scenario import Settings

_LEGEND = """{% import "parts.html" as parts %}
{{ parts.road_switches(risk if coloured else none) }}
<fieldset>{{ parts.switch("names", "Site names") }}</fieldset>
{{ parts.hazard_switches(risk, none) }}"""
_NO_HAZARDS: dict[str, Any] = {"areas": [], "spots": []}


def roads_of(settings: Settings) -> RoadNetwork:
    """The roads of a scenario that names a road file, whatever state its sites are in."""
    return load_roads(loosest(road_rules(settings)))


@dataclass(frozen=True, eq=False)
class Ground:
    drawing: RoadDrawing | None = None
    geometry: dict[str, str] | None = None
    roads_key: str = ""
    """It changes only with the geometry."""
    risk: RoadRisk | None = None
    hazards: dict[str, Any] | None = None
    colours: dict[str, Any] | None = None
    key: str = ""

    @property
    def centre(self) -> float | None:
        return self.drawing.centre if self.drawing else None

    def with_roads(self, network: RoadNetwork, focus: Any = None) -> "Ground":
        if self.drawing and self.drawing.network is network:
            return self
        focus = network.frame.to_lonlat(network.node_xy[:1]) if focus is None else focus
        drawing = RoadDrawing(network, focus, network.frame.lon)
        return Ground(drawing, drawing.geometry(), _key(), key=_key())

    def with_risk(self, risk: RoadRisk | None, terrain: Terrain | None = None) -> "Ground":
        """With a ``terrain``, the roads get their colours too."""
        ground = self
        if terrain and not (self.drawing and self.drawing.fits(terrain)):
            ground = self.with_roads(terrain.risk.network, terrain.places.lonlat)
        assert ground.drawing
        colours = ground.drawing.colours(terrain) if terrain else None
        hazards = hazard_data(risk, ground.drawing.centre) if risk else None
        return replace(ground, risk=risk, hazards=hazards, colours=colours, key=_key())

    def view(self, known_roads: str) -> dict[str, Any]:
        """What the page draws. The geometry is left out where the page has it already."""
        network = self.drawing.network if self.drawing else None
        corners = [network.node_xy.min(axis=0), network.node_xy.max(axis=0)] if network else []
        return {
            "key": self.key,
            "roadsKey": self.roads_key,
            "geometry": None if known_roads == self.roads_key else self.geometry,
            "corners": [network.frame.to_lonlat(corner[None])[0].tolist() for corner in corners if network],
            "centre": self.centre,
            "hazards": self.hazards or _NO_HAZARDS,
            "colours": self.colours or {"cuts": {}, "reach": "", "own": ""},
            "legend": render(_LEGEND, risk=self.risk, coloured=bool(self.colours)),
            "attribution": network.attribution if network else "",
        }


def _key() -> str:
    return uuid.uuid4().hex[:12]
