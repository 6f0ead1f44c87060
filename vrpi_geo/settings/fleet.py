"""Settings for trucks, their working day and their cargo."""

import re
from collections import Counter
from typing import Annotated, Any, Self

from pydantic import BeforeValidator, Field, model_validator

from vrpi_geo.clock_times import clock_text, parse_shift
from vrpi_geo.settings.base import Group
from vrpi_geo.settings.goods import GoodSettings
from vrpi_geo.settings.roads import Speed

MOST_TRIPS_EACH = 100
MOST_GOODS = 32


def _shift_text(value: Any) -> Any:
    """Check a shift. Text is kept as it was typed, and a pair of times becomes text."""
    if value is None:
        return None
    start, end = parse_shift(value)
    return value if isinstance(value, str) else f"{clock_text(start)}-{clock_text(end).removesuffix('+1')}"


def _names(value: Any) -> Any:
    return [name.strip() for name in re.split(r"[+,;|]", value)] if isinstance(value, str) else value


def _speed_table(value: Any) -> Any:
    """``track:15+primary:50``, as it is typed inside ``--fleet``."""
    if not isinstance(value, str):
        return value
    pairs = [pair.partition(":") for pair in _names(value)]
    if not all(colon for _, colon, _ in pairs):
        raise ValueError("write a table such as {track = 15}, or on the command line track:15+primary:50")
    return {name.strip(): speed.strip() for name, _, speed in pairs}


Shift = Annotated[str | None, BeforeValidator(_shift_text)]
Names = Annotated[tuple[str, ...], BeforeValidator(_names), Field(min_length=1)]
Speeds = Annotated[dict[str, Speed], BeforeValidator(_speed_table)]


def same_name(name: str) -> str:
    """The form in which the names of goods and of kinds of truck are compared: case and padding do not count."""
    return " ".join(name.split()).casefold()


class TruckSettings(Group):
    """One ``[[fleet]]`` table. A key that is left out has the scenario's value, where the scenario has that key."""

    name: str | None = Field(None, description="The name of this kind of truck in the plan.")
    vehicles: int | None = Field(
        None, ge=1, le=10**9, description="How many of these trucks there are. Default: as many as are needed."
    )
    capacity: float = Field(gt=0, description="The weight that one of these trucks carries, in the units of demand.")
    depot: str | None = Field(None, description="The id or name of their depot.")
    fixed_cost: float = Field(0.0, ge=0, description="The cost of using one truck for the day, in minutes or km.")
    max_duration: float | None = Field(None, gt=0, description="The most minutes for one trip, the way home included.")
    trips: int | None = Field(None, ge=1, le=MOST_TRIPS_EACH, description="The most trips that each truck makes.")
    reload_time: float | None = Field(None, ge=0, description="Minutes at the depot between two trips.")
    shift: Shift = Field(None, description="Their working hours, such as 07:00-17:00.")
    volume: float | None = Field(None, gt=0, description="The cubic metres that one of these trucks carries.")
    cost_factor: float = Field(1.0, gt=0, le=1e6, description="Their travel costs this many times its minutes or km.")
    goods: Names | None = Field(None, description="The goods that they may carry. Default: all.")
    truck_weight: float | None = Field(
        None, gt=0, le=500, description="Their weight in tonnes. They avoid roads with a lower limit."
    )
    truck_height: float | None = Field(
        None, gt=0, le=10, description="Their height in metres. They avoid roads with a lower limit."
    )
    truck_axle_load: float | None = Field(
        None, gt=0, le=100, description="The tonnes on their heaviest axle. They avoid roads with a lower limit."
    )
    truck_width: float | None = Field(
        None, gt=0, le=10, description="Their width in metres. They avoid roads that are narrower."
    )
    truck_length: float | None = Field(
        None, gt=0, le=100, description="Their length in metres. They avoid roads with a lower limit."
    )
    speeds: Speeds | None = Field(None, description="Their km/h on each class of road. With 0, they avoid that class.")
    surface_speeds: Speeds | None = Field(
        None, description="Their highest km/h on each surface. With 0, they avoid it."
    )
    tracks: bool | None = Field(None, description="Whether they use farm and forest tracks.")
    fords: bool | None = Field(None, description="Whether they use roads through fords.")


class FleetSettings(Group):
    vehicles: int | None = Field(
        None, ge=1, le=10**9, description="How many trucks there are. Default: as many as are needed."
    )
    capacity: float | None = Field(None, gt=0, description="The weight that one truck carries, in the units of demand.")
    volume: float | None = Field(None, gt=0, description="The cubic metres that one truck carries.")
    fleet: tuple[TruckSettings, ...] = Field(
        (), description="A kind of truck, such as name=big,vehicles=2,capacity=9000. It replaces vehicles and capacity."
    )
    trips: int = Field(1, ge=1, le=MOST_TRIPS_EACH, description="The most trips that each truck makes from its depot.")
    reload_time: float = Field(0.0, ge=0, description="Minutes at the depot between two trips.")
    shift: Shift = Field(None, description="The trucks' working hours, such as 07:00-17:00.")
    max_duration: float | None = Field(None, gt=0, description="The most minutes for one trip, the way home included.")
    service_time: float = Field(0.0, ge=0, description="Minutes at each stop. A site's own service_time comes first.")
    goods: tuple[GoodSettings, ...] = Field(
        (), max_length=MOST_GOODS, description="A kind of cargo with its own demand, such as name=tents,weight=55."
    )
    unit: str | None = Field(None, description="The name of the unit of demand, such as kg or kits.")
    supply: float | None = Field(
        None, ge=0, description="The stock: the most that can be loaded, at all depots together."
    )
    whole_units: bool = Field(False, description="Load whole numbers only.")
    split: bool = Field(True, description="Let a site get its demand in several stops.")
    min_load: float = Field(
        0.0, ge=0, description="The smallest load for one stop. A site that needs less in all still gets it."
    )
    stop_cost: float = Field(
        0.0, ge=0, description="A cost for each stop, in minutes or km. It makes small stops rarer."
    )

    @model_validator(mode="after")
    def _refuse_two_fleets(self) -> Self:
        plain = [f"{key} = {value:g}" for key in ("vehicles", "capacity") if (value := getattr(self, key)) is not None]
        if self.fleet and plain:
            raise ValueError(
                f"the trucks are given twice, by {' and '.join(plain)} and by fleet. "
                "Give vehicles and capacity inside each fleet table, or leave the tables out"
            )
        return self

    @model_validator(mode="after")
    def _goods_are_distinct(self) -> Self:
        counts = Counter(same_name(good.name) for good in self.goods)
        if twice := [good.name for good in self.goods if counts[same_name(good.name)] > 1]:
            raise ValueError(f"two goods have the name {twice[0]!r}. Give each good a name of its own")
        return self
