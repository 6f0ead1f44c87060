"""The keys of ``frontier.json``."""

from typing import Literal

from pydantic import PrivateAttr

from vrpi_geo.analysis.results import Result
from vrpi_geo.planning.plan import Plan
from vrpi_geo.record.base import Record


class Point(Record):
    """One plan of a frontier, in figures."""

    folder: str = ""
    cost: float
    """Travel times each truck's ``cost_factor``, the price of stops and the fixed costs, but no price on risk."""
    travel_cost: float
    trucks_stopped: float
    delivered: float
    """The expected weight, with each good counted up to what each site wants."""
    lowest_share: float
    """Among the sites that are not set aside."""
    lowest_reach: float
    trucks: int
    sites_met: int
    loss_cost: float
    objective: str
    status: str
    own: bool
    """Whether it is the plan of the scenario's own settings."""
    max_risk: float | None
    """The limit under which it was planned."""
    riskiest_trip: float
    """The highest chance that one of its trips is stopped."""
    dangerous: bool
    """Whether it loses more than a fifth of its trucks or of its cargo, on average."""
    safest: bool = False
    """Whether it stops the fewest trucks among the plans that are not dangerous."""
    left_out: list[str]
    """The ids of the sites that have a demand and are sent nothing."""
    set_aside: list[str]
    """Those among them that no truck can serve within the limits."""


class FrontierRecord(Result):
    format: str = "vrpi-geo-frontier"
    unit: Literal["minutes", "km"]
    points: list[Point]
    """The cheapest first."""
    _plans: list[Plan] = PrivateAttr([])

    @property
    def plans(self) -> list[Plan]:
        """The full plan of each point."""
        return self._plans
