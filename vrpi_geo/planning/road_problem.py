"""The routing problem over a reduction of real roads."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from vrpi_geo.model import Instance, Vehicle
from vrpi_geo.planning.fleet import is_timed, with_fleet
from vrpi_geo.planning.problem import PlanningProblem
from vrpi_geo.planning.road_trips import road_trips
from vrpi_geo.planning.rules import goods_of, with_rules
from vrpi_geo.progress import step
from vrpi_geo.record.plan import LayerEntry, Place, Site, Trip, ZoneEntry
from vrpi_geo.reduction.paths import reduce
from vrpi_geo.reduction.road_graph import Reduction, Terrain
from vrpi_geo.risk.road_risk import LayerRisk, RoadRisk
from vrpi_geo.settings.scenario import Settings
from vrpi_geo.sites.places import NO_POSITION
from vrpi_geo.solve.shortfall import unservable

MIN_RELIABILITY = 0.2
EPSILON_SHARE = 0.001


@dataclass(frozen=True, eq=False)
class RoadProblem(PlanningProblem):
    settings: Settings
    reduction: Reduction
    risk: RoadRisk
    """The risk under which trips are recorded."""

    def trips(self, vehicles: Sequence[Vehicle]) -> list[Trip]:
        with step("Tracing the routes along the roads"):
            return road_trips(self.instance, vehicles, self.reduction, self.risk)

    def zones(self, ids: set[str]) -> list[ZoneEntry]:
        return [
            ZoneEntry(
                id=str(number),
                name=zone.name,
                position=(zone.lon, zone.lat),
                layer=self.risk.layers[zone.layer].name,
                probability=zone.probability,
                per_km=zone.per_km,
            )
            for number, zone in enumerate(self.risk.zones)
            if str(number) in ids
        ]

    def blind(self) -> "RoadProblem":
        reduction = reduced(replace(self.terrain, risk=self.risk.blind()), self.settings)
        return replace(road_problem(reduction, self.settings), risk=self.risk)

    def with_max_risk(self, limit: float) -> "RoadProblem":
        settings = self.settings.model_copy(update={"max_risk": limit})
        return road_problem(reduced(self.terrain, settings), settings)

    @property
    def terrain(self) -> Terrain:
        return self.reduction.terrain

    def site_details(self, node: int) -> dict[str, Any]:
        metres = float(self.terrain.snap[node])
        return {"snap": metres if math.isfinite(metres) else None}

    def unplaced_sites(self) -> list[Site]:
        unplaced = self.terrain.places.unplaced
        return (
            []
            if unplaced is None
            else [
                Site(
                    id=site,
                    name=name,
                    demand=demand,
                    safety_stock=stock,
                    expected=0,
                    status="unreachable",
                    reason=NO_POSITION,
                )
                for site, name, demand, stock in zip(
                    unplaced.ids,
                    unplaced.names,
                    unplaced.demands.reshape(len(unplaced.ids), -1) @ self.whole.weights,
                    unplaced.safety_stocks.reshape(len(unplaced.ids), -1) @ self.whole.weights,
                    strict=True,
                )
            ]
        )

    def backdrop(self) -> dict[str, Any]:
        return {
            "unit": "minutes" if self.reduction.cost == "time" else "km",
            "layers": [_layer_entry(self.risk, layer) for layer in self.risk.layers],
            "attribution": self.risk.network.attribution,
        }


def reduced(terrain: Terrain, settings: Settings) -> Reduction:
    """The legs of a terrain under these settings."""
    return reduce(terrain, settings.cost, settings.loss_cost, is_timed(settings), settings.workers)


def road_problem(reduction: Reduction, settings: Settings) -> RoadProblem:
    """Station the trucks, and set aside the sites that none of them can serve."""
    terrain = reduction.terrain
    places, risk = terrain.places, terrain.risk
    whole, fleet_notes = with_fleet(with_rules(_instance(reduction, settings), settings), settings, places.find)
    reasons = unservable(whole) | reduction.unreachable
    instance = whole.with_sites(np.array([site for site in whole.sites if site not in reasons], dtype=np.int64))
    instance = replace(instance, epsilon=_epsilon(instance) if settings.epsilon is None else settings.epsilon)
    layer_notes = (note for layer in risk.layers for note in layer.notes)
    return RoadProblem(
        whole=whole,
        instance=instance,
        places=tuple(
            Place(id=place_id, name=name, position=position)
            for place_id, name, position in zip(places.ids, places.names, places.lonlat.tolist(), strict=True)
        ),
        notes=(*risk.network.notes, *places.notes, *layer_notes, *terrain.notes, *fleet_notes),
        set_aside={whole.ids[site]: reasons[site] for site in whole.sites if site in reasons},
        settings=settings,
        reduction=reduction,
        risk=risk,
    )


def _instance(reduction: Reduction, settings: Settings) -> Instance:
    places = reduction.terrain.places
    service_time = np.where(np.isnan(places.service_time), settings.service_time, places.service_time)
    service_time[: places.depots] = 0
    size = len(places.ids)
    goods = goods_of(
        settings,
        places.demands.reshape(size, -1),
        places.safety_stocks.reshape(size, -1),
        places.supplies.reshape(size, -1)[: places.depots],
    )
    return Instance(
        ids=places.ids,
        depots=places.depots,
        legs=reduction.legs,
        fleet=(),
        goods=goods,
        depot_names=places.names[: places.depots],
        priority=places.priority,
        service_time=service_time,
        min_reliability=MIN_RELIABILITY if settings.min_reliability is None else settings.min_reliability,
        name=settings.name or "",
    )


def _epsilon(instance: Instance) -> float:
    """A thousandth of the mean demand for the mean cost of a round trip, so that units do not matter."""
    needy = np.flatnonzero(instance.wanted("cost") > 0)
    if not len(needy):
        return EPSILON_SHARE
    cost = instance.legs.least_cost()
    round_trips = [cost[kind.depot, needy] + cost[needy, kind.depot] + kind.fixed_cost for kind in instance.fleet]
    mean_cost = float(np.min(round_trips, axis=0).mean())
    mean_demand = float(instance.demand[needy].mean() or instance.safety_stock[needy].mean())
    return EPSILON_SHARE * mean_demand / (mean_cost or 1.0)


def _layer_entry(risk: RoadRisk, layer: LayerRisk) -> LayerEntry:
    """The layer with the roads that it closes, the longest closure first."""
    network = risk.network
    closed = np.isinf(layer.hazard).reshape(-1, 2).all(axis=1)
    metres = np.bincount(network.name[closed], network.length[closed], len(network.names))
    names = [network.names[name] for name in np.argsort(-metres, kind="stable")[: np.count_nonzero(metres)]]
    return LayerEntry(name=layer.name, km=layer.km, closed_km=metres.sum() / 1000, closed_roads=[*filter(None, names)])
