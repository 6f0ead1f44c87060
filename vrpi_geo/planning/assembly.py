"""A solution as a whole plan."""

from typing import Any

from vrpi_geo.model import Solution
from vrpi_geo.planning import recording, restart
from vrpi_geo.planning.cautions import plan_warnings
from vrpi_geo.planning.changes import changes
from vrpi_geo.planning.days import named, recorded_days
from vrpi_geo.planning.plan import Plan
from vrpi_geo.planning.problem import PlanningProblem
from vrpi_geo.planning.rules import load_unit
from vrpi_geo.record.plan import Comparison, PlanRecord
from vrpi_geo.settings.scenario import Settings


def assembled(
    problem: PlanningProblem,
    settings: Settings,
    earlier: PlanRecord | None,
    provenance: dict[str, Any],
    solution: Solution,
    blind: Comparison | None = None,
) -> Plan:
    """The plan of a solution. Its trucks keep their names from the ``earlier`` plan, where there is one."""
    days = recorded_days(problem, solution.vehicles)
    if earlier:
        trips = named(restart.with_earlier_names(days, earlier), (trip.vehicle for trip in earlier.routes))
    else:
        trips = named(days)
    all_trips = [*trips, *(blind.routes if blind else ())]
    zones = problem.zones({passage.zone for trip in all_trips for passage in trip.zones})
    sites, goods = recording.site_records(problem, solution, trips, zones), recording.good_records(problem.whole)
    warnings = [*solution.notes, *plan_warnings(problem.instance, sites, trips), *problem.notes]
    # Release 1.0.0 would take a second trip for another truck, and the weight of several goods for one demand.
    # It does not know the objective service.
    misread_by_version_1 = solution.objective == "service" or bool(goods) or any(trip.trip > 1 for trip in all_trips)
    return Plan(
        version=2 if misread_by_version_1 else 1,
        name=settings.name or problem.instance.name,
        description=settings.description or "",
        objective=solution.objective,
        method=solution.method,
        status=solution.status,
        value=solution.value,
        bound=solution.bound,
        sites=sites,
        depots=recording.depot_records(problem),
        goods=goods,
        load_unit=load_unit(settings),
        clock_times=recording.has_clock_times(problem.whole),
        zones=zones,
        surroundings=problem.surroundings(trips),
        warnings=list(dict.fromkeys(warnings)),
        risk_blind=blind,
        changes=changes(earlier, trips, sites) if earlier else [],
        **recording.totals(trips),
        **problem.backdrop(),
        **provenance,
    )._made_from(problem)


def comparison(problem: PlanningProblem, solution: Solution) -> Comparison:
    """The routes and totals of a solution that the plan is compared with."""
    return Comparison(**recording.totals(named(recorded_days(problem, solution.vehicles))))
