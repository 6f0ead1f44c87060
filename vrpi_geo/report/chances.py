"""How sure the sites are to get their demand, and which trucks are at risk."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from vrpi_geo.record.chances import with_chances
from vrpi_geo.record.plan import PlanRecord, Site, Trip, by_vehicle
from vrpi_geo.report import colours
from vrpi_geo.report.text import amount, count, percent

SURE = 0.95
"""A site that asks for no service level is called sure from this chance on."""
NOTABLE = 0.05
"""A higher chance that a site gets nothing, or that a truck is stopped, is pointed out."""
_ROUNDING = 1e-6


def completed(plan: PlanRecord) -> PlanRecord:
    """The plan with its sites' chances, which a plan that release 1.0.0 saved does not hold."""
    if all(site.chance is not None for site in plan.sites):
        return plan
    return plan.model_copy(update={"sites": with_chances(plan.sites, plan.routes, plan.zones)})


def in_need(plan: PlanRecord) -> list[Site]:
    """The sites that have a demand. The others have no chance to speak of."""
    return [site for site in plan.sites if site.demand > 0]


def is_sure(site: Site) -> bool:
    """Whether a site's chance of its whole demand is as high as its service level, or as ``SURE``."""
    return (site.chance or 0.0) >= (site.service_level or SURE) - _ROUNDING


def may_get_nothing(site: Site) -> bool:
    return (site.chance_of_nothing or 0.0) > NOTABLE + _ROUNDING


def sure(plan: PlanRecord) -> list[Site]:
    return [site for site in in_need(plan) if is_sure(site)]


def exposed(plan: PlanRecord) -> list[Site]:
    """The sites with a notable chance of getting nothing. Those that get no truck are among them."""
    return [site for site in in_need(plan) if may_get_nothing(site)]


def doubt(site: Site) -> int | None:
    """For a site whose load may not arrive: the grade of that risk. It is None for a site that is sent nothing.

    The risk is that of not getting the whole demand. A short site cannot count on that, so its risk is to get nothing.
    """
    if site.demand <= 0 or site.expected <= 0 or site.chance is None or is_sure(site):
        return None
    if site.status == "met":
        return max(int(colours.grade(np.array(1 - site.chance))), 1)
    return int(colours.grade(np.array(site.chance_of_nothing))) if may_get_nothing(site) else None


def unsure(plan: PlanRecord) -> list[Site]:
    """The sites that are sent their demand but are not sure to get it, the most likely to get nothing first."""
    sites = [site for site in in_need(plan) if site.status == "met" and not is_sure(site)]
    return sorted(sites, key=lambda site: (-round(site.chance_of_nothing or 0.0, 3), site.chance, -site.demand))


def level_words(plan: PlanRecord) -> str:
    """The chance that makes a site sure: "a 95 % chance", or "the chance that was asked for" where sites differ."""
    levels = {site.service_level or SURE for site in in_need(plan)} or {SURE}
    if len(levels) > 1:
        return "the chance that was asked for"
    words = f"{amount(100 * levels.pop(), 4)} %"
    return f"{'an' if words.startswith(('8', '11', '18')) else 'a'} {words} chance"


def site_sentences(plan: PlanRecord) -> list[str]:
    """How many sites are sure of their demand, and how many may get nothing."""
    sites = in_need(plan)
    if not sites:
        return ["No site has any demand."]
    if all((site.chance or 0.0) >= 1 - _ROUNDING for site in sites):
        return [f"Every site gets its whole demand ({len(sites):,} of {len(sites):,})."]
    number = len(sure(plan))
    have = "has at least {} of getting its" if 1 in (number, len(sites)) else "have at least {} of getting their"
    sentences = [f"{number:,} of {count(len(sites), 'site')} {have.format(level_words(plan))} whole demand."]
    of_nothing = [site.chance_of_nothing or 0.0 for site in exposed(plan)]
    if certain := sum(chance >= 1 - _ROUNDING for chance in of_nothing):
        sentences.append(f"{count(certain, 'site')} {'gets' if certain == 1 else 'get'} nothing.")
    if possible := [chance for chance in of_nothing if chance < 1 - _ROUNDING]:
        low, high = percent(min(possible)), percent(max(possible))
        subject = count(len(possible), "more site" if certain else "site")
        sentences.append(f"{subject} may get nothing, with a chance of {low if low == high else f'{low} to {high}'}.")
    return sentences


def stopped(day: Sequence[Trip]) -> float:
    """The chance that a truck is stopped on any of its trips, the ways home included."""
    reaches = [stop.reach for trip in day for stop in trip.stops]
    return 1 - min([1.0, *reaches, *(trip.survival for trip in day if trip.survival is not None)])


def highest_risk(plan: PlanRecord) -> float:
    """The chance of being stopped of the truck that is most at risk."""
    return max(map(stopped, by_vehicle(plan.routes).values()), default=0.0)


def at_risk(plan: PlanRecord) -> list[list[Trip]]:
    """The trips of each truck whose chance of being stopped is notable, the most likely first."""
    days = [day for day in by_vehicle(plan.routes).values() if stopped(day) > NOTABLE + _ROUNDING]
    return sorted(days, key=stopped, reverse=True)


def main_hazard(plan: PlanRecord, day: Sequence[Trip]) -> str:
    """The hazard layer that is most likely to stop a truck; empty where the plan does not say."""
    layers = {zone.id: zone.layer for zone in plan.zones}
    passing: dict[str, float] = defaultdict(lambda: 1.0)
    for passage in (passage for trip in day for passage in trip.zones):
        passing[layers.get(passage.zone, "")] *= 1 - passage.probability
    return min(passing, key=passing.__getitem__, default="")
