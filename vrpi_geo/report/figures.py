"""A plan's main figures in sentences and small tables, for the summary and the map."""

from collections.abc import Sequence

from vrpi_geo.record.plan import Alternative, Comparison, PlanRecord, Site, by_vehicle
from vrpi_geo.report import chances, findings, timeline
from vrpi_geo.report.text import amount, count, listing, percent

Rows = list[Sequence[str]]
"""A table's header, and then its rows."""


def totals(plan: PlanRecord) -> list[tuple[str, list[str]]]:
    """The main figures: each heading with its sentences."""
    plan = chances.completed(plan)
    figures = [("Sites", [*chances.site_sentences(plan), *_statuses(plan)])]
    if not plan.routes:
        return [*figures, ("Trucks", [why_no_route(plan)])]
    return [*figures, ("Trucks", _trucks(plan)), ("Delivery", _delivery(plan)), ("Travel", _travel(plan))]


def _statuses(plan: PlanRecord) -> list[str]:
    numbers = [(len(findings.with_status(plan, status)), status) for status in ("unreachable", "short")]
    parts = [f"{_are(number)} {findings.STATUS[status].lower()}" for number, status in numbers if number]
    return [" and ".join(parts) + "."] if parts else []


def _are(sites: int) -> str:
    return f"{count(sites, 'site')} {'is' if sites == 1 else 'are'}"


def _trucks(plan: PlanRecord) -> list[str]:
    depots = len({trip.depot for trip in plan.routes})
    used = f"The plan uses {findings.trucks_and_trips(plan.routes)}{f' from {depots} depots' if depots > 1 else ''}."
    worst = max(by_vehicle(plan.routes).values(), key=chances.stopped)
    if chances.stopped(worst) < 1e-9:
        return [f"{used} No truck is at risk."]
    trip = percent(max(each.risk or 0 for each in plan.routes))
    day = [f"That counts all its trips. For a single trip, the highest chance is {trip}."] if worst[1:] else []
    if len(by_vehicle(plan.routes)) == 1:
        return [f"{used} Its chance of being stopped is {percent(chances.stopped(worst))}.", *day]
    highest = f"{findings.truck(worst[0])} has the highest chance of being stopped: {percent(chances.stopped(worst))}."
    return [f"{used} On average {stopped_trucks(plan.trucks_stopped)} of them are stopped by a hazard.", highest, *day]


def stopped_trucks(number: float) -> str:
    """The average number of trucks that are stopped."""
    return f"{number:,.1f}" if number >= 0.995 else amount(number, 1 if number < 0.1 else 2)


def _delivery(plan: PlanRecord) -> list[str]:
    demand, stock = sum(site.demand for site in plan.sites), sum(site.safety_stock for site in plan.sites)
    loaded = sum(map(findings.load, plan.routes))
    words = f"The trucks carry {findings.weight(plan, loaded, 4)}, for a demand of {findings.weight(plan, demand, 4)}"
    sentences = [f"{words} and a safety stock of {findings.weight(plan, stock, 4)}." if stock else f"{words}."]
    if plan.expected_delivered < loaded * (1 - 1e-6):
        arriving = findings.weight(plan, plan.expected_delivered, 4)
        sentences.append(f"On average {percent(plan.expected_delivered / loaded)} of the load arrives: {arriving}.")
    if backups := sum(stop.backup for trip in plan.routes for stop in trip.stops):
        sentences.append(f"The load includes {count(backups, 'backup')}, in case other trucks do not arrive.")
    return sentences + _surplus(plan)


def _surplus(plan: PlanRecord) -> list[str]:
    """A load that is larger than the demand looks like a mistake, and under shortage others could have had it."""
    sent = findings.sent(plan)
    extras = [
        extra
        for site in plan.sites
        if site.service_level is None and site.expected < 0.99 * sent[site.id]
        if (extra := sent[site.id] - site.demand - site.safety_stock) > 0.01 * site.demand
    ]
    if not extras or plan.unit is None or plan.settings.get("cover_losses") is False:
        return []
    return [
        f"{_are(len(extras))} sent more than needed, because a truck may be stopped on the way. "
        f"The extra load is {findings.weight(plan, sum(extras))}.",
        "To send no site more than its demand, plan with --no-cover-losses.",
    ]


def _travel(plan: PlanRecord) -> list[str]:
    stops = count(sum(stop.load > 0 for trip in plan.routes for stop in trip.stops), "stop")
    if plan.unit is None:
        return [f"The travel cost is {findings.travel(plan, plan.travel_cost)}, with {stops}."]
    driven = findings.travel(plan, plan.travel_cost)
    if plan.unit == "minutes" and (km := sum(trip.km or 0 for trip in plan.routes)):
        driven = f"{amount(km)} km, or {driven}"
    sentences = [f"The plan has {stops}. The total driving is {driven}."]
    if plan.clock_times:
        sentences.append(f"The work runs from {timeline.span(plan, plan.routes)}.")
    elif any(trip.trip > 1 for trip in plan.routes):
        sentences.append(f"The last truck is back after {timeline.span(plan, plan.routes)}.")
    return sentences


def why_no_route(plan: PlanRecord) -> str:
    """Why no truck leaves; empty where one does."""
    if plan.routes:
        return ""
    needy = [site for site in plan.sites if site.demand + site.safety_stock > 0]
    if not needy:
        return "No truck leaves, because no site has any demand."
    if all(site.status == "unreachable" for site in needy):
        return "No truck leaves, because every site with demand is set aside. Each is listed with its reason."
    return "No truck leaves, because no site can be served within the limits. Each is listed with its reason."


def set_aside_words(plan: PlanRecord) -> str:
    """What must follow any lowest share, since that share leaves out the sites that are set aside."""
    if not (aside := sum(site.status == "unreachable" for site in chances.in_need(plan))):
        return "No site is set aside."
    return f"This does not count the {count(aside, 'site')} that {'is' if aside == 1 else 'are'} set aside."


def shortage(plan: PlanRecord) -> list[str]:
    """Who bears a shortage; empty where there is none."""
    served = [site for site in chances.in_need(plan) if site.status != "unreachable"]
    shares = [findings.share(site) for site in served]
    if not any(site.status == "short" and site.service_level is None for site in served):
        return []
    sentences = [f"The site with the lowest share gets {percent(min(shares))} of its demand on average."]
    sentences.append(set_aside_words(plan))
    if plan.objective != "fair" and max(shares) - min(shares) > 0.01:
        sentences.append("To share the shortage more evenly, plan with --objective fair.")
    return sentences


def goods_table(plan: PlanRecord, sites: Sequence[Site] = ()) -> Rows:
    """The demand, load and average delivery of each good, at these sites or at all. It is empty without goods."""
    rows: Rows = []
    for good in plan.goods:
        deliveries = [site.goods[good.name] for site in sites or plan.sites if good.name in site.goods]
        sums = (sum(getattr(one, key) for one in deliveries) for key in ("demand", "loaded", "expected"))
        rows.append((_with_unit(good.name, good.unit), *map(amount, sums)))
    return [("Good", "Demand", "Sent", "Arrives on average"), *rows] if rows else []


def beside_safer(plan: PlanRecord, safer: Alternative) -> Rows:
    """The plan beside its safer alternative."""
    aside, loaded = len(findings.with_status(plan, "unreachable")), sum(map(findings.load, plan.routes))
    rows: Rows = [("", "This plan", "Safer plan")]
    if safer.sure_sites is not None:
        heading = f"Sites with {chances.level_words(plan)} or more"
        rows.append((heading, f"{len(chances.sure(plan)):,}", f"{safer.sure_sites:,}"))
    rows.append(("Sites set aside", f"{aside:,}", f"{aside + len(safer.left_out):,}"))
    rows.append(("Trucks used", f"{len(by_vehicle(plan.routes)):,}", f"{safer.trucks:,}"))
    if safer.highest_risk is not None:
        rows.append(
            ("Highest chance of being stopped", *map(percent, (chances.highest_risk(plan), safer.highest_risk)))
        )
    stopped, *rest = _side_by_side(plan, safer)
    return [*rows, stopped, (_with_unit("Load sent", plan.load_unit), amount(loaded), amount(safer.loaded)), *rest]


def safer_leaves_out(plan: PlanRecord, safer: Alternative) -> str:
    """The sites that only the safer plan sets aside; empty where there is none."""
    places = findings.places_by_id(plan)
    names = [findings.label(places[site]) if site in places else site for site in safer.left_out]
    return f"The safer plan also sets aside {listing(names, 6)}." if names else ""


def beside_blind(plan: PlanRecord, blind: Comparison) -> Rows:
    """The plan beside the risk-blind one."""
    used = ("Trucks used", *(f"{len(by_vehicle(one.routes)):,}" for one in (plan, blind)))
    return [("", "This plan", "Risk-blind"), used, *_side_by_side(plan, blind)]


def _with_unit(heading: str, unit: str) -> str:
    return f"{heading} ({unit})" if unit else heading


def _side_by_side(plan: PlanRecord, other: Alternative | Comparison) -> Rows:
    both = plan, other
    return [
        ("Trucks stopped on average", *(f"{one.trucks_stopped:.2f}" for one in both)),
        (_with_unit("Arrives on average", plan.load_unit), *(amount(one.expected_delivered) for one in both)),
        ("Travel", *(findings.travel(plan, one.travel_cost) for one in both)),
    ]
