"""Playing a plan under the three draws."""

import math
from os import PathLike
from pathlib import Path

import numpy as np

from vrpi_geo.analysis.results import PlanOrPath, checked, opened
from vrpi_geo.analysis.simulation.actions import Adviser
from vrpi_geo.analysis.simulation.draws import Draw, Point, check_reaches, points_of, zones_drawn
from vrpi_geo.analysis.simulation.needs import needs_of
from vrpi_geo.analysis.simulation.record import Dependence, FleetOutlook, SiteOutlook
from vrpi_geo.analysis.simulation.result import FILES, Simulation
from vrpi_geo.analysis.simulation.tally import Play, play
from vrpi_geo.progress import step
from vrpi_geo.report.chances import completed
from vrpi_geo.report.findings import label, title
from vrpi_geo.report.publishing import check_writable
from vrpi_geo.report.text import count

_DRAWS = "independent", "shared", None
"""None draws each zone as its layer says."""


def simulate(
    plan: PlanOrPath,
    /,
    *,
    periods: int = 100_000,
    horizon: int = 7,
    level: float = 0.05,
    stock: float = 0.0,
    seed: int = 0,
    out: str | PathLike[str] | None = None,
) -> Simulation:
    """Play a plan over many periods, and find the action that would help each site most.

    It is played three times: with every passage independent, with every zone shared by all trucks, and with each
    layer's own ``draw``.

    Args:
        plan: A Plan, a ``plan.json`` or its folder.
        periods: How many periods to play. A period is one run of the whole plan, such as one day.
        horizon: The number of periods within which a site may run out, and for which a lasting zone stays as it is.
        level: The chance of running out that the opening stock may leave.
        stock: What each site starts with, in periods of its demand.
        seed: The same seed gives the same result.
        out: A folder for the files. Without it, nothing is written.

    Returns:
        The figures of each site and of the fleet. Amounts are weights in the units of ``capacity``, and chances are
        from 0 to 1.

    Raises:
        InputError: For a bad option or a damaged plan.

    >>> cost, interdiction = [[0, 9], [9, 0]], [[0, 0.3], [0, 0]]
    >>> made = solve_matrix({"capacity": 10, "demand": [0, 14], "cost": cost, "interdiction": interdiction})
    >>> site = simulate(made).sites[0]
    >>> site.trucks, round(site.chance_of_nothing, 2), round(site.shared.chance_of_nothing, 2)
    (2, 0.09, 0.3)
    """
    asked = checked(Play, periods=periods, horizon=horizon, level=level, stock=stock, seed=seed)
    record = completed(opened(plan))
    if out:
        check_writable(Path(out), FILES)
    check_reaches(record)
    zones = [zones_drawn(record, draw) for draw in _DRAWS]
    points = [points_of(record, drawn) for drawn in zones]
    needs, randoms = needs_of(record, points[0]), np.random.default_rng(asked.seed).spawn(len(_DRAWS))
    # Where all layers have one draw, theirs is one of the other two, and is not played again.
    same_as = [zones.index(drawn) for drawn in zones]
    with step(f"Simulating {count(asked.periods, 'period')}"):
        played = {n: play(needs, Draw.of(points[n], zones[n]), asked, randoms[n]) for n in set(same_as)}
    (alone, together, by_layer), fleets = zip(*(played[n] for n in same_as), strict=True)
    adviser, names = Adviser(record, points[2], zones[2]), {zone.id: label(zone) for zone in zones[1]}
    sites = [
        SiteOutlook(
            **dict(alone[number]),
            **need.site.model_dump(include={"id", "demand", "expected"}),
            name=label(need.site),
            trucks=len({points[0][at].trip.vehicle for at in need.points}),
            shared=together[number],
            depends_on=_in_common([points[1][at] for at in need.points], names),
            by_layer=by_layer[number],
            planned_chance=need.site.chance or 0.0,
            planned_shortage=float(need.planned_shortage @ need.weights),
            action=adviser.best_action(need),
        )
        for number, need in enumerate(needs)
    ]
    enough = math.ceil(20 * asked.horizon / asked.level)
    few = f"Too few periods were simulated to trust the stock figures. Set periods to {enough:,} or more."
    result = Simulation(
        **dict(asked),
        name=title(record),
        trucks_stopped=FleetOutlook(**dict(fleets[0]), shared=fleets[1], by_layer=fleets[2]),
        sites=sites,
        load_unit=record.load_unit,
        warnings=[few] if asked.periods * asked.level < 19 * asked.horizon else [],
    )
    if out:
        result.save(out)
    return result


def _in_common(drops: list[Point], names: dict[str, str]) -> list[Dependence]:
    """The zones that lie before every one of a site's loads, the worst first."""
    passed = [zone for first in drops[:1] for zone in first.gates if isinstance(zone, str)]
    chances = {zone: min(drop.gates.get(zone, 0.0) for drop in drops) for zone in passed}
    return [
        Dependence(zone=zone, name=names[zone], probability=chance)
        for zone, chance in sorted(chances.items(), key=lambda entry: -entry[1])
        if chance > 0
    ]
