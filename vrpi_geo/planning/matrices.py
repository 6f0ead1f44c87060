"""Solving a matrix instance."""

import json
import threading
from collections.abc import Mapping
from os import PathLike
from pathlib import Path
from typing import Any, Literal

from vrpi_geo.errors import InputError
from vrpi_geo.matrix.formats import read_matrix
from vrpi_geo.matrix.generate import THESIS_SITES, random_matrix
from vrpi_geo.planning.configure import configure
from vrpi_geo.planning.destination import check_destination
from vrpi_geo.planning.matrix_problem import matrix_problem
from vrpi_geo.planning.plan import Plan
from vrpi_geo.planning.provenance import provenance
from vrpi_geo.planning.saved import load_plan
from vrpi_geo.planning.solving import make_plan
from vrpi_geo.planning.watching import OnImprovement
from vrpi_geo.settings.scenario import ROAD_ONLY


def solve_matrix(
    instance: str | PathLike[str] | Mapping[str, Any],
    /,
    *,
    on_improvement: OnImprovement | None = None,
    cancel: threading.Event | None = None,
    **settings: Any,
) -> Plan:
    """Solve a problem that is given as a matrix of costs, with no roads.

    Args:
        instance: A JSON, VRPLIB or DIMACS file, or a mapping with the keys of the JSON file. Its costs are in its own
            units, and count as minutes where time is limited.
        on_improvement: Called with an :class:`Improvement` whenever the solver has found a better plan.
        cancel: Set this event, from any thread, to end solving early. The best plan so far is returned.
        **settings: ``rounding``, and the settings of the fleet, safety, the solver and the output. They replace the
            instance's own. Files are written only if ``out`` is set.

    Returns:
        The checked plan.

    Raises:
        InputError: If the instance or a setting cannot be used.
        NoPlanError: If the objective that was asked for has no plan.

    >>> cost, interdiction = [[0, 180], [180, 0]], [[0, 0.04], [0.04, 0]]
    >>> made = solve_matrix({"capacity": 50, "demand": [0, 24], "cost": cost, "interdiction": interdiction})
    >>> made.travel_cost, round(made.routes[0].stops[0].load, 6)
    (360.0, 25.0)
    """
    options = {key: value for key, value in settings.items() if value is not None}
    if foreign := sorted(ROAD_ONLY & options.keys()):
        raise InputError(
            f"{', '.join(foreign)} cannot apply to a matrix instance, which brings its own costs, risks and demands. "
            "Leave that out, or use plan for a scenario on roads."
        )
    earlier = options.pop("start_from") if isinstance(options.get("start_from"), Plan) else None
    file = None if isinstance(instance, Mapping) else Path(instance)
    rounding = configure(None, {"rounding": options.get("rounding")}).rounding
    matrix = read_matrix(instance if isinstance(instance, Mapping) else Path(instance), rounding)
    own: dict[str, Any] = {"objective": matrix.objective, "max_duration": matrix.max_duration}
    if "service_level" in options:
        del own["objective"]
    if not options.get("fleet") and not matrix.fleet:
        own |= {"vehicles": matrix.vehicles, "capacity": matrix.capacity}
    given = configure(None, own | options)
    if given.start_from:
        earlier = load_plan(given.start_from)
    if given.out:
        check_destination(given.out, given, [file] if file else [])
    origin = provenance(given, [] if file else ["instance"], file)
    made = make_plan(matrix_problem(matrix, given), given, earlier, origin, on_improvement, cancel)
    if given.out:
        made.save(given.out)
    return made


def generate_instance(
    *, sites: int = THESIS_SITES, setting: int = 1, objective: Literal["cost", "fulfillment"] = "cost", seed: int = 0
) -> dict[str, Any]:
    """Make a random matrix instance by the recipes in chapter 6 of Xu (2017).

    Args:
        sites: The number of sites, without the depot.
        setting: A row of Table 6.1 of the thesis, from 1 to 12.
        objective: ``cost`` gives enough trucks for the demand, and ``fulfillment`` gives too few.
        seed: The same seed gives the same instance.

    Returns:
        The keys of an instance file, ready for :func:`solve_matrix` or ``json.dump``.

    Raises:
        InputError: If an argument is outside its range.

    >>> len(generate_instance(sites=5, seed=1)["cost"])
    6
    """
    return json.loads(random_matrix(sites, setting=setting, objective=objective, seed=seed).to_json())
