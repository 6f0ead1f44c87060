"""Plans for a service level, beside the plan that meets demand on average, and that plan's unsure stops sent twice.

    python -m benchmarks.service

Every plan has the default time, and as many trucks as it needs. For the last baseline, each trip that serves a site
under the level gets a twin with the same roads and loads. Cost is travel plus the price of being stopped.
The mean chance is weighted by demand, and counts each site's chance only up to the level.
"""

import math
import os
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import vrpi_geo
from benchmarks import scenarios
from benchmarks.harness import print_table, read_arguments
from vrpi_geo.report.chances import completed

LEVEL, LOSS_COST = 0.95, 480


def figures(plan) -> str:
    sure = sum(site.chance >= LEVEL - 1e-9 for site in plan.sites)
    travel = sum(trip.travel_cost for trip in plan.routes)
    cost = travel - LOSS_COST * sum(math.log(trip.survival) for trip in plan.routes)
    load = sum(stop.load for trip in plan.routes for stop in trip.stops)
    chance = sum(site.demand * min(site.chance, LEVEL) for site in plan.sites) / sum(site.demand for site in plan.sites)
    return f"{sure} | {100 * chance:.1f} | {len(plan.routes)} | {load:,.0f} | {travel:,.0f} | {cost:,.0f}"


def sent_twice(plan):
    """The plan with a twin for each trip to an unsure site, and with its chances worked out again."""
    unsure = {site.id for site in plan.sites if site.chance < LEVEL - 1e-9}
    twins = [
        trip.model_copy(update={"vehicle": f"{trip.vehicle} again", "stops": stops})
        for trip in plan.routes
        if any(stop.site in unsure for stop in trip.stops)
        for stops in [[stop.model_copy(update={"load": stop.load * (stop.site in unsure)}) for stop in trip.stops]]
    ]
    sites = [site.model_copy(update={"chance": None, "chance_of_nothing": None}) for site in plan.sites]
    return completed(plan.model_copy(update={"routes": [*plan.routes, *twins], "sites": sites}))


def rows(scenario: Path) -> Iterator[str]:
    plans = []
    for keys in {"service_level": LEVEL}, {}:
        began = time.perf_counter()
        plans.append(vrpi_geo.plan(scenario, loss_cost=LOSS_COST, suggest_safer=False, **keys))
        title = f"`service_level = {LEVEL}`" if keys else "On average"
        yield f"{title} | {figures(plans[-1])} | {time.perf_counter() - began:.0f}"
    yield f"Unsure stops twice | {figures(sent_twice(plans[-1]))} | "


def main() -> None:
    read_arguments(__doc__, ())
    if not scenarios.PORTO.exists():
        print(scenarios.NO_PORTO)
        return
    with tempfile.TemporaryDirectory() as scratch:
        os.environ["VRPI_GEO_CACHE"] = str(Path(scratch, "cache"))
        compiling = vrpi_geo.generate_scenario(Path(scratch, "compiling"), sites=6, edges=300)
        vrpi_geo.plan(compiling, service_level=LEVEL, time_limit=1)
        columns = "Plan | Sites at level | Mean chance, % | Trucks | Load | Travel | Cost | Seconds"
        print_table("Porto, 200 sites", columns, rows(scenarios.porto(Path(scratch, "porto"))))


if __name__ == "__main__":
    main()
