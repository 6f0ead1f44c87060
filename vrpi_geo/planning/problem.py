"""What the stages after the reduction need to know, on roads and on a matrix alike."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from vrpi_geo.model import Instance, Vehicle
from vrpi_geo.record.directions import RoadLines
from vrpi_geo.record.plan import Place, Site, Trip, ZoneEntry

if TYPE_CHECKING:
    from vrpi_geo.reduction.road_graph import Terrain


@dataclass(frozen=True, eq=False)
class PlanningProblem(ABC):
    """An instance, and the way back from its routes to the world that it stands for."""

    whole: Instance
    """With every site."""
    instance: Instance
    """What the solver is given: without the sites that are set aside."""
    places: tuple[Place, ...]
    """One for each node of ``whole``."""
    notes: tuple[str, ...]
    set_aside: dict[str, str] = field(default_factory=dict, kw_only=True)
    """Why no truck can serve each of these sites."""

    @abstractmethod
    def trips(self, vehicles: Sequence[Vehicle]) -> list[Trip]:
        """Every trip of the vehicles with its path, travel and risk, each as if it were its truck's only trip.

        Loads, waiting and the truck itself are filled in by ``planning.days``.
        """

    @abstractmethod
    def zones(self, ids: set[str]) -> list[ZoneEntry]:
        """The zones with these ids."""

    @abstractmethod
    def blind(self) -> "PlanningProblem":
        """The problem as a router sees it that knows of closures alone. Its trips are recorded under the real risk."""

    def for_drivers(self) -> "PlanningProblem":
        """The problem whose trips also carry directions. Only a plan that is to be driven needs that work."""
        return self

    def surroundings(self, trips: Sequence[Trip]) -> list[RoadLines]:
        """The roads near trips that carry directions."""
        return []

    def with_max_risk(self, limit: float) -> "PlanningProblem | None":
        """The problem under another ``max_risk``, for a safer alternative. None where none is offered."""
        return None

    @property
    def terrain(self) -> "Terrain | None":
        """The roads, where there are any."""
        return None

    def site_details(self, node: int) -> dict[str, Any]:
        """The keys of a site's record that only this kind of problem knows, for a node of ``whole``."""
        return {}

    def unplaced_sites(self) -> list[Site]:
        """The records of the sites that have no position, and so are in neither instance."""
        return []

    def backdrop(self) -> dict[str, Any]:
        """The keys of the plan's record that describe where it takes place."""
        return {}
