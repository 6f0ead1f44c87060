"""The segments and the limits of one instance, for code in plain Python."""

import math

from vrpi_geo.model import Instance, Trip, Vehicle
from vrpi_geo.solve.evaluate.limits import home_time, is_too_risky, time_warp
from vrpi_geo.solve.evaluate.segments import DurationSegment, Leg, LoadSegment, Segment, merge


class Evaluator:
    """Builds and judges trips. A trip is ``depot``, extended to each stop in turn, and then extended to the depot."""

    def __init__(self, instance: Instance) -> None:
        self.instance = instance

    def depot(self, vehicle_type: int) -> Segment:
        """The start or the end of a trip."""
        shift_start = self.instance.fleet[vehicle_type].shift_start
        return Segment(0.0, LoadSegment(1.0, 0.0), DurationSegment(0.0, 0.0, shift_start, math.inf, 0.0))

    def stop(self, site: int, amount: float = 0.0) -> Segment:
        """A stop that is to get this amount on average."""
        instance = self.instance
        service, opens, closes, release = (
            float(times[site]) for times in (instance.service_time, instance.opens, instance.closes, instance.release)
        )
        timing = DurationSegment(service, 0.0, opens, closes, release)
        return Segment(instance.stop_cost, LoadSegment(1.0, amount), timing)

    def leg(self, vehicle_type: int, leg: int) -> Leg:
        """A leg of the instance, at the cost that this kind of truck pays."""
        legs, factor = self.instance.legs, self.instance.fleet[vehicle_type].cost_factor
        return Leg(factor * float(legs.cost[leg]), float(legs.survival[leg]), float(legs.duration[leg]))

    def extended(self, vehicle_type: int, piece: Segment, leg: int, node: int) -> Segment:
        """A piece with one more leg, and the stop or the depot that it leads to."""
        end = self.depot(vehicle_type) if node < self.instance.depots else self.stop(node)
        return merge(piece, self.leg(vehicle_type, leg), end)

    def is_within_limits(self, vehicle_type: int, trip: Segment, reach: float, ready: float = 0.0) -> bool:
        """Whether a trip keeps the limits on time and risk. ``reach`` is that of its last stop, from its own start."""
        instance, kind = self.instance, self.instance.fleet[vehicle_type]
        if is_too_risky(reach, trip.loading.survival, instance.min_reliability, instance.max_risk):
            return False
        return not time_warp(trip.timing, max(ready, kind.shift_start), kind.shift_end, kind)

    def outward(self, vehicle_type: int, trip: Trip) -> Segment:
        """The piece of a trip from the depot to its last stop."""
        piece = self.depot(vehicle_type)
        for leg, site in zip(trip.legs, trip.stops, strict=False):
            piece = self.extended(vehicle_type, piece, leg, site)
        return piece

    def is_drivable(self, vehicle: Vehicle) -> bool:
        """Whether a truck may make these trips in this order with a load for every stop. Capacity is not looked at."""
        return all(self.loadable_stops(vehicle)) and self.keeps_limits(vehicle)

    def loadable_stops(self, vehicle: Vehicle) -> list[bool]:
        """For each stop, trip after trip: whether it is reached surely enough to get a load."""
        survival, least, earlier, loadable = self.instance.legs.survival, self.instance.min_reliability, 1.0, []
        for trip in vehicle.trips:
            *reaches, home = survival[list(trip.legs)].cumprod().tolist()
            loadable += [earlier * reach > 0 and not is_too_risky(reach, 1.0, least, 1.0) for reach in reaches]
            earlier *= home
        return loadable

    def keeps_limits(self, vehicle: Vehicle) -> bool:
        """Whether a truck may make these trips in this order, if only the ``loadable_stops`` get a load."""
        number, kind = vehicle.vehicle_type, self.instance.fleet[vehicle.vehicle_type]
        if len(vehicle.trips) > kind.trips or not self.instance.may_serve[number, vehicle.stops].all():
            return False
        ready = kind.shift_start
        for trip in vehicle.trips:
            whole = self.whole(number, trip)
            if not self.is_within_limits(number, whole, 1.0, ready):
                return False
            ready = home_time(whole.timing, ready) + kind.reload_time
        return True

    def whole(self, vehicle_type: int, trip: Trip) -> Segment:
        """A trip from the depot and back."""
        depot = self.instance.fleet[vehicle_type].depot
        return self.extended(vehicle_type, self.outward(vehicle_type, trip), trip.legs[-1], depot)
