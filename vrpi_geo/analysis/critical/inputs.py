"""From a plan back to the roads, hazards and settings that it was made from."""

from pathlib import Path
from typing import Any

from vrpi_geo.analysis.critical.result import FILES
from vrpi_geo.errors import InputError
from vrpi_geo.planning.configure import configure
from vrpi_geo.planning.plan import Plan
from vrpi_geo.planning.prepared import Prepared
from vrpi_geo.planning.saved import settings_of
from vrpi_geo.planning.scenario import Scenario, prepare
from vrpi_geo.report.publishing import check_writable
from vrpi_geo.report.tiles import tile_source
from vrpi_geo.settings.scenario import RUN_ONLY


def reopened(plan: Plan, options: dict[str, Any]) -> Prepared:
    """The plan's scenario on all of its roads, since a way round a lost one may lie far off."""
    if plan.unit is None:
        raise InputError(
            "This is the plan of a matrix instance, which has no roads or hazard areas to rank. "
            "For the arcs on which its sites depend, run: vrpi-geo simulate"
        )
    configure(None, options)
    if foreign := sorted(options.keys() - RUN_ONLY):
        raise InputError(
            f"critical judges a plan as it was made, so {', '.join(foreign)} cannot be set here. Plan again with that."
        )
    if options.get("method") in ("exact", "thesis"):
        raise InputError(f"critical repairs a plan, which the method {options['method']} cannot. Use auto or grasp.")
    replaced = {"time_limit": None, "iterations": None} if options.keys() & {"time_limit", "iterations"} else {}
    given = {**plan.settings, "start_from": None, **replaced, **options}
    terrain = plan._terrain
    if terrain is None or terrain.risk.network.cropped:
        if not plan.inputs and not plan.in_memory:
            raise InputError("The plan does not say which files it was made from. Plan again.")
        settings_of(plan)
    settings = configure(None, given)
    tile_source(settings.tiles)
    if settings.out:
        check_writable(Path(settings.out), FILES)
    if terrain is None or terrain.risk.network.cropped:
        return prepare(Scenario(**given), whole=True)
    return Prepared(settings, terrain, {"settings": {}})
