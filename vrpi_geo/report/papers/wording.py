"""Turns, hazards and closures in sentences."""

from vrpi_geo.record.directions import Closure, Hazard, Measure, Side, Step, Turn
from vrpi_geo.report.papers.language import Language, marked, quoted

# These are parts of sentences, so they begin with a small letter.
_ACTIONS: dict[Turn, str] = {
    "straight": marked("go straight on"),
    "keep_left": marked("keep left"),
    "keep_right": marked("keep right"),
    "slight_left": marked("turn slightly left"),
    "slight_right": marked("turn slightly right"),
    "left": marked("turn left"),
    "right": marked("turn right"),
    "sharp_left": marked("turn sharply left"),
    "sharp_right": marked("turn sharply right"),
    "turn_round": marked("turn round and drive back"),
    "roundabout": marked("enter the roundabout"),
    "ferry": marked("take the ferry"),
    "continue": marked("continue"),
    "depart": marked("set out"),
}
_COMPASS = (
    *(marked("north"), marked("north-east"), marked("east"), marked("south-east")),
    *(marked("south"), marked("south-west"), marked("west"), marked("north-west")),
)
_SIDES: dict[Side, str] = {
    "left": marked("on your left"),
    "right": marked("on your right"),
    "ahead": marked("straight ahead"),
    "behind": marked("behind you"),
}
_GRADES = (
    *(marked("Damaged"), marked("Highly Damaged"), marked("Moderately Damaged")),
    *(marked("Possibly damaged"), marked("Possibly Affected"), marked("Destroyed"), marked("Not Analysed")),
)
"""The grades of Copernicus. Any other class is the user's own word, and is not translated."""


def compass(language: Language, bearing: float) -> str:
    return language.say(_COMPASS[round(bearing / 45) % 8])


def instruction(language: Language, step: Step, road_before: str = "", on_detour: bool = False) -> str:
    """What to do at a step. ``on_detour`` is for the first step of a detour, where the truck may face either way."""
    say, direction = language.say, compass(language, step.bearing)
    action = say(_ACTIONS[step.turn])
    if step.exit:
        action = say("at the roundabout, take exit {number}", number=step.exit)
    elif on_detour and step.turn == "turn_round":
        action = say("drive back the way you came")
    elif step.turn == "depart" and step.then:
        action = say(_ACTIONS[step.then])
        if on_detour:
            action = say("as seen when driving towards the hazard, {action}", action=action)
    if step.end_of_road:
        action = say("at the end of the road, {action}", action=action)
    if step.then and step.turn != "depart":
        action = say("{action}, then at once {next}", action=action, next=say(_ACTIONS[step.then]))
    road = quoted(step.road)
    if not step.road:
        sentence = say("{action}, heading {direction}.", action=action, direction=direction)
    elif step.turn in ("depart", "turn_round", "ferry"):
        sentence = say("{action} on {road}, heading {direction}.", action=action, road=road, direction=direction)
    elif step.turn == "continue":
        sentence = say("Continue on {road}.", road=road)
    elif step.road == road_before:
        sentence = say("{action} to stay on {road}.", action=action, road=road)
    else:
        sentence = say("{action} onto {road}.", action=action, road=road)
    return sentence[:1].upper() + sentence[1:]


def hazard_words(language: Language, hazard: Hazard) -> str:
    """What a hazard is, how long, how bad, and how likely to stop the truck."""
    say, name = language.say, quoted(hazard.name)
    if hazard.length:
        parts = [say("{hazard} for {distance}.", hazard=name, distance=language.distance(hazard.length))]
    else:
        parts = [say("{hazard} at this place.", hazard=name)]
    if hazard.measure:
        parts.append(_measure(language, hazard.measure))
    if hazard.probability > 1e-9:
        parts.append(stopped(language, hazard.probability))
    return " ".join(parts)


def stopped(language: Language, chance: float) -> str:
    return language.say("Chance of being stopped: {chance}.", chance=language.chance(chance))


def _measure(language: Language, measure: Measure) -> str:
    say = language.say
    if isinstance(measure.value, str):
        value = " / ".join(say(part) if part in _GRADES else quoted(part) for part in measure.value.split(" / "))
        if measure.name == "damage":
            return say("Damage grade: {value}.", value=value)
        return say("{name}: {value}.", name=quoted(measure.name) if measure.name else say("Class"), value=value)
    is_depth = measure.name == "depth"
    value = say("{number} m", number=language.number(measure.value, 2)) if is_depth else language.figure(measure.value)
    if measure.at_least:
        value = say("{value} or more", value=value)
    if is_depth:
        return say("Greatest depth of water: {value}.", value=value)
    if measure.name == "intensity":
        return say("Strongest shaking (MMI): {value}.", value=value)
    if measure.name:
        return say("Highest value of {name}: {value}.", name=quoted(measure.name), value=value)
    return say("Highest value on the hazard map: {value}.", value=value)


def closure_words(language: Language, closure: Closure) -> str:
    """It says that the route stays open, since a sign a few metres away seems to be on it."""
    say, side = language.say, language.say(_SIDES[closure.side])
    cause = quoted(closure.name) + (f", {quoted(closure.road)}" if closure.road else "")
    distance = language.distance(closure.metres / 1000)
    words = say("Closed road {side}, {distance} away ({cause}).", side=side, distance=distance, cause=cause)
    if closure.metres < 1:
        words = say("Closed road {side} ({cause}).", side=side, cause=cause)
    return words + " " + say("Your route does not use it.")
