"""Routes as the roads that they drive."""

import math
from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from vrpi_geo.arrays import Floats, Ints
from vrpi_geo.model import Instance, Route
from vrpi_geo.record.plan import Passage, Section, Stop, Trip
from vrpi_geo.reduction.arcs import travel_costs
from vrpi_geo.reduction.road_graph import Reduction
from vrpi_geo.reduction.tracing import passages, trace
from vrpi_geo.risk.road_risk import RoadRisk
from vrpi_geo.roads.network import RoadNetwork

_REACH_STEP = 0.01
_DEGREE_DECIMALS = 7


def road_trips(instance: Instance, routes: tuple[Route, ...], reduction: Reduction, risk: RoadRisk) -> list[Trip]:
    """Trace each route and record it under ``risk``, which need not be the risk that it was planned for."""
    number = {place_id: place for place, place_id in enumerate(reduction.terrain.places.ids)}
    wanted = []
    for route in routes:
        depot = instance.fleet[route.vehicle_type].depot
        places = [number[instance.ids[node]] for node in (depot, *route.stops, depot)]
        wanted += [
            (*pair, int(tag)) for pair, tag in zip(pairwise(places), instance.legs.tag[list(route.legs)], strict=True)
        ]
    paths = trace(reduction, wanted) if wanted else []
    _verify(instance, [leg for route in routes for leg in route.legs], wanted, paths, reduction)
    walker = _Walker(instance, risk, reduction.terrain.node, iter(paths))
    return [walker.trip(route) for route in routes]


def _verify(
    instance: Instance, legs: list[int], wanted: list[tuple[int, int, int]], paths: list[Ints], reduction: Reduction
) -> None:
    """The path that is drawn must be the path that was costed."""
    terrain = reduction.terrain
    network, hazard, level = terrain.risk.network, terrain.risk.hazard, terrain.risk.node_level
    edge_travel = travel_costs(network, reduction.cost)
    tail, head, allowed = network.arc_tail, network.arc_head, network.arc_allowed
    for leg, (origin, destination, _), arcs in zip(legs, wanted, paths, strict=True):
        start, end = terrain.node[[origin, destination]]
        drivable = np.array_equal([start, *head[arcs]], [*tail[arcs], end]) and allowed[arcs].all()
        survival = math.exp(-hazard[arcs].sum() - (level[start] if origin < instance.depots else 0))
        traced = float(edge_travel[arcs // 2].sum()), survival
        costed = instance.legs.travel[leg], instance.legs.survival[leg]
        if not (drivable and np.allclose(traced, costed, rtol=1e-6, atol=1e-9)):
            raise RuntimeError(
                f"the path from {terrain.places.ids[origin]} to {terrain.places.ids[destination]} is not the leg that "
                f"was costed: travel and survival are {traced}, not {costed}"
            )


class _Walker:
    """Drives routes along their paths, which come in the order of the routes' legs."""

    def __init__(self, instance: Instance, risk: RoadRisk, node: Ints, paths: Iterator[Ints]) -> None:
        self.instance, self.risk, self.node, self.paths = instance, risk, node, paths
        self.hazard, self.level, self.minutes = risk.hazard, risk.node_level, risk.network.minutes

    def trip(self, route: Route) -> Trip:
        instance, network = self.instance, self.risk.network
        depot = instance.fleet[route.vehicle_type].depot
        hazard, clock, metres = float(self.level[self.node[depot]]), 0.0, 0.0
        stops: list[Stop] = []
        zones: list[Passage] = []
        for step in range(len(route.legs)):
            arcs = next(self.paths)
            way = _sections(network, arcs, np.exp(-hazard - np.cumsum(self.hazard[arcs])))
            hazard += float(self.hazard[arcs].sum())
            clock += float(self.minutes[arcs // 2].sum())
            metres += float(network.length[arcs // 2].sum())
            passed = passages(self.risk, arcs, None if step else self.node[depot])
            zones += [
                Passage(zone=str(zone), probability=chance, before_stop=step, depth=depth)
                for zone, chance, depth in passed
            ]
            if step < len(route.stops):
                site, load = route.stops[step], route.loads[step]
                stops.append(Stop(site=instance.ids[site], load=load, reach=math.exp(-hazard), arrival=clock, way=way))
                clock += instance.service_time[site]
        return Trip(
            vehicle="",
            depot=instance.ids[depot],
            travel_cost=float(instance.legs.travel[list(route.legs)].sum()),
            stops=stops,
            km=metres / 1000,
            duration=clock,
            survival=math.exp(-hazard),
            way_home=way,
            zones=zones,
        )


def _sections(network: RoadNetwork, arcs: Ints, reach: Floats) -> list[Section]:
    """Cut a path wherever the road's name changes or the reach at the arcs' ends falls by a step."""
    if not len(arcs):
        return []
    edges = arcs // 2
    names = network.name[edges]
    changes = (np.diff(names) != 0) | (np.diff(np.ceil(reach / _REACH_STEP - 1e-9)) != 0)
    path, arc_start = polyline(network, arcs)
    return [
        Section(
            road=network.names[names[first]],
            km=float(network.length[edges[first:last]].sum()) / 1000,
            reach=reach[last - 1],
            path=path[arc_start[first] : arc_start[last] + 1].tolist(),
        )
        for first, last in pairwise([0, *np.flatnonzero(changes) + 1, len(arcs)])
    ]


def polyline(network: RoadNetwork, arcs: Ints) -> tuple[Floats, Ints]:
    """A path's vertices in degrees, and the vertex at which each arc starts, followed by the last one."""
    low, high = network.offsets[arcs // 2], network.offsets[arcs // 2 + 1] - 1
    first, direction = np.where(arcs % 2, high, low), np.where(arcs % 2, -1, 1)
    arc_start = np.concatenate([[0], np.cumsum(high - low)])
    arc = np.repeat(np.arange(len(arcs)), high - low)
    vertices = first[arc] + direction[arc] * (np.arange(len(arc)) - arc_start[arc] + 1)
    return network.frame.to_lonlat(network.points[np.append(first[0], vertices)]).round(_DEGREE_DECIMALS), arc_start
