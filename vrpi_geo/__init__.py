"""Relief routes on real roads where a truck may not get through.

The names in ``__all__`` are the public API. Each is imported when it is first used, so that the command line answers
at once.
"""

import importlib
from typing import TYPE_CHECKING, Any

from vrpi_geo.errors import InputError, NoPlanError, VrpiError
from vrpi_geo.version import __version__

if TYPE_CHECKING:
    from vrpi_geo.analysis.critical import critical
    from vrpi_geo.analysis.frontier import frontier
    from vrpi_geo.analysis.simulation import simulate
    from vrpi_geo.planning.demo import copy_demo
    from vrpi_geo.planning.matrices import generate_instance, solve_matrix
    from vrpi_geo.planning.plan import Plan
    from vrpi_geo.planning.saved import load_plan
    from vrpi_geo.planning.scenario import Scenario, plan
    from vrpi_geo.planning.town import generate_scenario
    from vrpi_geo.planning.watching import Improvement

__all__ = [
    "Improvement",
    "InputError",
    "NoPlanError",
    "Plan",
    "Scenario",
    "VrpiError",
    "__version__",
    "copy_demo",
    "critical",
    "frontier",
    "generate_instance",
    "generate_scenario",
    "load_plan",
    "plan",
    "simulate",
    "solve_matrix",
]

_HOMES = {
    "Improvement": "planning.watching",
    "Plan": "planning.plan",
    "Scenario": "planning.scenario",
    "copy_demo": "planning.demo",
    "critical": "analysis.critical",
    "frontier": "analysis.frontier",
    "generate_instance": "planning.matrices",
    "generate_scenario": "planning.town",
    "load_plan": "planning.saved",
    "plan": "planning.scenario",
    "simulate": "analysis.simulation",
    "solve_matrix": "planning.matrices",
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        if name not in _HOMES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(importlib.import_module(f"{__name__}.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
