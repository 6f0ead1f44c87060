"""For each site, the one action that would help most. Each action's chance is worked out from the plan's gates."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np

from vrpi_geo.analysis.simulation.draws import Point
from vrpi_geo.analysis.simulation.needs import Need
from vrpi_geo.analysis.simulation.record import Action
from vrpi_geo.arrays import Floats
from vrpi_geo.model.chances import site_chances
from vrpi_geo.model.exposure import Gates
from vrpi_geo.record.chances import trip_gates
from vrpi_geo.record.plan import PlanRecord, Section, Trip, ZoneEntry, by_vehicle
from vrpi_geo.report import chances, findings
from vrpi_geo.report.text import distance, printable

MOST_ZONES = 4
"""Securing a road is tried for this many of a site's worst zones."""
ALIKE = 0.005
"""Of two actions whose chances differ by less than this, the easier one is given."""


class Adviser:
    """Finds actions for the sites of one plan, whose ``points`` have the gates of each layer's own draw."""

    def __init__(self, plan: PlanRecord, points: list[Point], zones: list[ZoneEntry]) -> None:
        self.plan, self.points, self.days = plan, points, by_vehicle(plan.routes)
        self.zones = {zone.id: zone for zone in zones}

    def best_action(self, need: Need) -> Action | None:
        """None for a site that has no demand, or is sure enough of it."""
        site = need.site
        if site.demand <= 0 or chances.is_sure(site):
            return None
        if point := site.hand_over:
            where = f"{distance(point.km)} away, at {point.position[1]:.5f}, {point.position[0]:.5f}"
            return Action(kind="hand_over", words=f"Use boats or porters from its hand-over point, {where}.")
        if site.status == "unreachable":
            return Action(kind="gain_access", words=f"Find another way to supply it. {findings.reason(site)}")
        drops = [self.points[at] for at in need.points]
        if need.planned_shortage.any():
            return self._send_more(need, drops)
        actions = list(self._against_bad_luck(need, drops))
        highest = max(action.chance_after or 0.0 for action in actions)
        enough = min(highest - ALIKE, site.service_level or chances.SURE)
        return next(action for action in actions if (action.chance_after or 0.0) >= enough)

    def _send_more(self, need: Need, drops: list[Point]) -> Action:
        """While too little is sent, the chance is 0 whatever else is done."""
        lacking = need.planned_shortage
        words = findings.goods(self.plan, dict(zip(need.site.goods, lacking.tolist(), strict=False)))
        words = words or findings.weight(self.plan, float(lacking @ need.weights))
        stock = " That takes more stock." if (need.site.reason or "").startswith("supply") else ""
        if not drops:
            return Action(kind="send_more", words=f"Send it {words}.{stock}", chance_after=need.site.best_reach)
        gates = [drop.gates for drop in drops]
        after = _chance([*gates, _safest(drops).gates], np.vstack([need.loads, lacking]), need)
        return Action(kind="send_more", words=f"Send it {words} more.{stock}", chance_after=after)

    def _against_bad_luck(self, need: Need, drops: list[Point]) -> Iterator[Action]:
        """The actions for a site that is sent enough, the easiest first."""
        if any(drop.trip.trip > 1 for drop in drops):
            after = _chance([self._as_first_trip(drop) for drop in drops], need.loads, need)
            yield Action(kind="send_first", words="Serve it on a truck's first trip.", chance_after=after)
        safest = _safest(drops)
        spare = self._as_first_trip(safest, truck=f"{safest.trip.vehicle}\0spare")
        after = _chance([*(drop.gates for drop in drops), spare], np.vstack([need.loads, need.demand]), need)
        yield Action(kind="send_backup", words="Send its demand on one more truck as well.", chance_after=after)
        danger = defaultdict[str, float](float)
        for trip, legs in (way for drop in drops for way in self._way_to(drop)):
            for passage in trip.zones:
                danger[passage.zone] += passage.probability * (passage.before_stop < legs)
        for zone in sorted(filter(danger.__getitem__, danger), key=danger.__getitem__, reverse=True)[:MOST_ZONES]:
            after = _chance([self._without(drop, zone) for drop in drops], need.loads, need)
            words = f"Make its road safe in {findings.label(self.zones[zone])}.{_where(self._worst_part(drops, zone))}"
            yield Action(kind="secure_road", words=words, chance_after=after)

    def _way_to(self, drop: Point) -> list[tuple[Trip, int]]:
        """The truck's trips up to a stop, each with the number of its legs that come before the stop."""
        day = self.days[drop.trip.vehicle]
        earlier = [(trip, len(trip.stops) + 1) for trip in day if trip.trip < drop.trip.trip]
        return [*earlier, (drop.trip, 1 + next(at for at, stop in enumerate(drop.trip.stops) if stop is drop.stop))]

    def _gates(self, way: Sequence[tuple[Trip, int]], factors: Sequence[Floats], **changes: str) -> Gates:
        """The gates at the end of a way, once the reach after each leg of each trip is multiplied by its factor."""
        trips = []
        for (trip, _), factor in zip(way, factors, strict=True):
            stops = [s.model_copy(update={"reach": s.reach * f}) for s, f in zip(trip.stops, factor, strict=False)]
            survival = trip.survival and trip.survival * factor[-1]
            trips.append(trip.model_copy(update={"stops": stops, "survival": survival, **changes}))
        passed = {passage.zone for trip in trips for passage in trip.zones}
        return trip_gates(trips, [self.zones[zone] for zone in passed])[-1][way[-1][1] - 1]

    def _as_first_trip(self, drop: Point, truck: str = "") -> Gates:
        *earlier, (trip, legs) = self._way_to(drop)
        started = (earlier[-1][0].survival or 1.0) if earlier else 1.0
        return self._gates([(trip, legs)], [np.full(len(trip.stops) + 1, 1 / started)], vehicle=truck or trip.vehicle)

    def _without(self, drop: Point, zone: str) -> Gates:
        way, factors, so_far = [], [], 1.0
        for trip, legs in self._way_to(drop):
            passing = np.ones(len(trip.stops) + 1)
            for passage in trip.zones:
                passing[passage.before_stop] *= 1 - passage.probability * (passage.zone == zone)
            factors.append(so_far / np.maximum(passing.cumprod(), 1e-300))
            so_far = factors[-1][-1]
            way.append((trip.model_copy(update={"zones": [p for p in trip.zones if p.zone != zone]}), legs))
        return self._gates(way, factors)

    def _worst_part(self, drops: list[Point], zone: str) -> Section | None:
        """The section on which the reach falls most, among the legs that pass this zone and no other."""
        falls: list[tuple[float, Section | None]] = [(0.0, None)]
        for way in map(self._way_to, drops):
            reach = 1.0
            for trip, legs in way:
                for leg, sections in enumerate([*(stop.way for stop in trip.stops), trip.way_home][:legs]):
                    passed = {each.zone for each in trip.zones if each.before_stop == leg and each.probability}
                    for section in sections:
                        falls += [(reach - section.reach, section)] if passed == {zone} else []
                        reach = section.reach
        return max(falls, key=lambda fall: fall[0])[1]


def _where(worst: Section | None) -> str:
    if not (worst and worst.path):
        return ""
    lon, lat = worst.path[len(worst.path) // 2]
    return f" The worst part is{f' on {printable(worst.road, 100)},' if worst.road else ''} near {lat:.4f},{lon:.4f}."


def _safest(drops: list[Point]) -> Point:
    return max(drops, key=lambda drop: float(np.prod([1 - threshold for threshold in drop.gates.values()])))


def _chance(gates: list[Gates], loads: Floats, need: Need) -> float:
    return site_chances(gates, loads, need.demand).whole_demand
