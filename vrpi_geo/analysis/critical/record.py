"""The keys of ``critical.json``."""

from typing import Literal

from pydantic import Field, PrivateAttr

from vrpi_geo.analysis.results import Result
from vrpi_geo.record.base import Record
from vrpi_geo.record.plan import PlanRecord
from vrpi_geo.reduction.road_graph import Terrain


class Effect(Record):
    """What is gained by a repair or by clearing a zone, or lost with a stretch, in one period.

    Each figure is a change, and is above 0 where the plan with the road is the better one. None is not known.
    """

    basis: Literal["replanned", "estimate"]
    sites: list[str]
    """The ids of the sites that come within reach, or are cut off."""
    delivery: float
    """The expected weight, with each good counted up to what each site wants.

    Under ``service`` it is each site's demand times its chance, which is counted up to the site's level.
    """
    weighted_delivery: float
    """The same, weighted by the priority of the sites and the goods."""
    lowest_share: float | None = None
    """Among the sites that are not set aside."""
    cost: float | None = None
    """Travel, loss cost, the price of the stops and fixed costs."""
    travel_cost: float | None = None
    trucks_stopped: float | None = None
    cargo_lost: float | None = None
    """The weight that is on stopped trucks, on average."""
    trucks_over_limit: int | None = None
    """In an estimate: the trucks whose way round would break a limit on their time or their risk."""
    sites_at_level: int | None = None
    """Under ``service``: the sites that reach their service level."""


class Entry(Effect):
    """A zone or a stretch of road, with its effect."""

    rank: int = 0
    name: str
    kind: str
    """zone or closure; road, bridge, tunnel, ford or ferry."""
    road_names: list[str]
    km: float
    position: tuple[float, float]
    """Longitude and latitude."""
    near: str = ""
    """The name of the depot or site that is nearest to that position."""
    path: list[tuple[float, float]] = Field([], exclude=True)


class RankingRecord(Result):
    format: str = "vrpi-geo-ranking"
    unit: Literal["minutes", "km"]
    objective: str
    zones: list[Entry]
    """Every zone, by what clearing all of it would gain."""
    roads: list[Entry]
    """Every stretch that the plan drives, by what losing it would cost."""
    repairs: list[Entry]
    """Short stretches in hazards, by what making each safe would gain."""
    _plan: PlanRecord = PrivateAttr()
    _terrain: Terrain = PrivateAttr()
    _tiles: str | None = PrivateAttr(None)
