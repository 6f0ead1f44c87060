"""How long simulate, frontier, critical and start_from take, each beside a baseline of the same run.

    python -m benchmarks.analysis [simulate] [sweeps] [restart] [--scale 0.1]

Commands are timed whole, from the start of the process, with the kernels compiled and the roads cached beforehand.
Every plan is checked again from its record alone.
"""

import functools
import json
import math
import os
import random
import subprocess
import sys
import tempfile
import time
from collections import Counter
from pathlib import Path

import shapely

import vrpi_geo
from benchmarks import scenarios
from benchmarks.harness import print_table, read_arguments
from vrpi_geo.planning.scenario import prepare
from vrpi_geo.report.tracks import whole_track

PERIODS, LOOP_PERIODS = 100_000, 10_000
CLOSED_RANKS = (1, 10)
"""The stretches that are closed in turn, by their rank among those that have a way round."""


def rechecked(plan, closed=None):
    """The plan, once its loads, reaches and deliveries add up and no truck drives over the point ``closed``."""
    expected, loaded, going = Counter(), Counter(), {}
    for trip in plan.routes:
        assert sum(stop.load for stop in trip.stops) <= trip.capacity * (1 + 1e-6), "a truck is overloaded"
        for number, stop in enumerate(trip.stops):
            reach = math.prod(1 - zone.probability for zone in trip.zones if zone.before_stop <= number)
            reach *= going.get(trip.vehicle, 1.0)
            assert math.isclose(stop.reach, reach, rel_tol=1e-4), "a reach does not follow from the zones"
            expected[stop.site] += stop.load * reach
            loaded[stop.site] += stop.load
        going[trip.vehicle] = trip.survival
        assert not closed or shapely.LineString(whole_track(trip)).distance(closed) > 1e-6, "a closed road is driven"
    counted = expected if plan.settings.get("cover_losses", True) else loaded
    for site in plan.sites:
        assert math.isclose(site.expected, expected[site.id], rel_tol=1e-4), "a delivery does not follow from the loads"
        assert site.status != "met" or counted[site.id] >= site.demand * (1 - 1e-4), "a site is short"
    return plan


def timed(function, *arguments):
    began = time.perf_counter()
    return function(*arguments), time.perf_counter() - began


def command(*words):
    """What a command prints with --json, and its seconds."""
    line = [sys.executable, "-m", "vrpi_geo", *map(str, words), "--json"]
    done, seconds = timed(functools.partial(subprocess.run, line, capture_output=True, encoding="utf-8", check=False))
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout), seconds


@functools.cache
def city(folder, scale):
    """The scenario of 200 sites, and its plan, which is saved in the folder."""
    sites = round(200 * scale)
    if scenarios.PORTO.exists():
        scenario = scenarios.porto(folder, sites)
    else:
        print(f"{scenarios.PORTO.name} is absent, so a synthetic town stands in for Porto.\n")
        scenario = vrpi_geo.generate_scenario(folder, sites=sites, edges=round(100_000 * scale), hazards=300)
    return scenario, rechecked(vrpi_geo.plan(scenario, out=folder))


def loop(plan, periods):
    """Each site's mean delivery under the independent draw, one passage after another in plain Python."""
    draw, total = random.Random(0).random, Counter()
    trips = [
        [(s.site, s.load, [z.probability for z in t.zones if z.before_stop == n]) for n, s in enumerate(t.stops)]
        for t in plan.routes
    ]
    for _ in range(periods):
        for trip in trips:
            for site, load, chances in trip:
                if any(draw() < chance for chance in chances):
                    break
                total[site] += load
    return {site: amount / periods for site, amount in total.items()}


def worst_error(plan, means, periods):
    """How far the means lie from the plan's expected deliveries at the most, in standard errors."""
    variance = Counter()
    for stop in (stop for trip in plan.routes for stop in trip.stops):
        variance[stop.site] += stop.load**2 * stop.reach * (1 - stop.reach) / periods
    return max(abs(means.get(s.id, 0) - s.expected) / (math.sqrt(variance[s.id]) + 1e-6) for s in plan.sites)


def simulate(scratch, scale):
    _, plan = city(scratch / "city", scale)
    found, seconds = command("simulate", scratch / "city", "--periods", PERIODS)
    ours = worst_error(plan, {site["id"]: site["mean"] for site in found["sites"]}, PERIODS)
    means, looping = timed(loop, plan, LOOP_PERIODS)
    rows = [
        f"`simulate`, the whole command | Three draws, every figure | {PERIODS:,} | {seconds:.1f} | {ours:.1f}",
        f"A Python loop | One draw, means only | {LOOP_PERIODS:,} | {looping:.1f} | "
        f"{worst_error(plan, means, LOOP_PERIODS):.1f}",
    ]
    title = f"Simulating {len(plan.sites)} sites and {len(plan.routes)} trucks (target: under 5 s)"
    print_table(title, "Method | Work | Periods | Seconds | Worst mean, standard errors off", rows)


def sweeps(scratch, scale):
    demo = scratch / "demo"
    scenario, limit = vrpi_geo.copy_demo(demo), [] if scale == 1 else ["--time-limit", 5 * scale]
    vrpi_geo.plan(scenario, time_limit=1)
    _, one = command("plan", scenario, "--no-compare", *limit)
    rechecked(vrpi_geo.load_plan(demo))

    def row(name, source, describe):
        found, seconds = command(name, source, *limit)
        assert not any("failed" in warning for warning in found["warnings"]), found["warnings"]
        runs, again = len(list((demo / name / "runs").iterdir())), command(name, source, *limit)[1]
        return f"`{name}` | {describe(found)} | {runs} | {seconds:.1f} | {runs * one:.0f} | {again:.1f}"

    def plans(found):
        return f"{len([rechecked(vrpi_geo.load_plan(demo / 'frontier' / p['folder'])) for p in found['points']])} plans"

    def entries(found):
        return f"{len(found['zones'])} zones, {len(found['roads'])} stretches"

    print_table(
        f"Sweeps of the demo (target: under 60 s each; one `plan` takes {one:.1f} s)",
        "Command | Result | Runs | Seconds | As many `plan` commands, s | Again with the runs saved, s",
        (row(*case) for case in (("frontier", scenario, plans), ("critical", demo, entries))),
    )


def restart(scratch, scale):
    scenario, earlier = city(scratch / "city", scale)
    roads = [road for road in vrpi_geo.critical(earlier, top=0).roads if not road.sites and road.km > 0.05]
    stops = {trip.vehicle: {stop.site for stop in trip.stops} for trip in earlier.routes}

    def rows(rank):
        road = roads[min(rank, len(roads)) - 1]
        closed, file = shapely.Point(road.position), scratch / f"closure-{rank}.geojson"
        file.write_text(shapely.to_geojson(closed), encoding="utf-8")
        closure = {"file": file, "probability": 1, "radius": 2}
        prepared = prepare(vrpi_geo.Scenario(scenario, risk=[closure], suggest_safer=False))
        cold, seconds = timed(prepared.plan)
        brief = prepared.with_settings(time_limit=seconds / 7)  # so that a fifth also covers recording
        for way, (plan, taken) in {
            "Cold": (cold, seconds),
            "`start_from`, briefly": timed(brief.starting_from(earlier).plan),
            "Cold, as briefly": timed(brief.plan),
        }.items():
            same = sum({stop.site for stop in trip.stops} in stops.values() for trip in rechecked(plan, closed).routes)
            yield (
                f"{rank}: {road.name} | {way} | {taken:.1f} | {sum(site.status == 'met' for site in plan.sites)} | "
                f"{plan.value:,.1f} | {100 * (plan.value / cold.value - 1):+.2f} | {same} of {len(plan.routes)}"
            )

    print_table(
        f"After one road closes, {len(earlier.sites)} sites, paths aside (target: within 1 % in a fifth of the time)",
        "Closed stretch, by rank | Solve | Seconds | Sites met | Cost | Over cold, % | Trucks with the same stops",
        (row for rank in CLOSED_RANKS for row in rows(rank)),
    )


def main():
    parts = {"simulate": simulate, "sweeps": sweeps, "restart": restart}
    arguments = read_arguments(__doc__, parts, scale="shrinks the city's sites and the sweeps' runs")
    with tempfile.TemporaryDirectory() as scratch:
        os.environ["VRPI_GEO_CACHE"] = str(Path(scratch, "cache"))
        for part in arguments.parts:
            parts[part](Path(scratch), arguments.scale)


if __name__ == "__main__":
    main()
