"""A trip as lines to read: the directions for each leg, and what to do if the road is blocked."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import groupby

from vrpi_geo.frame import EARTH
from vrpi_geo.record.directions import Detour, Fallback, Hazard, Step
from vrpi_geo.record.plan import Place, Section
from vrpi_geo.report import tracks
from vrpi_geo.report.papers import wording
from vrpi_geo.report.papers.days import Dispatch, Round, name_of
from vrpi_geo.report.papers.language import quoted

_WORTH_WALKING = 30.0
"""The driver is told where a site lies if it is more metres than this from the road."""


@dataclass(frozen=True)
class Line:
    """One line of directions."""

    km: float | None
    kind: str
    """A turn, or ``hazard``, ``closure``, ``arrive`` or ``join``."""
    words: str
    sign: str = ""
    """What is written in its symbol."""
    then: str = ""
    """How far to drive after it."""


@dataclass(frozen=True)
class Blockage:
    """Serious hazards that have one fallback. Its letter marks them in the directions, on the map and in the GPX."""

    letter: str
    leg: int
    fallback: Fallback
    hazards: list[Hazard] = field(default_factory=list)


def blockages(trip: Round) -> list[Blockage]:
    found: list[Blockage] = []
    for leg, told in enumerate(trip.trip.directions):
        for fallback in told.fallbacks:
            last = found[-1] if found and found[-1].leg == leg else None
            if not last or last.fallback != fallback.model_copy(update={"hazard": last.fallback.hazard}):
                laps, letter = divmod(len(found), 26)
                found.append(Blockage(chr(ord("A") + letter) + (str(laps + 1) if laps else ""), leg, fallback))
            found[-1].hazards.append(told.hazards[fallback.hazard])
    return found


class Itinerary:
    """The words for one trip."""

    def __init__(self, dispatch: Dispatch, trip: Round) -> None:
        self.dispatch, self.trip, self.language = dispatch, trip, dispatch.language
        self.blockages = blockages(trip)

    def destination(self, leg: int) -> str:
        """Where a leg leads, as a part of a sentence."""
        if leg == len(self.trip.calls):
            return self.language.say("the depot ({name})", name=name_of(self.trip.depot))
        return self.language.say("stop {number} ({name})", number=leg + 1, name=name_of(self.trip.calls[leg].place))

    def legs(self) -> Iterator[tuple[Place, list[Line]]]:
        """The place to which each leg leads, with its lines."""
        trip, km = self.trip.trip, 0.0
        places = [*(call.place for call in self.trip.calls), self.trip.depot]
        for leg, (place, way) in enumerate(zip(places, tracks.ways(trip), strict=True)):
            end = km + sum(section.km for section in way)
            lines = self._directed(leg, end) if trip.directions else self._outlined(leg, way, km, end)
            yield place, [*lines, self._arrival(leg, place, way, end)]
            km = end

    def _directed(self, leg: int, end: float) -> list[Line]:
        told, language = self.trip.trip.directions[leg], self.language
        letters = {id(hazard): one.letter for one in self.blockages for hazard in one.hazards}
        hazards = [self._hazard(hazard, letters.get(id(hazard), "")) for hazard in told.hazards]
        closures = [Line(one.km, "closure", wording.closure_words(language, one)) for one in told.closures]
        return _in_order([*self._steps(told.steps, end), *hazards, *closures])

    def _outlined(self, leg: int, way: Sequence[Section], km: float, end: float) -> list[Line]:
        """A record without directions still has the roads' names and lines, and the zones of each leg."""
        steps: list[Step] = []
        for road, run in groupby(way, lambda section: section.road):
            sections = list(run)
            if len(line := tracks.track(sections)) > 1:
                bearing = round(EARTH.inv(*line[0], *line[-1])[0]) % 360
                steps.append(Step(km=km, turn="continue" if steps else "depart", road=road, bearing=bearing))
            km += sum(section.km for section in sections)
        layers = {zone.id: zone.layer for zone in self.dispatch.plan.zones}
        lines = []
        for passage in (passage for passage in self.trip.trip.zones if passage.before_stop == leg):
            words = self.language.say("{hazard} on this way.", hazard=quoted(layers.get(passage.zone, passage.zone)))
            chance = wording.stopped(self.language, passage.probability) if passage.probability else ""
            lines.append(Line(None, "hazard", f"{words} {chance}".strip(), "!"))
        return [*lines, *self._steps(steps, end)]

    def _steps(self, steps: Sequence[Step], end: float, on_detour: bool = False) -> Iterator[Line]:
        for number, step in enumerate(steps):
            km = (steps[number + 1].km if number + 1 < len(steps) else end) - step.km
            words = wording.instruction(
                self.language, step, steps[number - 1].road if number else "", on_detour and not number
            )
            then = self.language.say("Drive {distance}.", distance=self.language.distance(km)) if km > 0.001 else ""
            kind = step.then if step.turn == "depart" and step.then else step.turn
            yield Line(step.km, kind, words, str(step.exit or ""), then)

    def _hazard(self, hazard: Hazard, letter: str = "") -> Line:
        then = self.language.say("If it is blocked, see {letter}.", letter=letter) if letter else ""
        return Line(hazard.km, "hazard", wording.hazard_words(self.language, hazard), letter or "!", then)

    def _arrival(self, leg: int, place: Place, way: Sequence[Section], km: float) -> Line:
        say, line = self.language.say, tracks.track(way)
        words = say("Arrive at {place}.", place=self.destination(leg))
        if not len(line):
            words = say("Stay here for {place}.", place=self.destination(leg))
        elif place.position:
            bearing, _, metres = EARTH.inv(line[-1, 0], line[-1, 1], *place.position)
            if metres > _WORTH_WALKING:
                where = {"distance": self.language.distance(metres / 1000)}
                where["direction"] = wording.compass(self.language, bearing)
                words += " " + say("It lies {distance} from the road, to the {direction}.", **where)
        return Line(km, "arrive", words, str(leg + 1) if leg < len(self.trip.calls) else "")

    def advice(self, blockage: Blockage) -> list[str]:
        """What to do, in a few sentences. The steps of the detour follow them."""
        language, say, fallback = self.language, self.language.say, blockage.fallback
        detour, place, km = fallback.detour, self.destination(blockage.leg), language.number(fallback.km, 1, True)
        if fallback.retreat:
            start = say("The hazard lies all round. Drive back along your own route to km {km}.", km=km)
        elif not fallback.at_junction:
            start = say("There is no junction between it and the place that you left at km {km}.", km=km)
        elif fallback.roads:
            roads = " / ".join(map(quoted, fallback.roads[:3]))
            start = say("The last junction before it is at km {km} ({roads}).", km=km, roads=roads)
        else:
            start = say("The last junction before it is at km {km}.", km=km)
        if detour and detour.to_stop == blockage.leg:
            if detour.extra_minutes >= 0.5:
                extra = say("It takes {time} longer.", time=language.duration(max(1, detour.extra_minutes)))
            else:
                extra = say("It takes no extra time.")
            return [start, f"{self._way(detour)} {extra}", *self._other_hazards(detour)]
        words = [say("Turn back. The map shows no usable way to {place} that avoids this hazard.", place=place)]
        if fallback.servable:
            stops = language.listing(str(stop + 1) for stop in fallback.servable)
            words.append(say("Stops that can still be served: {stops}.", stops=stops))
        elif blockage.leg < len(self.trip.calls):
            words.append(say("No other stop of this trip can be served."))
        if detour is None:
            return [*words, start, say("Go back to a safe place and call the dispatcher.")]
        return [*words, start, self._way(detour), *self._other_hazards(detour)]

    def _way(self, detour: Detour) -> str:
        where = {"place": self.destination(detour.to_stop), "distance": self.language.distance(detour.km)}
        if not detour.steps:
            return self.language.say("There you are at {place}.", **where)
        return self.language.say("From there, this way leads to {place} in {distance}.", **where)

    def _other_hazards(self, detour: Detour) -> list[str]:
        if detour.risk < 0.005:
            return []
        return [self.language.say("This way has other hazards."), wording.stopped(self.language, detour.risk)]

    def detour(self, detour: Detour) -> list[Line]:
        """Its own steps, up to the planned route."""
        if not detour.steps:
            return []
        end = detour.km if detour.joins_after is None else detour.joins_after
        lines = _in_order([*self._steps(detour.steps, end, on_detour=True), *map(self._hazard, detour.hazards)])
        if detour.joins_at is None:
            words = self.language.say("Arrive at {place}.", place=self.destination(detour.to_stop))
            return [
                *lines,
                Line(end, "arrive", words, str(detour.to_stop + 1) * (detour.to_stop < len(self.trip.calls))),
            ]
        where = {"km": self.language.number(detour.joins_at, 1, True), "place": self.destination(detour.to_stop)}
        words = self.language.say(
            "You are now on the planned way to {place}. Follow its directions from km {km}.", **where
        )
        return [*lines, Line(end, "join", words)]


def _in_order(lines: list[Line]) -> list[Line]:
    """By km. A turn stays before a hazard that starts at the same junction."""
    return sorted(lines, key=lambda line: line.km or 0.0)
