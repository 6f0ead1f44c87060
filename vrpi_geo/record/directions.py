"""The keys of ``plan.json`` that tell a driver the way. They hold no sentences, so they serve every language.

Each ``km`` counts from the start of its trip, or of its detour. Positions are longitude and latitude.
"""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from vrpi_geo.record.base import Chance, Record

Turn = Literal[
    "depart",
    "continue",
    "straight",
    "keep_left",
    "keep_right",
    "slight_left",
    "slight_right",
    "left",
    "right",
    "sharp_left",
    "sharp_right",
    "turn_round",
    "roundabout",
    "ferry",
]
Side = Literal["left", "right", "ahead", "behind"]
Index = Annotated[int, Field(ge=0)]
UNITS_PER_DEGREE = 100_000


class Step(Record):
    """What the driver does at one point, and the road that follows."""

    km: float
    turn: Turn
    """``continue`` is only a new name for the road. ``straight`` is a choice between roads."""
    road: str = ""
    bearing: int = Field(ge=0, lt=360)
    """Degrees clockwise from north in which the road leads on."""
    exit: int | None = None
    """Of a roundabout, from 1. Null where the way ends on the roundabout."""
    end_of_road: bool = False
    """Whether the road ends at a T-junction here."""
    then: Turn | None = None
    """A second turn that follows at once. ``road`` and ``bearing`` are those after it. After ``depart`` it is the turn
    by which a truck that stands at a junction sets out."""


class Measure(Record):
    """A layer's own value at the worst point of a hazard."""

    name: str
    """``depth`` in metres, ``damage``, ``intensity``, or the name of the layer's field."""
    value: float | str
    at_least: bool = False


class Hazard(Record):
    """One stay in a zone."""

    name: str
    km: float
    length: float = Field(ge=0)
    """In km. It is 0 where only the depot lies in the zone."""
    position: tuple[float, float]
    """Where it starts."""
    probability: Chance
    """The chance of being stopped here. It is 0 where the truck has just come through the same level."""
    measure: Measure | None = None


class Detour(Record):
    """A way from a junction to a stop or the depot."""

    to_stop: Index
    """The index of the stop; the number of stops for the depot."""
    km: float
    extra_minutes: float
    """Beside the planned driving from the same junction to the same place. It may be negative."""
    risk: Chance
    """The chance of being stopped by other hazards."""
    steps: list[Step]
    """Up to the point where it joins the planned route, or else to its end."""
    hazards: list[Hazard] = []
    """Those on the same part."""
    joins_after: float | None = None
    """The km of the detour after which it follows the planned route."""
    joins_at: float | None = None
    """The km of the trip at that point."""
    path: list[tuple[float, float]]


class Fallback(Record):
    """What to do if a serious hazard blocks the road."""

    hazard: Index
    """The index among the hazards of its leg."""
    km: float
    position: tuple[float, float]
    """Of the last junction before the hazard, or of the place where the leg starts if there is none."""
    at_junction: bool = True
    retreat: bool = False
    """Whether the zone lies all round, so that the truck must first drive back through a part that it has passed."""
    roads: list[str] = []
    """The names of the roads that meet there."""
    servable: list[Index] = []
    """Where there is no way round to the next stop: the indices of the later stops that can still be reached."""
    detour: Detour | None = None
    """To the next stop, or else the first of those, or else the depot. It keeps out of the hazard's whole zone."""


class Closure(Record):
    """A closed road near the route."""

    name: str
    """The layer that closes it."""
    km: float
    position: tuple[float, float]
    metres: float
    """From the route."""
    side: Side
    road: str = ""


class Directions(Record):
    """One leg: the way to a stop, or the way home."""

    steps: list[Step] = []
    hazards: list[Hazard] = []
    fallbacks: list[Fallback] = []
    closures: list[Closure] = []

    @model_validator(mode="after")
    def _fallbacks_have_hazards(self) -> Self:
        if any(fallback.hazard >= len(self.hazards) for fallback in self.fallbacks):
            raise ValueError("a fallback names a hazard that its leg does not have")
        return self

    def fits(self, stops: int) -> bool:
        """Whether it names only stops that a trip with this number of stops has."""
        detours = (fallback.detour for fallback in self.fallbacks if fallback.detour)
        servable = (stop for fallback in self.fallbacks for stop in fallback.servable)
        return all(detour.to_stop <= stops for detour in detours) and all(stop < stops for stop in servable)


class RoadLines(Record):
    """Roads near the routes that are drawn alike on the drivers' maps."""

    rank: Literal[0, 1, 2]
    """2 for the largest roads."""
    name: str = ""
    closed: bool = False
    sizes: list[Annotated[int, Field(ge=2)]]
    """The number of points in each line."""
    moves: list[Annotated[int, Field(ge=-720 * UNITS_PER_DEGREE, le=720 * UNITS_PER_DEGREE)]]
    """Longitude and latitude of each point less those of the point before, in 100,000ths of a degree."""

    @model_validator(mode="after")
    def _sizes_match(self) -> Self:
        if 2 * sum(self.sizes) != len(self.moves):
            raise ValueError("sizes does not match the number of moves")
        return self
