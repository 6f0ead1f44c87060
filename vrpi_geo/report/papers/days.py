"""Each truck's day, with the names, times and loads that all papers share."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from vrpi_geo.record.plan import Place, PlanRecord, Site, Stop, Trip, by_vehicle
from vrpi_geo.report.findings import label, places_by_id
from vrpi_geo.report.papers.language import Language, quoted
from vrpi_geo.report.papers.loads import Load, goods_of, issued, weight_unit

_NO_BREAK = "\u00a0"


def file_stems(trips: Sequence[Trip]) -> dict[str, str]:
    """The name of each truck's files: by its own number where all are numbered, else by its place in the plan."""
    vehicles = list(by_vehicle(trips))
    numbered = all(re.fullmatch("[1-9][0-9]{0,5}", vehicle) for vehicle in vehicles)
    return {vehicle: f"truck-{vehicle if numbered else place}" for place, vehicle in enumerate(vehicles, 1)}


@dataclass(frozen=True)
class Call:
    """A stop. Its times are minutes after midnight, or after the first departure where the plan has no clock."""

    number: int
    stop: Stop
    place: Place
    load: Load
    arrival: float | None

    @property
    def site(self) -> Site | None:
        return self.place if isinstance(self.place, Site) else None

    @property
    def start(self) -> float | None:
        return self.arrival if self.stop.start is None else self.stop.start

    @property
    def end(self) -> float | None:
        return None if self.start is None or self.stop.service_time is None else self.start + self.stop.service_time


@dataclass(frozen=True)
class Round:
    """A trip from the depot and back."""

    number: int
    trip: Trip
    depot: Place
    calls: list[Call]
    load: Load

    @property
    def departure(self) -> float:
        return self.trip.departure or 0.0

    @property
    def home(self) -> float | None:
        return None if self.trip.duration is None else self.departure + self.trip.duration

    @property
    def risk(self) -> float | None:
        """The chance of being stopped. Release 1.0.0 recorded only the chance of getting home."""
        trip = self.trip
        return 1 - trip.survival if trip.risk is None and trip.survival is not None else trip.risk


@dataclass(frozen=True)
class Day:
    """What one truck does."""

    name: str
    kind: str
    """Empty where the name already says it."""
    stem: str
    rounds: list[Round]


class Dispatch:
    """A plan as it is handed out, in one language. By default that is the one in its settings."""

    def __init__(self, plan: PlanRecord, language: Language | None = None) -> None:
        self.plan, self.language = plan, language or Language.of(plan.settings)
        self.goods, self.places, self.weight_unit = goods_of(plan), places_by_id(plan), weight_unit(plan)
        self.title = quoted(plan.name) if plan.name else self.language.say("Relief plan")

    @cached_property
    def days(self) -> list[Day]:
        routes = self.plan.routes
        loads = {id(trip): own for trip, own in zip(routes, issued(self.plan, self.goods), strict=True)}
        stems = file_stems(routes)
        return [
            Day(
                name=self.language.say("Truck {number}", number=vehicle) if vehicle.isdecimal() else quoted(vehicle),
                kind="" if trips[0].vehicle_type in vehicle else quoted(trips[0].vehicle_type),
                stem=stems[vehicle],
                rounds=[self._round(number, trip, loads[id(trip)]) for number, trip in enumerate(trips, 1)],
            )
            for vehicle, trips in by_vehicle(routes).items()
        ]

    def _round(self, number: int, trip: Trip, loads: list[Load]) -> Round:
        calls = []
        for index, (stop, load) in enumerate(zip(trip.stops, loads, strict=True), 1):
            arrival = None if stop.arrival is None else (trip.departure or 0.0) + stop.arrival
            calls.append(Call(index, stop, self.places[stop.site], load, arrival))
        return Round(number, trip, self.places[trip.depot], calls, self.total(loads))

    def total(self, loads: Sequence[Load]) -> Load:
        return [round(sum(load[number] for load in loads), good.decimals) for number, good in enumerate(self.goods)]

    def weight(self, load: Load) -> float:
        return sum(units * good.entry.weight for units, good in zip(load, self.goods, strict=True))

    def volume(self, load: Load) -> float:
        return sum(units * good.entry.volume for units, good in zip(load, self.goods, strict=True))

    def items(self, load: Load) -> list[tuple[str, str]]:
        """The name and the quantity of each good in a load. The name is empty where the plan names no goods."""
        present = [(units, good) for units, good in zip(load, self.goods, strict=True) if units or len(load) == 1]
        return [
            (good.entry.name and quoted(good.entry.name), self.language.quantity(units, good.entry.unit, good.decimals))
            for units, good in present
        ]

    def cargo(self, load: Load) -> str:
        """A load in one phrase."""
        return (
            " · ".join(f"{name}\u00a0{quantity.replace(' ', _NO_BREAK)}".strip() for name, quantity in self.items(load))
            or "0"
        )

    def time(self, minutes: float | None) -> str:
        """A clock time, or the time since the first departure where the plan has no clock."""
        if minutes is None:
            return ""
        return self.language.clock(minutes) if self.plan.clock_times else self.language.duration(minutes)


def name_of(place: Place) -> str:
    return quoted(label(place))
