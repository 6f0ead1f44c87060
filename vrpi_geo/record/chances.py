"""Which trucks of a recorded plan are stopped together, and what that means for each site."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from vrpi_geo.model.chances import site_chances
from vrpi_geo.model.exposure import Exposure, Gates
from vrpi_geo.record.plan import Site, Stop, Trip, ZoneEntry

_ROUNDING = 1e-6


def trip_gates(trips: Sequence[Trip], zones: Sequence[ZoneEntry]) -> list[list[Gates]]:
    """For each trip: the gates before each of its stops, and then those before it is home again.

    Each zone is drawn as its ``draw`` says, and a truck's earlier trips count. Risk that shows in a reach but that the
    plan ascribes to no zone is the truck's own.
    """
    entries = {zone.id: zone for zone in zones}
    exposures: dict[str, Exposure] = {}
    reaches: dict[str, float] = defaultdict(lambda: 1.0)
    gates: list[list[Gates]] = [[] for _ in trips]
    for number, trip in sorted(enumerate(trips), key=lambda entry: entry[1].trip):
        exposure = exposures.setdefault(trip.vehicle, Exposure(trip.vehicle))
        passages = defaultdict(list)
        for passage in trip.zones:
            passages[passage.before_stop].append(passage)
        for point, recorded in enumerate([*(stop.reach for stop in trip.stops), trip.survival]):
            by_zones = reaches[trip.vehicle]
            for passage in passages[point]:
                zone = entries.get(passage.zone)
                by_zones *= 1 - passage.probability
                if zone and zone.draw == "independent":
                    exposure.add_own(passage.probability)
                else:
                    depth = 1.0 if zone and zone.per_km else passage.depth or passage.probability
                    exposure.add_shared(passage.zone, passage.probability, depth)
            if recorded is not None and recorded < by_zones * (1 - _ROUNDING):
                exposure.add_own(1 - recorded / by_zones)
            reaches[trip.vehicle] = by_zones if recorded is None else recorded
            gates[number].append(exposure.gates())
    return gates


def with_chances(sites: Sequence[Site], trips: Sequence[Trip], zones: Sequence[ZoneEntry]) -> list[Site]:
    """The sites with their ``chance`` and ``chance_of_nothing`` under these trips."""
    drops: dict[str, list[tuple[Stop, Gates]]] = defaultdict(list)
    for trip, gates in zip(trips, trip_gates(trips, zones), strict=True):
        for stop, before in zip(trip.stops, gates, strict=False):
            if stop.load > 0:
                drops[stop.site].append((stop, before))

    def with_its_chances(site: Site) -> Site:
        stops = drops[site.id]
        demand = [delivery.demand for delivery in site.goods.values()] or [site.demand]
        loads = [[stop.loads.get(good, 0.0) for good in site.goods] or [stop.load] for stop, _ in stops]
        chances = site_chances([before for _, before in stops], np.array(loads), np.array(demand))
        return site.model_copy(update={"chance": chances.whole_demand, "chance_of_nothing": chances.nothing})

    return [with_its_chances(site) for site in sites]
