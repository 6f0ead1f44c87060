"""Telling the user what was left out of a source of roads, and what was not understood."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence

from vrpi_geo.arrays import Ints
from vrpi_geo.roads import access, damage, obstacles, tags
from vrpi_geo.roads.ways import Tags
from vrpi_geo.settings.roads import RoadSettings

_WORTH_A_NOTE = {
    damage.IMPASSABLE: "are tagged as impassable, destroyed or out of use",
    access.OVER_LIMIT: "have a weight or size limit below the truck's",
    tags.NO_VEHICLE_FERRY: 'are ferries that are not tagged as carrying vehicles. To use them, set ferries = "all"',
    tags.UNKNOWN_CLASS: "have a highway value that is not known. To use them, give that value its km/h in speeds",
}


def of_ways(roads: Sequence[tags.Road], counts: Ints) -> tuple[tuple[tuple[str, int], ...], tuple[str, ...]]:
    """How many ways are left out for each reason, and notes on what a user may not expect."""
    found = [(road, count) for road, count in zip(roads, counts.tolist(), strict=True) if count]
    left_out: Counter[str] = Counter()
    for road, count in found:
        if road.left_out:
            left_out[road.left_out] += count
    notes = [
        f"Some roads ({left_out[reason]:,}) are left out because they {text}."
        for reason, text in _WORTH_A_NOTE.items()
        if reason in left_out
    ]
    notes += _doubt_notes("roads", ((*doubt, count) for road, count in found for doubt in road.doubts))
    return tuple(left_out.most_common()), tuple(notes)


def of_nodes(tagsets: Sequence[Tags], settings: RoadSettings) -> Iterator[str]:
    """Notes on the nodes of roads that have these tags."""
    return _doubt_notes(
        "points on roads", ((*doubt, 1) for own in tagsets for doubt in obstacles.doubts(own, settings))
    )


def _doubt_notes(things: str, doubts: Iterable[tuple[str, str, int]]) -> Iterator[str]:
    grouped: dict[str, Counter[str]] = {}
    for doubt, value, count in doubts:
        grouped.setdefault(doubt, Counter())[value] += count
    for doubt, seen in grouped.items():
        examples = ", ".join(repr(value[:60]) for value, _ in seen.most_common(5))
        yield f"Some {things} ({seen.total():,}) {doubt}. Examples: {examples}."
