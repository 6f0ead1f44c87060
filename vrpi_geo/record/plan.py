"""The keys of ``plan.json``. Loads are in the units of demand, durations in minutes, places in degrees."""

from typing import Annotated, Any, Literal, Self

from pydantic import BaseModel, ConfigDict, Field, model_validator

from vrpi_geo.version import __version__

Chance = Annotated[float, Field(ge=0, le=1)]


class Record(BaseModel):
    model_config = ConfigDict(frozen=True, allow_inf_nan=False, use_attribute_docstrings=True)


class Section(Record):
    """A stretch of a route along which the road's name and the reach stay much the same."""

    road: str
    km: float
    reach: Chance
    """The chance of getting from the depot to the section's end."""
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
    reach: Chance
    arrival: float | None = None
    """Minutes after leaving the depot."""
    way: list[Section] = []
    """The roads from the stop before."""


class Trip(Record):
    """One route: one trip of one truck."""

    vehicle: str
    depot: str
    travel_cost: float
    stops: list[Stop]
    vehicle_type: str = ""
    capacity: float | None = None
    km: float | None = None
    duration: float | None = None
    survival: Chance | None = None
    """The chance of getting all the way round and home."""
    way_home: list[Section] = []
    zones: list[Passage] = []


class Place(Record):
    id: str
    name: str = ""
    position: tuple[float, float] | None = None
    """Longitude and latitude, or a matrix instance's own coordinates."""


class Depot(Place):
    supply: float | None = None


class Site(Place):
    demand: float
    expected: float
    status: Literal["met", "short", "unreachable"]
    reason: str | None = None
    safety_stock: float = 0.0
    best_reach: float | None = None
    snap: float | None = None
    """Metres from the road."""


class ZoneEntry(Place):
    layer: str
    probability: Chance
    per_km: bool = False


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


class PlanRecord(Record):
    format: Literal["vrpi-geo-plan"] = "vrpi-geo-plan"
    version: Literal[1] = 1
    name: str = ""
    description: str = ""
    """The scenario's own words, shown on the map."""
    objective: Literal["cost", "fulfillment", "fair"]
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

    @model_validator(mode="after")
    def _routes_are_consistent(self) -> Self:
        places = {place.id for place in self.sites} | {trip.depot for trip in self.routes}
        for trip in self.routes:
            if unknown := [stop.site for stop in trip.stops if stop.site not in places]:
                raise ValueError(f"vehicle {trip.vehicle!r} stops at {unknown[0]!r}, which is not among the sites")
            if any(passage.before_stop > len(trip.stops) for passage in trip.zones):
                raise ValueError(f"vehicle {trip.vehicle!r} passes a zone before a stop that it does not have")
        return self
