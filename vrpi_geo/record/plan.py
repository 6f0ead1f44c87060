"""The keys of ``plan.json``.

A load is a weight in the units of capacity, durations are minutes, clock times are minutes after midnight, and places
are in degrees.
"""

from collections.abc import Iterable
from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from vrpi_geo.record.base import Chance, Record
from vrpi_geo.record.directions import Directions, RoadLines
from vrpi_geo.version import __version__

NEWEST_VERSION = 2


class Section(Record):
    """A stretch of a route along which the road's name and the reach stay much the same."""

    road: str
    km: float
    reach: Chance
    """The chance of getting to the section's end, counted from the start of the truck's first trip."""
    path: list[tuple[float, float]]
    """Longitude and latitude."""


class Passage(Record):
    """One entry into a zone."""

    zone: str
    probability: Chance
    before_stop: int = Field(ge=0)
    """The index of the next stop; the number of stops on the way home."""
    depth: Chance | None = None
    """The zone's highest probability where the truck drives this time; null on a matrix."""


class Stop(Record):
    site: str
    load: float = Field(ge=0)
    """The weight of all that is loaded for this stop."""
    reach: Chance
    """The chance that the truck gets here. It includes the truck's earlier trips and their ways home."""
    arrival: float | None = None
    """Minutes after leaving the depot."""
    way: list[Section] = []
    """The roads from the stop before."""
    start: float | None = None
    """The clock time at which unloading starts, after any waiting for the site to open."""
    loads: dict[str, Annotated[float, Field(ge=0)]] = {}
    """The units of each good; empty where the plan names no goods."""
    service_time: float | None = None
    """The minutes that unloading takes."""
    backup: bool = False
    """Whether this load is a spare one, sent in case another does not arrive."""


class Trip(Record):
    """One route: one trip of one truck. The trips of a truck share its ``vehicle``, and are listed in their order."""

    vehicle: str
    depot: str
    travel_cost: float
    stops: list[Stop]
    vehicle_type: str = ""
    capacity: float | None = None
    km: float | None = None
    duration: float | None = None
    survival: Chance | None = None
    """The chance that the truck gets all the way round and home, its earlier trips included."""
    way_home: list[Section] = []
    zones: list[Passage] = []
    trip: int = Field(default=1, ge=1)
    """Which of its truck's trips this is, from 1."""
    departure: float | None = None
    """The clock time at which it leaves the depot."""
    risk: Chance | None = None
    """The chance of being stopped on this trip, once it has started. The way home is included."""
    volume: float | None = None
    """The cubic metres that the truck can carry, where that is limited."""
    directions: list[Directions] = []
    """One for each stop, and then one for the way home. Empty where none were worked out."""


class Place(Record):
    id: str
    name: str = ""
    position: tuple[float, float] | None = None
    """Longitude and latitude, or a matrix instance's own coordinates."""


class Depot(Place):
    supply: float | None = None
    """The weight of its own stock, where that is limited."""
    supplies: dict[str, float] = {}
    """Its own stock of each good whose stock is limited, in units."""


class GoodEntry(Record):
    name: str
    unit: str = ""
    weight: float = Field(default=1.0, gt=0)
    """Of one unit, in the units of capacity."""
    volume: float = 0.0
    """Of one unit, in cubic metres."""
    whole_units: bool = False
    supply: float | None = None
    """The units at all depots together, where that is limited."""


class Delivery(Record):
    """What one site needs and gets of one good, in the good's units."""

    demand: float
    expected: float
    loaded: float
    safety_stock: float = 0.0


class HandOver(Record):
    """The nearest point to a site that a truck can reach, and return from, within ``max_risk``."""

    position: tuple[float, float]
    """Longitude and latitude."""
    road: str = ""
    km: float
    """In a straight line from there to the site."""
    risk: Chance
    """The chance that a truck is stopped on a trip to this point and back."""


class Site(Place):
    demand: float
    expected: float
    status: Literal["met", "short", "unreachable"]
    reason: str | None = None
    safety_stock: float = 0.0
    best_reach: float | None = None
    snap: float | None = None
    """Metres from the road."""
    goods: dict[str, Delivery] = {}
    """For each good; empty where the plan names no goods. ``demand`` and ``expected`` above are then weights."""
    opens: float | None = None
    closes: float | None = None
    """The clock times between which unloading may start."""
    contact: str = ""
    chance: Chance | None = None
    """Of receiving the whole demand in one period. Null in a plan that release 1.0.0 saved."""
    chance_of_nothing: Chance | None = None
    service_level: Chance | None = None
    """The ``chance`` that was asked for."""
    hand_over: HandOver | None = None
    """Where boats or porters can take the load over, for a site that ``max_risk`` sets aside."""


class ZoneEntry(Place):
    layer: str
    probability: Chance
    per_km: bool = False
    draw: Literal["shared", "independent", "lasting"] = "shared"
    """Whether one draw holds for all trucks in a period, for one passage, or for all trucks in all periods."""


class LayerEntry(Record):
    name: str
    km: float
    """The length of road that the layer touches."""
    closed_km: float = 0.0
    closed_roads: list[str] = []


class InputFile(Record):
    path: str
    """Relative to the plan's own folder, with forward slashes."""
    sha256: str


class Comparison(Record):
    """The plan of a router that avoids closed roads and ignores all other risk, under the real risk."""

    travel_cost: float
    expected_delivered: float
    trucks_stopped: float
    routes: list[Trip]


class Alternative(Record):
    """A safer plan for the same scenario, from a short solve."""

    settings: dict[str, float | bool]
    """The keys that give it, such as ``max_risk``."""
    options: str
    """The same as options of the command line."""
    trucks: int
    trucks_stopped: float
    loaded: float
    expected_delivered: float
    travel_cost: float
    left_out: list[str] = []
    """The ids of the sites that it sets aside and the plan itself does not."""
    sure_sites: int | None = None
    """How many sites get their whole demand with the chance of their service level, or else with at least 95 %."""
    highest_risk: float | None = None
    """The chance of being stopped of the truck that is most at risk."""


class PlanRecord(Record):
    format: Literal["vrpi-geo-plan"] = "vrpi-geo-plan"
    version: Literal[1, 2] = 1
    """2 where a reader of version 1 would misread the plan, as it would one with several trips or with goods."""
    name: str = ""
    description: str = ""
    """The scenario's own words, shown on the map."""
    objective: Literal["cost", "fulfillment", "fair", "service"]
    method: str = ""
    status: Literal["optimal", "feasible"]
    value: float
    bound: float | None
    unit: Literal["minutes", "km"] | None = None
    """Of travel cost; null for a matrix instance."""
    travel_cost: float
    expected_delivered: float
    trucks_stopped: float = 0.0
    """The expected number in one period, the way home included."""
    routes: list[Trip]
    sites: list[Site]
    depots: list[Depot] = []
    zones: list[ZoneEntry] = []
    """The zones that routes pass."""
    layers: list[LayerEntry] = []
    warnings: list[str] = []
    risk_blind: Comparison | None = None
    changes: list[str] = []
    """How it differs from the plan that it started from."""
    attribution: str = ""
    product_version: str = __version__
    settings: dict[str, Any] = {}
    inputs: list[InputFile] = []
    in_memory: list[str] = []
    """The settings that were given as Python objects, and so cannot be read again."""
    goods: list[GoodEntry] = []
    """Empty where the scenario names no goods."""
    load_unit: str = ""
    """The name of the unit of every ``load``, ``demand`` and ``capacity``, where it is known."""
    clock_times: bool = False
    """Whether a shift or opening hours fix the time of day. If not, clock times count from the first departure."""
    safer: Alternative | None = None
    """Given where the plan loses more than a fifth of its trucks or its cargo, and a safer one was found."""
    surroundings: list[RoadLines] = []
    """The roads near the routes, for the drivers' maps."""

    @model_validator(mode="after")
    def _routes_are_consistent(self) -> Self:
        places = {place.id for place in self.sites} | {trip.depot for trip in self.routes}
        for trip in self.routes:
            if unknown := [stop.site for stop in trip.stops if stop.site not in places]:
                raise ValueError(f"vehicle {trip.vehicle!r} stops at {unknown[0]!r}, which is not among the sites")
            if any(passage.before_stop > len(trip.stops) for passage in trip.zones):
                raise ValueError(f"vehicle {trip.vehicle!r} passes a zone before a stop that it does not have")
            stops = len(trip.stops)
            if len(trip.directions) not in (0, stops + 1) or not all(leg.fits(stops) for leg in trip.directions):
                raise ValueError(f"vehicle {trip.vehicle!r} has directions for stops that it does not have")
            named = {name for stop in trip.stops for name in stop.loads} - {good.name for good in self.goods}
            if named:
                raise ValueError(f"vehicle {trip.vehicle!r} carries {min(named)!r}, which is not among the goods")
        return self


def by_vehicle(trips: Iterable[Trip]) -> dict[str, list[Trip]]:
    """Each truck's trips, in the order in which it drives them."""
    days: dict[str, list[Trip]] = {}
    for trip in trips:
        days.setdefault(trip.vehicle, []).append(trip)
    return {vehicle: sorted(day, key=lambda trip: trip.trip) for vehicle, day in days.items()}
