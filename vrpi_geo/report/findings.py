"""The names and quantities of a plan, in the words that all its outputs share."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from vrpi_geo.record.plan import GoodEntry, LayerEntry, Place, PlanRecord, Site, Stop, Trip, by_vehicle
from vrpi_geo.report.text import amount, count, distance, duration, listing, printable

STATUS = {"met": "Sent its demand", "short": "Short", "unreachable": "Set aside"}
"""The words for each status of a site."""
_CAUSE = re.compile(
    r"(?:^|; )(?:supply|trucks|goods|volume|split|min_load|time|shift|hours|closing|risk|reliability|service|roads"
    r"|backups|cost|priority|cut off|no way back|no position): "
)
"""A recorded reason names each of its causes by a key, which is meant for programs."""


class Visit(NamedTuple):
    truck: int
    """The truck's place among the plan's trucks, from 0."""
    trip: Trip
    number: int
    """The stop's place in its trip, from 1."""
    stop: Stop


def title(plan: PlanRecord) -> str:
    return plan.name or "Relief plan"


def label(place: Place) -> str:
    return place.name or place.id


def places_by_id(plan: PlanRecord) -> dict[str, Place]:
    """Every depot and site. A depot that the plan names only in its routes stands there with its id alone."""
    named: list[Place] = [*(Place(id=trip.depot) for trip in plan.routes), *plan.depots, *plan.sites]
    return {place.id: place for place in named}


def truck(trip: Trip) -> str:
    """What people call a truck: "Truck 3" for a numbered one, else its own name."""
    return f"Truck {trip.vehicle}" if trip.vehicle.isdecimal() else trip.vehicle


def trucks_and_trips(trips: Sequence[Trip]) -> str:
    """Such as "6 trucks on 21 trips". The trips are left out where each truck makes one."""
    trucks = len(by_vehicle(trips))
    return count(trucks, "truck") + (f" on {count(len(trips), 'trip')}" if len(trips) > trucks else "")


def visits(days: Sequence[Sequence[Trip]]) -> dict[str, list[Visit]]:
    """The stops at each site, by the site's id. ``days`` holds each truck's trips."""
    found: dict[str, list[Visit]] = {}
    for index, day in enumerate(days):
        for trip in day:
            for number, stop in enumerate(trip.stops, 1):
                found.setdefault(stop.site, []).append(Visit(index, trip, number, stop))
    return found


def load(trip: Trip) -> float:
    """The weight that a trip starts with."""
    return sum(stop.load for stop in trip.stops)


def loads(stops: Iterable[Stop]) -> dict[str, float]:
    """The units of each good that are unloaded at these stops together."""
    units: Counter[str] = Counter()
    for stop in stops:
        units.update(stop.loads)
    return dict(units)


def sent(plan: PlanRecord) -> dict[str, float]:
    """The weight that is loaded for each site, by the site's id."""
    weights: dict[str, float] = defaultdict(float)
    for stop in (stop for trip in plan.routes for stop in trip.stops):
        weights[stop.site] += stop.load
    return weights


def weight(plan: PlanRecord, value: float, digits: int = 3) -> str:
    """A load or a demand, with the plan's unit where it has one."""
    return f"{amount(value, digits)} {plan.load_unit}".rstrip()


def goods(plan: PlanRecord, units: Mapping[str, float]) -> str:
    """Units of each good, such as "1,200 l of water, 3 units of tents". Goods of which there is none are left out."""
    return ", ".join(_of_good(good, units[good.name]) for good in plan.goods if units.get(good.name))


def _of_good(good: GoodEntry, units: float) -> str:
    number = amount(units)
    unit = good.unit or ("unit" if number == "1" else "units")
    return f"{number} {unit}" if unit.casefold() == good.name.casefold() else f"{number} {unit} of {good.name}"


def cargo(plan: PlanRecord, stops: Sequence[Stop]) -> str:
    """What is unloaded at these stops together: each good, or the weight where the plan names no goods."""
    return goods(plan, loads(stops)) or weight(plan, sum(stop.load for stop in stops))


def needs(plan: PlanRecord, site: Site) -> str:
    """A site's demand, for each good where the plan names goods."""
    return goods(plan, {name: good.demand for name, good in site.goods.items()}) or weight(plan, site.demand)


def share(site: Site) -> float:
    """The share of its demand that a site gets on average. With several goods it is the lowest of their shares."""
    amounts = [(good.expected, good.demand) for good in site.goods.values()] or [(site.expected, site.demand)]
    return min([1.0, *(expected / demand for expected, demand in amounts if demand)])


def with_status(plan: PlanRecord, status: str) -> list[Site]:
    """The sites of one status: first those most likely to get nothing, and then those with the lowest share.

    Among equals, those with a hand-over point come first, because something can be done for them.
    """

    def urgency(site: Site) -> tuple[float, ...]:
        return -round(site.chance_of_nothing or 0.0, 2), round(share(site), 2), site.hand_over is None, -site.demand

    return sorted((site for site in plan.sites if site.status == status), key=urgency)


def reason(site: Site) -> str:
    """Why a site is short or set aside, in whole sentences; empty where the plan gives no reason."""
    parts = (part.rstrip(".") for part in _CAUSE.split(site.reason or "") if part)
    return " ".join(f"{_with_subject(part)}." for part in parts)


def _with_subject(words: str) -> str:
    if words.startswith(("inside ", "cut off ", "too far ")):
        return f"It is {words}"
    return words if "_" in words.partition(" ")[0] else words[0].upper() + words[1:]


def common_reason(sites: Sequence[Site]) -> str:
    """The reason that all of several sites share, so that it can be given once; else empty."""
    reasons = {reason(site) for site in sites}
    return reasons.pop() if len(sites) > 1 and len(reasons) == 1 else ""


def travel(plan: PlanRecord, cost: float) -> str:
    """A travel cost in the plan's unit."""
    if plan.unit is None:
        return amount(cost, 6)
    return duration(cost) if plan.unit == "minutes" else f"{amount(cost)} km"


def layer_effect(layer: LayerEntry, most_roads: int) -> str:
    """What a hazard layer does to the roads, naming up to ``most_roads`` closed ones."""
    words = f"affects {distance(layer.km, 3)} of road" if layer.km else "affects no road"
    if layer.closed_km or layer.closed_roads:
        words += f" and closes {distance(layer.closed_km)}"
    if layer.closed_roads:
        words += f": {listing([printable(road, 500) for road in layer.closed_roads], most_roads)}"
    return words
