"""The rows of the flow model that limit the trucks, their time and what they load.

A truck that leaves a depot in the model is one trip. The trucks themselves have columns of their own.
"""

import numpy as np

from vrpi_geo.arrays import Ints
from vrpi_geo.solve.bounds.bound import SLACK
from vrpi_geo.solve.bounds.counting import fewest_trucks
from vrpi_geo.solve.bounds.network import Network
from vrpi_geo.solve.bounds.rows import Rows

_TINY = 1e-7
"""The solver may take a smaller entry for 0."""


def limit_fleet(rows: Rows, network: Network, used: Ints, level: int) -> None:
    """Add the limits on trucks, trips, time and stops. ``used`` holds the column of each vehicle type's trucks."""
    outlook, arcs = network.outlook, network.arcs
    instance, arc = outlook.instance, np.arange(len(arcs))
    kind, head, leaving = network.vehicle_type[arcs.tail], network.place[arcs.head], arcs.tail < network.roots
    for pool in instance.pools:
        if pool.count is not None:
            rows.put("others", rows.add(1, upper=pool.count), used[list(pool.types)], 1.0)

    trips = rows.add(network.roots, upper=0.0)
    rows.put("trucks", trips[kind[leaving]], arc[leaving], 1.0)
    rows.put("others", trips, used, -outlook.trips)
    if outlook.objective.must_meet and outlook.trips.max() > 1:
        enough = rows.add(1, lower=0.0)
        rows.put("others", enough, used, 1.0)
        rows.put("others", enough, level, -fewest_trucks(outlook))

    for number, (truck, best) in enumerate(zip(instance.fleet, outlook.round_trips, strict=True)):
        if min(truck.max_duration, best.working_time) == np.inf:
            continue
        own = np.flatnonzero(kind == number)
        minutes = arcs.minutes[own] + instance.service_time[head[own]]
        if 0 < truck.max_duration < np.inf:
            rows.put("trucks", rows.add(1, upper=0.0), own, minutes / (truck.max_duration * (1 + SLACK)) - leaving[own])
        if 0 < best.working_time < np.inf:
            shift = rows.add(1, upper=0.0)
            rows.put("trucks", shift, own, (minutes + truck.reload_time * leaving[own]) / best.working_time)
            rows.put("others", shift, used[number], -1.0)

    if not instance.split:
        stops = rows.add(len(instance.ids), upper=1.0)
        rows.put("trucks", stops[head], arc, head >= instance.depots)


def limit_loads(rows: Rows, network: Network, shares: Ints) -> None:
    """Add the limits of the stock, and those of the measures in which the cargo on the arcs is not counted."""
    outlook, main = network.outlook, network.outlook.measure
    leaving = np.flatnonzero(network.arcs.tail < network.roots)
    kind = network.arcs.tail[leaving]
    largest = outlook.capacity.max()
    stock = rows.add(len(main.at_depots) + 1, upper=np.append(main.at_depots, main.room) / largest)
    for row in stock[network.place[kind]], stock[-1:]:
        rows.put("cargo", row, leaving, outlook.capacity[kind] / largest)

    for measure in outlook.measures:
        loads = outlook.least_loads * measure.size
        if measure is not main and (total := loads.sum()):
            in_trips, in_stock = rows.add(1, upper=0.0), rows.add(1, upper=measure.room / total)
            per_trip = np.clip(measure.per_trip / total, _TINY, 1.0) * (measure.per_trip > 0)
            rows.put("trucks", in_trips, leaving, -per_trip[kind])
            for row in in_trips, in_stock:
                rows.put("others", row, shares, loads / total)
