"""Routes as the roads that they drive."""

import math
from collections.abc import Sequence
from itertools import accumulate, pairwise

import numpy as np

from vrpi_geo.arrays import Floats, Ints
from vrpi_geo.model import Instance, Vehicle
from vrpi_geo.record.plan import Passage, Section, Stop, Trip
from vrpi_geo.reduction.arcs import travel_costs
from vrpi_geo.reduction.entries import hazards_along, standing_at
from vrpi_geo.reduction.passages import passages
from vrpi_geo.reduction.road_graph import Reduction
from vrpi_geo.reduction.tracing import LegKey, trace
from vrpi_geo.risk.road_risk import RoadRisk
from vrpi_geo.roads.network import RoadNetwork

_REACH_STEP = 0.01
_DEGREE_DECIMALS = 7


def road_trips(
    instance: Instance, vehicles: Sequence[Vehicle], paths: Sequence[list[Ints]], reduction: Reduction, risk: RoadRisk
) -> list[Trip]:
    """Record each trip's ``paths`` alone and without loads under ``risk``, which it need not be planned for.

    Entries are counted along the whole trip. Where a dip spans a stop, a reach may be higher than the legs promised.
    """
    node = dict(zip(reduction.terrain.places.ids, reduction.terrain.node.tolist(), strict=True))
    return [
        _trip(instance, tour, legs, risk, node[instance.ids[tour[0]]], reduction.cost)
        for tour, legs in zip(_tours(instance, vehicles), paths, strict=True)
    ]


def trip_paths(instance: Instance, vehicles: Sequence[Vehicle], reduction: Reduction) -> list[list[Ints]]:
    """For each trip of the vehicles: the arcs of each of its legs, with the way home last."""
    number = {place_id: place for place, place_id in enumerate(reduction.terrain.places.ids)}
    tours = _tours(instance, vehicles)
    pairs = (pair for tour in tours for pair in pairwise(number[instance.ids[node]] for node in tour))
    legs = [leg for vehicle in vehicles for leg in vehicle.legs]
    wanted = [(*pair, int(tag)) for pair, tag in zip(pairs, instance.legs.tag[legs], strict=True)]
    paths = trace(reduction, wanted)
    _verify(np.column_stack([instance.legs.travel[legs], instance.legs.survival[legs]]), wanted, paths, reduction)
    return [paths[first:past] for first, past in pairwise(accumulate((len(tour) - 1 for tour in tours), initial=0))]


def _tours(instance: Instance, vehicles: Sequence[Vehicle]) -> list[tuple[int, ...]]:
    """The nodes of each trip, with its depot at both ends."""
    depots = [instance.fleet[vehicle.vehicle_type].depot for vehicle in vehicles]
    return [(depot, *trip.stops, depot) for depot, own in zip(depots, vehicles, strict=True) for trip in own.trips]


def _verify(costed: Floats, wanted: list[LegKey], paths: list[Ints], reduction: Reduction) -> None:
    """The path that is drawn must be legal, and have the travel and survival that were costed."""
    terrain, roads = reduction.terrain, reduction.roads
    network = terrain.risk.network
    edge_travel, forbidden = travel_costs(network, reduction.cost), set(map(tuple, network.forbidden_turns.tolist()))
    tail, head, allowed = network.arc_tail, network.arc_head, network.arc_allowed
    hazard = hazards_along(terrain.risk, paths, [roads.behind(origin) for origin, _, _ in wanted]).sum(axis=0)
    hazards = np.split(hazard, np.cumsum([len(arcs) for arcs in paths], dtype=int))[:-1]
    for figures, (origin, destination, _), arcs, paid in zip(costed, wanted, paths, hazards, strict=True):
        start, end = terrain.node[[origin, destination]]
        joined = np.array_equal([start, *head[arcs]], [*tail[arcs], end])
        legal = allowed[arcs].all() and forbidden.isdisjoint(pairwise(arcs.tolist()))
        traced = float(edge_travel[arcs // 2].sum()), math.exp(-paid.sum() - roads.setting_out(origin))
        if not (joined and legal and np.allclose(traced, figures, rtol=1e-6, atol=1e-9)):
            raise RuntimeError(
                f"the path from {terrain.places.ids[origin]} to {terrain.places.ids[destination]} is not the leg that "
                f"was costed: travel and survival are {traced}, not {tuple(figures.tolist())}"
            )


def _trip(
    instance: Instance, tour: tuple[int, ...], paths: Sequence[Ints], risk: RoadRisk, start: int, cost: str
) -> Trip:
    """Drive from the road node ``start`` along the paths between the instance's nodes in ``tour``."""
    network, edges = risk.network, np.concatenate(paths) // 2
    by_layer = hazards_along(risk, [np.concatenate(paths)], [standing_at(risk, start)])
    reach = np.exp(-np.cumsum(np.append(risk.node_level[start], by_layer.sum(axis=0))))
    minutes = np.cumsum(np.append(0, network.minutes[edges]))
    ends = list(accumulate(map(len, paths)))
    ways = [
        _sections(network, arcs, reach[end - len(arcs) + 1 : end + 1]) for arcs, end in zip(paths, ends, strict=True)
    ]
    stops, unloading = [], 0.0
    for site, way, end in zip(tour[1:-1], ways, ends, strict=False):
        stops.append(Stop(site=instance.ids[site], load=0, reach=reach[end], arrival=minutes[end] + unloading, way=way))
        unloading += instance.service_time[site]
    zones: list[Passage] = []
    for step, passed in enumerate(passages(risk, paths, by_layer, np.append(start, np.full(len(paths) - 1, -1)))):
        for zone, chance, depth, *_ in passed:
            if chance > 0 or all(earlier.zone != str(zone) for earlier in zones):
                zones.append(Passage(zone=str(zone), probability=chance, before_stop=step, depth=depth))
    return Trip(
        vehicle="",
        depot=instance.ids[tour[0]],
        travel_cost=float(travel_costs(network, cost)[edges].sum()),
        stops=stops,
        km=float(network.length[edges].sum()) / 1000,
        duration=minutes[-1] + unloading,
        survival=reach[-1],
        way_home=ways[-1],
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
