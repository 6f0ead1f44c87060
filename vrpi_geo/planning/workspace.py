"""A scenario that is being edited, and planned again after each edit."""

import threading
from collections.abc import Hashable
from os import PathLike
from typing import Any

from vrpi_geo.memo import Memo
from vrpi_geo.planning.plan import Plan
from vrpi_geo.planning.prepared import Prepared
from vrpi_geo.planning.profiles import road_rules
from vrpi_geo.planning.scenario import Scenario, prepare
from vrpi_geo.planning.watching import OnImprovement
from vrpi_geo.record.plan import PlanRecord
from vrpi_geo.reduction.terrain import put_on_roads
from vrpi_geo.risk.picking import Road, RoadPicker


class Workspace:
    """Keeps a scenario's roads, snapped places, hazard layers and paths in memory.

    Every call reads the scenario and its files again, and redoes only the stages that a change touches. The result is
    that of a new ``Scenario``. Keywords are scenario keys that win over the file. Any thread may call it.
    """

    def __init__(self, scenario: str | PathLike[str]) -> None:
        self._path, self._memo = scenario, Memo()
        self._refreshed: set[Hashable] = set()

    def scenario(self, **settings: Any) -> Scenario:
        """The scenario as it is saved now. Its stages are worked out when they are asked for."""
        scenario = Scenario(self._path, **settings)
        scenario._memo = self._memo
        if "refresh_roads" not in settings:  # The key in the file asks for one download, not for one after each edit.
            scenario._refreshed = self._refreshed
        return scenario

    def prepared(self, whole: bool = False, **settings: Any) -> Prepared:
        """The scenario with its legs found. ``whole`` keeps all roads of a large extract."""
        return prepare(self.scenario(**settings), whole)

    def plan(
        self,
        start_from: PlanRecord | None = None,
        on_improvement: OnImprovement | None = None,
        cancel: threading.Event | None = None,
        for_drivers: bool = True,
        **settings: Any,
    ) -> Plan:
        """Repair ``start_from``, or plan as the scenario says. Nothing is written."""
        prepared = self.prepared(**settings)
        prepared = prepared.starting_from(start_from) if start_from else prepared
        return prepared.plan(on_improvement, cancel, for_drivers=for_drivers)

    def road_at(self, lon: float, lat: float, within: float = 30.0) -> Road | None:
        """The nearest road within so many metres of a point, or None.

        It ends at a depot or a site as at a junction, so closing it leaves that place its way in from the other side.
        """
        scenario = self.scenario()
        network, settings, stops = scenario.roads, scenario.settings, []
        if scenario._has_sites:
            terrain = put_on_roads(network, scenario.places, settings.max_snap, road_rules(settings), self._memo)
            network, stops = terrain.risk.network, terrain.node.tolist()
        return self._memo.get("picker", network, lambda: RoadPicker(network), room=1).at(lon, lat, within, stops)
