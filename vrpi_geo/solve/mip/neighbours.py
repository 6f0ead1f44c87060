"""Days that differ from those of a plan by one stop.

Where loads move in steps, as with whole units or ``min_load``, one more stop may pay only if several loads change at
once. The search moves one load at a time and cannot see that, but the route model can.
"""

from collections.abc import Iterator, Sequence
from itertools import product

from vrpi_geo.model import Instance, Trip, Vehicle


def neighbouring_days(instance: Instance, vehicles: Sequence[Vehicle]) -> Iterator[Vehicle]:
    """Each day with one stop less or one stop more, by the cheapest and by the safest legs. Limits are not checked."""
    for vehicle in vehicles:
        for place, trip in enumerate(vehicle.trips):
            for changed in _neighbouring_trips(instance, vehicle.vehicle_type, trip):
                yield Vehicle(vehicle.vehicle_type, (*vehicle.trips[:place], changed, *vehicle.trips[place + 1 :]))


def _neighbouring_trips(instance: Instance, vehicle_type: int, trip: Trip) -> Iterator[Trip]:
    kind, (stops, legs) = instance.fleet[vehicle_type], (trip.stops, trip.legs)
    nodes = (kind.depot, *stops, kind.depot)

    def ways(origin: int, end: int) -> list[int]:
        between = instance.legs.between(origin, end, kind.profile)
        return sorted({between[0], max(between, key=lambda leg: instance.legs.survival[leg])}) if between else []

    for at in range(len(stops)):
        for leg in ways(nodes[at], nodes[at + 2]):
            yield Trip(stops[:at] + stops[at + 1 :], (*legs[:at], leg, *legs[at + 2 :]))
    for site, at in product(instance.sites, range(len(legs))):
        if site not in stops:
            for there, on in product(ways(nodes[at], site), ways(site, nodes[at + 1])):
                yield Trip((*stops[:at], site, *stops[at:]), (*legs[:at], there, on, *legs[at + 1 :]))
