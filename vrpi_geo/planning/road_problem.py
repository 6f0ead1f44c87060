"""The routing problem over real roads, and the way back from its routes to those roads."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from vrpi_geo.directions.surroundings import surroundings
from vrpi_geo.directions.trips import with_directions
from vrpi_geo.model import Instance, Vehicle
from vrpi_geo.planning.hand_overs import hand_overs, with_hand_over
from vrpi_geo.planning.problem import PlanningProblem
from vrpi_geo.planning.profiles import LegRules, Profiles, find_profiles
from vrpi_geo.planning.road_instance import set_aside, solvable_instance, whole_instance
from vrpi_geo.planning.road_trips import road_trips, trip_paths
from vrpi_geo.planning.service_roads import with_ways_round
from vrpi_geo.progress import step
from vrpi_geo.record.directions import RoadLines
from vrpi_geo.record.plan import Delivery, HandOver, LayerEntry, Place, Site, Trip, ZoneEntry
from vrpi_geo.reduction.road_graph import Terrain
from vrpi_geo.report.text import listing, percent
from vrpi_geo.risk.road_risk import LayerRisk, RoadRisk
from vrpi_geo.settings.scenario import Settings
from vrpi_geo.sites.places import NO_POSITION


@dataclass(frozen=True, eq=False)
class RoadProblem(PlanningProblem):
    settings: Settings
    profiles: Profiles
    risk: RoadRisk
    """The risk under which trips are recorded."""
    hand_overs: dict[int, HandOver]
    """For the nodes of ``whole`` that ``max_risk`` keeps the trucks from."""
    directed: bool = False
    """Whether trips are recorded with their directions."""

    def trips(self, vehicles: Sequence[Vehicle]) -> list[Trip]:
        profile_of = [self.instance.fleet[vehicle.vehicle_type].profile for vehicle in vehicles]
        traced = {}
        with step("Tracing the routes along the roads"):
            for profile in set(profile_of):
                own = [vehicle for vehicle, its in zip(vehicles, profile_of, strict=True) if its == profile]
                reduction, risk = self.profiles.reductions[profile], self.profiles.risk_to(profile, self.risk)
                paths = trip_paths(self.instance, own, reduction)
                trips = road_trips(self.instance, own, paths, reduction, risk)
                limit = min(self.instance.max_risk, 1 - self.instance.min_reliability)
                traced[profile] = iter(with_directions(trips, paths, reduction, limit) if self.directed else trips)
        return [next(traced[its]) for vehicle, its in zip(vehicles, profile_of, strict=True) for _ in vehicle.trips]

    def for_drivers(self) -> "RoadProblem":
        return replace(self, directed=True)

    def surroundings(self, trips: Sequence[Trip]) -> list[RoadLines]:
        return surroundings(self.risk, trips) if self.directed else []

    def zones(self, ids: set[str]) -> list[ZoneEntry]:
        return [
            ZoneEntry(
                id=str(number),
                name=zone.name,
                position=(zone.lon, zone.lat),
                layer=self.risk.layers[zone.layer].name,
                probability=zone.probability,
                per_km=zone.per_km,
                draw=self.risk.layers[zone.layer].draw,
            )
            for number, zone in enumerate(self.risk.zones)
            if str(number) in ids
        ]

    def blind(self) -> "RoadProblem":
        profiles = find_profiles(replace(self.terrain, risk=self.risk.blind()), self.settings)
        return replace(road_problem(profiles, self.settings), risk=self.risk)

    def with_max_risk(self, limit: float) -> "RoadProblem":
        settings = self.settings.model_copy(update={"max_risk": limit})
        same_legs = LegRules.of(settings, self.terrain.places) == self.profiles.rules
        return road_problem(self.profiles if same_legs else find_profiles(self.terrain, settings), settings)

    @property
    def terrain(self) -> Terrain:
        return self.profiles.terrain

    def site_details(self, node: int) -> dict[str, Any]:
        metres = float(self.terrain.snap[node])
        return {
            "snap": metres if math.isfinite(metres) else None,
            "contact": self.terrain.places.contacts[node],
            "hand_over": self.hand_overs.get(node),
        }

    def unplaced_sites(self) -> list[Site]:
        unplaced, whole = self.terrain.places.unplaced, self.whole
        if unplaced is None:
            return []
        return [
            Site(
                id=unplaced.ids[row],
                name=unplaced.names[row],
                contact=unplaced.contacts[row],
                demand=demands @ whole.weights,
                safety_stock=stocks @ whole.weights,
                goods={
                    good.name: Delivery(demand=demand, safety_stock=stock, expected=0, loaded=0)
                    for good, demand, stock in zip(whole.goods, demands, stocks, strict=True)
                    if good.name
                },
                expected=0,
                status="unreachable",
                reason=NO_POSITION,
            )
            for row, (demands, stocks) in enumerate(zip(unplaced.demands, unplaced.safety_stocks, strict=True))
        ]

    def backdrop(self) -> dict[str, Any]:
        return {
            "unit": "minutes" if self.settings.cost == "time" else "km",
            "layers": [_layer_entry(self.risk, layer) for layer in self.risk.layers],
            "attribution": self.risk.network.attribution,
        }


def road_problem(profiles: Profiles, settings: Settings) -> RoadProblem:
    """Station the trucks, and set aside the sites that none of them can serve."""
    terrain = profiles.terrain
    places, risk = terrain.places, terrain.risk
    whole, fleet_notes = whole_instance(profiles, settings)
    if whole.service_level.any():
        profiles = with_ways_round(profiles, whole)
        whole = replace(whole, legs=profiles.legs)
    reasons = set_aside(whole, profiles)
    points = hand_overs(whole, profiles, reasons)
    layer_notes = (note for layer in risk.layers for note in layer.notes)
    depot_notes = _depots_in_hazards(whole, profiles)
    return RoadProblem(
        whole=whole,
        instance=solvable_instance(whole, reasons, settings),
        places=tuple(
            Place(id=place_id, name=name, position=position)
            for place_id, name, position in zip(places.ids, places.names, places.lonlat.tolist(), strict=True)
        ),
        notes=(*depot_notes, *risk.network.notes, *places.notes, *layer_notes, *terrain.notes, *fleet_notes),
        set_aside={whole.ids[site]: with_hand_over(reasons[site], points.get(site)) for site in sorted(reasons)},
        settings=settings,
        profiles=profiles,
        risk=risk,
        hand_overs=points,
    )


def _depots_in_hazards(whole: Instance, profiles: Profiles) -> Iterator[str]:
    """A depot inside a closed area is told of by the terrain. These are the ones whose trucks set out at a risk."""
    for depot in range(whole.depots):
        node = profiles.terrain.node[depot]
        risks = [profiles.reductions[kind.profile].terrain.risk for kind in whole.fleet if kind.depot == depot]
        worst = max(risks, key=lambda risk: risk.node_level[node], default=None)
        if worst is not None and 0 < worst.node_level[node] < math.inf:
            layers = listing(f'"{layer.name}"' for layer in worst.layers if layer.node_level[node] > 0)
            yield (
                f"The depot {whole.depot_name(depot)} is inside the hazard {layers}. Every trip has a chance of "
                f"{percent(-math.expm1(-worst.node_level[node]))} of being stopped as it sets out. "
                "Move the stock to a safer place if you can."
            )


def _layer_entry(risk: RoadRisk, layer: LayerRisk) -> LayerEntry:
    """The layer with the roads that it closes, the longest closure first."""
    network = risk.network
    closed = np.isinf(layer.hazard).reshape(-1, 2).all(axis=1)
    metres = np.bincount(network.name[closed], network.length[closed], len(network.names))
    names = [network.names[name] for name in np.argsort(-metres, kind="stable")[: np.count_nonzero(metres)]]
    return LayerEntry(name=layer.name, km=layer.km, closed_km=metres.sum() / 1000, closed_roads=[*filter(None, names)])
