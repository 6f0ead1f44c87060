"""The keys of ``simulation.json``. Amounts are weights, in the units of the plan's ``load``."""

from typing import Literal

from vrpi_geo.analysis.results import Result
from vrpi_geo.analysis.simulation.intervals import Interval
from vrpi_geo.record.base import Record


class Figures(Record):
    """What one site can expect under one way of drawing."""

    mean: float
    mean_interval: Interval
    chance_of_nothing: float
    chance_of_nothing_interval: Interval
    chance_of_running_out: float
    """Of any good, within the horizon."""
    chance_of_running_out_interval: Interval
    opening_stock: float
    """It holds the goods in the proportions of the demand."""
    opening_stock_interval: Interval
    chance: float
    """Of receiving the whole demand in one period."""
    chance_interval: Interval
    chance_of_a_delivery: float
    """Of at least one load within the horizon."""
    chance_of_a_delivery_interval: Interval
    chance_of_running_out_by_bad_luck: float
    """Of running out within the horizon, if the site uses no more in a period than the plan sends it."""
    chance_of_running_out_by_bad_luck_interval: Interval


class Stopped(Record):
    """Trucks stopped in one period, the ways home included. A truck counts once, however many trips it misses."""

    mean: float
    mean_interval: Interval
    chance_of_any: float
    chance_of_any_interval: Interval
    distribution: list[float]
    """The share of periods with none stopped, with one, and so on."""


class Dependence(Record):
    """A zone that every load for a site has to pass."""

    zone: str
    name: str
    probability: float
    """The chance that it stops all of them at once, under the shared draw."""


class Action(Record):
    """The one action that would raise a site's chance of its whole demand the most."""

    kind: Literal["send_more", "send_first", "send_backup", "secure_road", "hand_over", "gain_access"]
    words: str
    chance_after: float | None = None
    """The site's chance once it is done. Null where the plan alone cannot tell."""


class SiteOutlook(Figures):
    """A site's figures under the independent draw, with those under the two others."""

    id: str
    name: str
    demand: float
    expected: float
    trucks: int
    shared: Figures
    depends_on: list[Dependence]
    by_layer: Figures
    """With each zone drawn as the ``draw`` of its layer says. The plan's own chances are those of this draw."""
    planned_chance: float
    """The plan's ``chance`` of the whole demand, which is worked out and not sampled."""
    planned_shortage: float
    """What the site lacks in each period even if every truck arrives."""
    action: Action | None
    """Null for a site that is sure enough of its demand."""


class FleetOutlook(Stopped):
    shared: Stopped
    by_layer: Stopped


class SimulationRecord(Result):
    format: str = "vrpi-geo-simulation"
    periods: int
    horizon: int
    level: float
    stock: float
    seed: int
    trucks_stopped: FleetOutlook
    sites: list[SiteOutlook]
    load_unit: str = ""
