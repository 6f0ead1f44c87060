"""A frontier in words, for its summary and its page."""

from vrpi_geo.analysis.frontier.record import FrontierRecord, Point
from vrpi_geo.analysis.results import indented
from vrpi_geo.report import findings
from vrpi_geo.report.text import amount, count, listing, percent, table


def blocks(frontier: FrontierRecord) -> list[list[str]]:
    """The parts of the summary."""
    points, plan = frontier.points, frontier.plans[0]
    fair = any(point.objective == "fair" for point in points)
    columns = {
        "Plan": [point.folder for point in points],
        "Travel": [findings.travel(plan, point.travel_cost) for point in points],
        "With other costs": [findings.travel(plan, p.cost) if has_other_costs(frontier) else "" for p in points],
        "Trucks stopped": [f"{point.trucks_stopped:.2f} of {point.trucks}" for point in points],
        "Riskiest trip": [percent(point.riskiest_trip) for point in points],
        "Delivered": [amount(point.delivered, 4) for point in points],
        "Lowest share": [percent(point.lowest_share) if fair else "" for point in points],
        "Sites met": [str(point.sites_met) for point in points],
        "Get nothing": [str(len(point.left_out)) for point in points],
        "Of those, set aside": [str(len(point.set_aside)) if fair else "" for point in points],
        "loss_cost": [amount(point.loss_cost) for point in points],
        "max_risk": ["" if point.max_risk is None else f"{point.max_risk:g}" for point in points],
        "": [", ".join(remarks(point)) for point in points],
    }
    filled = {heading: cells for heading, cells in columns.items() if any(cells)}
    lines = [*table(list(filled), list(zip(*filled.values(), strict=True))), *verdict(frontier)]
    lines += ["The lowest share does not count the sites that are set aside."] * fair
    left_out = [f"{point.folder}: {words}" for point in points if (words := also_left_out(frontier, point))]
    if always := always_left_out(frontier):
        left_out.insert(0, f"Every plan: {listing(_names(frontier, always), 8)}")
    return [indented(f"{frontier.name}, the cheapest plan first", lines), indented("Sites that get nothing", left_out)]


def remarks(point: Point) -> list[str]:
    """What sets a plan apart."""
    marks = {"dangerous": point.dangerous, "safest": point.safest, "your settings": point.own}
    return [words for words, applies in marks.items() if applies]


def verdict(frontier: FrontierRecord) -> list[str]:
    """Which plan is the safest and at what price, and what dangerous means."""
    points = frontier.points
    danger = "A dangerous plan loses more than a fifth of its trucks or of its cargo, on average."
    best = next((point for point in points if point.safest), None)
    if best is None:
        return [f"No safe plan was found: every one is dangerous. {danger}"]
    if not best.trucks:
        return ["No truck can leave, whatever the price on risk."]
    words = f"Plan {points.index(best) + 1} is the safest: it has the fewest trucks stopped"
    words += (
        " among those that are not dangerous." if any(p.trucks_stopped < best.trucks_stopped for p in points) else "."
    )
    fullest = max(points, key=lambda point: point.delivered)
    if best.delivered < 0.999 * fullest.delivered:
        less = findings.weight(frontier.plans[0], fullest.delivered - best.delivered)
        words += f" It delivers {less} less than plan {points.index(fullest) + 1}"
        words += f", and leaves out {count(len(best.left_out), 'site')}." if best.left_out else "."
    return [words, *[danger] * any(point.dangerous for point in points)]


def has_other_costs(frontier: FrontierRecord) -> bool:
    """Whether fixed costs, the price of stops or cost factors make the cost differ from the travel."""
    return any(point.cost != point.travel_cost for point in frontier.points)


def always_left_out(frontier: FrontierRecord) -> list[str]:
    """The ids of the sites that no plan sends anything."""
    first, *others = frontier.points
    everywhere = set(first.left_out).intersection(*(point.left_out for point in others))
    return [site for site in first.left_out if site in everywhere]


def also_left_out(frontier: FrontierRecord, point: Point) -> str:
    """The names of the sites that this plan leaves out and some other plan does not."""
    always = set(always_left_out(frontier))
    own = [site for site in point.left_out if site not in always]
    return listing(_names(frontier, own), 8) if own else ""


def _names(frontier: FrontierRecord, ids: list[str]) -> list[str]:
    places = findings.places_by_id(frontier.plans[0])
    return [findings.label(places[site]) for site in ids]
