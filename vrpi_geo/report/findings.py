"""What a plan comes to, in the words that the summary and the map share."""

from collections.abc import Sequence

from vrpi_geo.record.plan import Comparison, LayerEntry, Place, PlanRecord, Site, Trip
from vrpi_geo.report.text import amount, count, duration, listing, percent, printable

AIMS = {
    "cost": "meet all demand at the least cost",
    "fulfillment": "deliver as much as possible",
    "fair": "raise the lowest share of demand met",
}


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


def load(trip: Trip) -> float:
    return sum(stop.load for stop in trip.stops)


def share(site: Site) -> float:
    """The share of its demand that a site can expect."""
    return min(site.expected / site.demand, 1.0) if site.demand else 1.0


def share_of_demand(plan: PlanRecord) -> float:
    """The share of all demand that is expected to arrive. More than a site needs does not count."""
    demand = sum(site.demand for site in plan.sites)
    met = sum(site.demand if site.status == "met" else site.demand * share(site) for site in plan.sites)
    return met / demand if demand else 1.0


def wanting(plan: PlanRecord) -> list[Site]:
    """The sites that are unreachable or short, the worst served first."""
    sites = [site for site in plan.sites if site.status != "met"]
    return sorted(sites, key=lambda site: (share(site), site.status == "short", -site.demand))


def travel(plan: PlanRecord, cost: float) -> str:
    """A travel cost in the plan's unit."""
    if plan.unit is None:
        return amount(cost, 6)
    return duration(cost) if plan.unit == "minutes" else f"{amount(cost)} km"


def totals(plan: PlanRecord) -> list[tuple[str, str]]:
    """The main figures, each under its heading."""
    demand, stock = sum(site.demand for site in plan.sites), sum(site.safety_stock for site in plan.sites)
    delivery = f"{amount(plan.expected_delivered, 4)} expected, for a demand of {amount(demand, 4)}"
    if stock:
        delivery += f" and a safety stock of {amount(stock, 4)}"
    statuses = [site.status for site in plan.sites]
    sites = [f"{statuses.count(status):,} {status}" for status in ("met", "short", "unreachable") if status in statuses]
    trucks = f"{len(plan.routes):,} used, loaded with {amount(sum(map(load, plan.routes)), 4)}"
    if len(depots := {trip.depot for trip in plan.routes}) > 1:
        trucks += f" at {len(depots)} depots"
    if plan.trucks_stopped:
        trucks += f"; on average {amount(plan.trucks_stopped, 2)} stopped on the way"
    driven = travel(plan, plan.travel_cost)
    if plan.unit == "minutes" and (km := sum(trip.km or 0 for trip in plan.routes)):
        driven += f" and {amount(km)} km"
    return [
        ("Delivery", delivery),
        ("Sites", ", ".join(sites) or "none"),
        ("Trucks", trucks),
        ("Travel", f"{driven} in all"),
        ("Objective", f"{plan.objective}, to {AIMS[plan.objective]}"),
        ("Quality", quality(plan)),
    ]


def quality(plan: PlanRecord) -> str:
    """How far from the best possible the plan may be."""
    if plan.status == "optimal":
        return "proven optimal" + (" among the road paths kept" if plan.unit else "")
    if plan.bound is None:
        return "the best found, with no proven bound"
    if plan.objective == "fair":
        return f"the lowest share is {percent(plan.value)}; no plan can raise it above {percent(plan.bound)}"
    if plan.value <= 0:
        return f"the best found; no plan has a value beyond {amount(plan.bound)}"
    gap = amount(100 * abs(plan.value - plan.bound) / plan.value, 2)
    return f"no plan can be more than {gap} % {'cheaper' if plan.objective == 'cost' else 'better'} (gap to the bound)"


def score(plan: PlanRecord) -> str:
    """The objective's value and bound, with what they measure."""
    measures = {
        "cost": "travel plus any loss cost and fixed costs" if plan.unit else "travel plus any fixed costs",
        "fulfillment": "expected delivery, weighted by any priority, less a small charge for cost",
        "fair": "the lowest share of demand met",
    }
    bound = "" if plan.bound is None else f", bound {amount(plan.bound, 6)}"
    return f"{amount(plan.value, 6)}{bound} ({measures[plan.objective]})"


def shortage(plan: PlanRecord) -> str:
    """Who bears a shortage; empty where every reachable site is met."""
    reachable = [site for site in plan.sites if site.status != "unreachable" and site.demand > 0]
    if not any(site.status == "short" for site in reachable):
        return ""
    shares = [share(site) for site in reachable]
    nothing = sum(part < 1e-9 for part in shares)
    words = f"The lowest share of demand met at a reachable site is {percent(min(shares))}; "
    words += f"{count(nothing, 'reachable site')} {'gets' if nothing == 1 else 'get'} nothing."
    if plan.objective != "fair" and max(shares) - min(shares) > 0.01:
        words += " To share the shortage more evenly, plan with --objective fair."
    return words


def why_no_route(plan: PlanRecord) -> str:
    """Why no truck leaves; empty where one does."""
    if plan.routes:
        return ""
    needy = [site for site in plan.sites if site.demand + site.safety_stock > 0]
    if not needy:
        return "No truck leaves: no site has any demand."
    if all(site.status == "unreachable" for site in needy):
        return "No truck leaves: no site with demand can be reached. Each is listed with its reason."
    return "No truck leaves: no site can be served within the limits. Each is listed with its reason."


def layer_effect(layer: LayerEntry, most_roads: int) -> str:
    """What a hazard layer does to the roads, naming up to ``most_roads`` closed ones."""
    words = f"touches {amount(layer.km)} km of road" if layer.km else "touches no road"
    if layer.closed_km or layer.closed_roads:
        words += f" and closes {amount(layer.closed_km, 2)} km"
    if layer.closed_roads:
        words += f": {listing([printable(road, 500) for road in layer.closed_roads], most_roads)}"
    return words


def zones_entered(plan: PlanRecord, trip: Trip, leg: int) -> list[tuple[str, float]]:
    """The name of each zone on one leg of a route, with the chance of being stopped in it, the worst first."""
    passing: dict[str, float] = {}
    depth: dict[str, float] = {}
    for passage in trip.zones:
        if passage.before_stop == leg:
            passing[passage.zone] = passing.get(passage.zone, 1.0) * (1 - passage.probability)
            depth[passage.zone] = max(depth.get(passage.zone, 0.0), passage.depth or passage.probability)
    # A zone is named after its worst part, which would mislead a driver who passes only its edge.
    names = {
        zone.id: label(zone) if zone.per_km or depth[zone.id] > zone.probability - 1e-6 else zone.layer
        for zone in plan.zones
        if zone.id in passing
    }
    return [(names.get(zone, zone), 1 - passing[zone]) for zone in sorted(passing, key=passing.__getitem__)]


def side_by_side(plan: PlanRecord, blind: Comparison) -> list[Sequence[str]]:
    """A header and rows that set the plan beside the risk-blind one."""
    both = plan, blind
    return [
        ("", "This plan", "Risk-blind"),
        ("Travel", *(travel(plan, one.travel_cost) for one in both)),
        ("Expected delivery", *(amount(one.expected_delivered, 4) for one in both)),
        ("Trucks used", *(f"{len(one.routes):,}" for one in both)),
        ("Trucks stopped, on average", *(f"{one.trucks_stopped:.2f}" for one in both)),
    ]
