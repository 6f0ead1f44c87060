"""The tables that a warehouse loads from. No row is a total of others, so any column can be filtered and summed."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Literal

from vrpi_geo.record.plan import Site
from vrpi_geo.report.chances import completed
from vrpi_geo.report.findings import label
from vrpi_geo.report.papers.days import Day, Dispatch, Round
from vrpi_geo.report.papers.language import marked
from vrpi_geo.report.papers.loads import Good, Load

Cell = str | float | None

_STATUSES = {"met": marked("Sent its demand"), "short": marked("Short"), "unreachable": marked("Set aside")}
_CAUSES = {
    ("supply",): marked("There is not enough stock."),
    ("trucks", "volume", "split", "min_load"): marked("No truck is free that can take it."),
    ("time", "shift", "hours", "closing"): marked("There is not enough time."),
    ("risk", "reliability", "service"): marked("The way is too dangerous."),
    ("cut off", "no way back"): marked("No open road leads there and back."),
    ("inside a closed",): marked("It lies in a closed area."),
    ("too far from a road",): marked("It is too far from a road."),
    ("no position",): marked("It has no coordinates."),
    ("cost", "priority"): marked("Its priority is too low for the cost."),
}
"""By the words with which a site's reason begins. The reason itself is recorded in English only."""


@dataclass(frozen=True)
class Column:
    heading: str
    kind: Literal["text", "number", "chance", "time"] = "text"
    decimals: int = 0


@dataclass(frozen=True)
class Table:
    name: str
    columns: list[Column]
    rows: list[list[Cell]] = field(default_factory=list)
    groups: set[int] = field(default_factory=set)
    """The rows with which a new trip or truck begins."""

    def start_group(self) -> None:
        self.groups.add(len(self.rows))


def tables(dispatch: Dispatch) -> list[Table]:
    return [_loading(dispatch), _trips(dispatch), _depots(dispatch), _timetable(dispatch), _sites(dispatch)]


def _rounds(dispatch: Dispatch) -> Iterator[tuple[Day, Round]]:
    return ((day, trip) for day in dispatch.days for trip in day.rounds)


def _whose(dispatch: Dispatch) -> list[Column]:
    return [Column(dispatch.language.say("Truck")), Column(dispatch.language.say("Trip"), "number")]


def _heading(dispatch: Dispatch, good: Good) -> str:
    say = dispatch.language.say
    return f"{good.entry.name or say('Load')} ({good.entry.unit or say('units')})"


def _load_columns(dispatch: Dispatch) -> list[Column]:
    """Each good, then the weight where that says more, and the volume where goods have one."""
    say, unit = dispatch.language.say, f" ({dispatch.weight_unit})" if dispatch.weight_unit else ""
    columns = [Column(_heading(dispatch, good), "number", good.decimals) for good in dispatch.goods]
    if dispatch.plan.goods:
        whole = all(good.decimals == 0 and good.entry.weight.is_integer() for good in dispatch.goods)
        columns.append(Column(say("Weight") + unit, "number", 0 if whole else 2))
    return columns + [Column(say("Volume (m³)"), "number", 2)] * _has_volume(dispatch)


def _load_cells(dispatch: Dispatch, load: Load) -> list[Cell]:
    weight, volume = round(dispatch.weight(load), 9), round(dispatch.volume(load), 9)
    return [*load, *[weight] * bool(dispatch.plan.goods), *[volume] * _has_volume(dispatch)]


def _has_volume(dispatch: Dispatch) -> bool:
    return any(good.entry.volume for good in dispatch.goods)


def _loading(dispatch: Dispatch) -> Table:
    """The last stop's load goes in first, so that the first stop's is at the door."""
    say = dispatch.language.say
    columns = [*_whose(dispatch), Column(say("Depot")), Column(say("Departure"), "time")]
    columns += [Column(say("Loading order"), "number"), Column(say("Stop"), "number"), Column(say("Site"))]
    table = Table(say("Loading"), [*columns, *_load_columns(dispatch), Column(say("Note"))])
    for day, trip in _rounds(dispatch):
        table.start_group()
        for order, call in enumerate(reversed(trip.calls), 1):
            note = say("Backup load, in case another truck does not arrive.") if call.stop.backup else None
            where: list[Cell] = [label(trip.depot), trip.departure, order, call.number, label(call.place)]
            table.rows.append([day.name, trip.number, *where, *_load_cells(dispatch, call.load), note])
    return table


def _trips(dispatch: Dispatch) -> Table:
    say, loads = dispatch.language.say, _load_columns(dispatch)
    columns = [*_whose(dispatch), Column(say("Depot")), Column(say("Departure"), "time"), Column(say("Return"), "time")]
    columns += [Column(say("Stops"), "number"), Column(say("Distance (km)"), "number", 1), *loads]
    decimals = 0 if all((trip.capacity or 0.0).is_integer() for trip in dispatch.plan.routes) else 2
    columns += [Column(say("Capacity"), "number", decimals)]
    columns += [Column(say("Capacity (m³)"), "number", 2)] * _has_volume(dispatch)
    table = Table(
        say("Trips"), [*columns, Column(say("Chance of being stopped"), "chance"), Column(say("Driver's file"))]
    )
    for day, trip in _rounds(dispatch):
        if trip.number == 1:
            table.start_group()
        km = None if trip.trip.km is None else round(trip.trip.km, 1)
        row: list[Cell] = [day.name, trip.number, label(trip.depot), trip.departure, trip.home, len(trip.calls), km]
        row += [*_load_cells(dispatch, trip.load), trip.trip.capacity, *[trip.trip.volume] * _has_volume(dispatch)]
        table.rows.append([*row, _chance(trip.risk), f"{day.stem}.html"])
    return table


def _depots(dispatch: Dispatch) -> Table:
    say, plan, decimals = dispatch.language.say, dispatch.plan, max(good.decimals for good in dispatch.goods)
    columns = [
        Column(say("Depot")),
        Column(say("Goods")),
        Column(say("Unit")),
        Column(say("To issue"), "number", decimals),
    ]
    columns += [
        Column(say("Planned, before rounding"), "number", decimals + 2),
        Column(say("Stock"), "number", decimals),
    ]
    table = Table(say("Depots"), columns)
    depots = dict.fromkeys([*(depot.id for depot in plan.depots), *(trip.depot for trip in plan.routes)])
    for depot in depots:
        table.start_group()
        trips = [trip for _, trip in _rounds(dispatch) if trip.depot.id == depot]
        for good, units in zip(dispatch.goods, dispatch.total([trip.load for trip in trips]), strict=True):
            planned = round(sum(good.planned(call.stop) for trip in trips for call in trip.calls), decimals + 2)
            limits = good.stock(plan, depot), good.entry.supply if len(depots) == 1 else None
            stock = min((limit for limit in limits if limit is not None), default=None)
            names = good.entry.name or say("Load"), good.entry.unit or say("units")
            table.rows.append([label(dispatch.places[depot]), *names, units, planned, stock])
    return table


def _timetable(dispatch: Dispatch) -> Table:
    say = dispatch.language.say
    times = (Column(heading, "time") for heading in (say("Arrival"), say("Start unloading"), say("Departure")))
    columns = [*_whose(dispatch), Column(say("Stop"), "number"), Column(say("Place")), *times, Column(say("Contact"))]
    table = Table(say("Timetable"), columns)
    for day, trip in _rounds(dispatch):
        table.start_group()
        table.rows.append([day.name, trip.number, None, label(trip.depot), None, None, trip.departure, None])
        for call in trip.calls:
            times_there, contact = (call.arrival, call.start, call.end), call.site.contact if call.site else None
            table.rows.append([day.name, trip.number, call.number, label(call.place), *times_there, contact])
        table.rows.append([day.name, trip.number, None, label(trip.depot), trip.home, None, None, None])
    return table


def _sites(dispatch: Dispatch) -> Table:
    say, plan = dispatch.language.say, completed(dispatch.plan)
    columns = [Column(say("Code")), Column(say("Site")), Column(say("Status"))]
    columns += [
        Column(say("Chance of getting its whole demand"), "chance"),
        Column(say("Chance of getting nothing"), "chance"),
    ]
    for good in dispatch.goods:
        parts = say("Demand"), say("To issue"), say("Not sent"), say("Expected to arrive")
        columns += [Column(f"{part}: {_heading(dispatch, good)}", "number", good.decimals) for part in parts]
    is_english = dispatch.language.locale.language == "en"
    columns += [Column(say("Why"))] + [Column(say("Details, in English"))] * (not is_english)
    table = Table(say("Sites"), [*columns, Column(say("Hand-over point"))])
    loads = defaultdict(list)
    for call in (call for _, trip in _rounds(dispatch) for call in trip.calls):
        loads[call.place.id].append(call.load)
    for site in sorted(plan.sites, key=lambda site: ("unreachable", "short", "met").index(site.status)):
        row: list[Cell] = [site.id, label(site), say(_STATUSES[site.status])]
        row += [_chance(site.chance), _chance(site.chance_of_nothing)] if site.demand else [None, None]
        for good, sent in zip(dispatch.goods, dispatch.total(loads[site.id]), strict=True):
            figures = good.demand(site), sent, max(0.0, good.demand(site) - sent), good.expected(site)
            row += [round(figure, good.decimals) for figure in figures]
        reason = site.reason or ""
        cause = next((say(words) for starts, words in _CAUSES.items() if reason.startswith(starts)), None)
        table.rows.append([*row, *[cause] * (not is_english), reason, _hand_over(site)])
    return table


def _hand_over(site: Site) -> str | None:
    if site.hand_over is None:
        return None
    lon, lat = site.hand_over.position
    return f"{lat:.5f}, {lon:.5f} {site.hand_over.road}".strip()


def _chance(share: float | None) -> float | None:
    """To a tenth of a percent, and 0 or 1 only where it is."""
    if share is None:
        return None
    return min(max(round(share, 3), 0.001), 0.999) if 1e-9 < share < 1 - 1e-9 else round(share)
