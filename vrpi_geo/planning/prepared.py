"""A scenario with its files read, from which any number of plans can be made."""

import threading
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from vrpi_geo.planning.plan import Plan
from vrpi_geo.planning.profiles import LegRules, Profiles, find_profiles
from vrpi_geo.planning.road_problem import RoadProblem, road_problem
from vrpi_geo.planning.solving import make_plan
from vrpi_geo.planning.watching import OnImprovement
from vrpi_geo.record.plan import PlanRecord
from vrpi_geo.reduction.road_graph import Terrain
from vrpi_geo.risk.road_risk import RoadRisk
from vrpi_geo.settings.scenario import Settings


@dataclass(frozen=True, eq=False)
class Prepared:
    """It can be pickled, and touches no file, so it can be planned in another process or on another machine."""

    settings: Settings
    terrain: Terrain
    provenance: dict[str, Any]
    """The ``settings``, ``inputs`` and ``in_memory`` that its plans record."""
    earlier: PlanRecord | None = None
    """A plan to start from."""
    profiles: Profiles | None = None
    """The legs, where those of this terrain and these settings have been found already."""

    @cached_property
    def problem(self) -> RoadProblem:
        return road_problem(self.profiles or find_profiles(self.terrain, self.settings), self.settings)

    def plan(
        self,
        on_improvement: OnImprovement | None = None,
        cancel: threading.Event | None = None,
        *,
        for_drivers: bool = False,
    ) -> Plan:
        """Find the legs, solve and record. Nothing is written. ``for_drivers`` adds the directions."""
        problem, settings = self.problem, self.settings
        return make_plan(problem, settings, self.earlier, self.provenance, on_improvement, cancel, for_drivers)

    def with_settings(self, **changes: float | str | bool | None) -> "Prepared":
        """The same terrain with other plain settings that act after it: ``loss_cost``, the fleet's, the solver's."""
        recorded = {**self.provenance, "settings": {**self.provenance["settings"], **changes}}
        settings = self.settings.model_copy(update=changes)
        same_legs = self.profiles and self.profiles.rules == LegRules.of(settings, self.terrain.places)
        return replace(self, settings=settings, provenance=recorded, profiles=self.profiles if same_legs else None)

    def with_risk(self, risk: RoadRisk) -> "Prepared":
        """The same places under other risk on the same network, such as ``terrain.risk.with_closed(edges)``."""
        return replace(self, terrain=replace(self.terrain, risk=risk), profiles=None)

    def starting_from(self, earlier: PlanRecord | None) -> "Prepared":
        """The same scenario, solved by repairing this plan; afresh for None."""
        return replace(self, earlier=earlier)
