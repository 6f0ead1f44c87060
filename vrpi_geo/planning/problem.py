"""What the stages after the reduction need to know, on roads and on a matrix alike."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from vrpi_geo.model import Instance, Route
from vrpi_geo.planning.pools import Pools
from vrpi_geo.record.plan import Place, Trip, ZoneEntry

if TYPE_CHECKING:
    from vrpi_geo.reduction.road_graph import Terrain


@dataclass(frozen=True, eq=False)
class Problem(ABC):
    """An instance, and the way back from its routes to the world that it stands for."""

    whole: Instance
    """With every site, and with any pools loose."""
    instance: Instance
    """What the solver is given: without the sites that are set aside, and with any pools shared out."""
    places: tuple[Place, ...]
    """One for each node of ``whole``."""
    notes: tuple[str, ...]
    set_aside: dict[str, str] = field(default_factory=dict, kw_only=True)
    """Why no truck can serve each of these sites."""
    pools: Pools | None = field(default=None, kw_only=True)
    """The trucks whose number is a total for several depots."""

    @abstractmethod
    def trips(self, routes: tuple[Route, ...]) -> list[Trip]:
        """The routes as they are recorded, with no vehicle named yet."""

    @abstractmethod
    def zones(self, ids: set[str]) -> list[ZoneEntry]:
        """The zones with these ids."""

    @abstractmethod
    def blind(self) -> "Problem":
        """The problem as a router sees it that knows of closures alone. Its trips are recorded under the real risk."""

    @property
    def terrain(self) -> "Terrain | None":
        """The roads, where there are any."""
        return None

    def snap(self, node: int) -> float | None:
        """Metres from a node of ``whole`` to its road."""
        return None

    def backdrop(self) -> dict[str, Any]:
        """The keys of the plan's record that describe where it takes place."""
        return {}
