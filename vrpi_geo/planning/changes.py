"""How a plan differs from the one that it started from, in words."""

import math
from collections.abc import Iterator, Sequence

from vrpi_geo.clock_times import clock_text
from vrpi_geo.planning.days import Day
from vrpi_geo.record.plan import PlanRecord, Site, Stop, Trip, by_vehicle
from vrpi_geo.report.findings import STATUS, label, truck
from vrpi_geo.report.text import amount, listing

_NOTICEABLE_SHARE = 0.005
_NOTICEABLE_AT_A_SITE = 0.05
"""A site gets a line of its own only for a larger change, since the trucks' lines give the loads."""
_NOTICEABLE_MINUTES = 5.0
_MOST_STOPS_COMPARED = 8
"""With more stops in its old and its new day together, a truck's line names the difference and the new day."""
UNCHANGED = "Every truck keeps its stops, loads and roads."
_UNRELATED = "The earlier plan has none of these sites, so nothing of it was kept. Is start_from the right plan?"


def changes(earlier: PlanRecord, trips: Sequence[Trip], sites: Sequence[Site]) -> list[str]:
    """What a dispatcher who has handed out the earlier plan needs to know: a line for each truck and site."""
    names = {site.id: label(site) for site in (*earlier.sites, *sites)}
    old_days, new_days = by_vehicle(earlier.routes), by_vehicle(trips)
    old_sites, new_sites = ({site.id: site for site in listed} for listed in (earlier.sites, sites))
    lines = [_UNRELATED] if old_sites and old_sites.keys().isdisjoint(new_sites) else []
    lines += [
        f"{truck(day[0])} {change}."
        for vehicle, day in (old_days | new_days).items()
        if (change := _truck_change(old_days.get(vehicle, []), new_days.get(vehicle, []), names, earlier.clock_times))
    ]

    def gain(site: str) -> float:
        before, after = (listed[site].expected if site in listed else 0.0 for listed in (old_sites, new_sites))
        return after - before

    lines += [
        f"{'Site ' * names[site].isdecimal()}{names[site]} {change}."
        for site in sorted(old_sites | new_sites, key=gain)
        if (change := _site_change(old_sites.get(site), new_sites.get(site)))
    ]
    return lines or [UNCHANGED]


def _drops(trip: Trip) -> list[Stop]:
    return [stop for stop in trip.stops if stop.load > 0]


def _truck_change(old: Day, new: Day, names: dict[str, str], clock_times: bool) -> str | None:
    before, after = ([[stop.site for stop in _drops(trip)] for trip in day] for day in (old, new))
    was, now = (
        ", then to ".join(" → ".join(names.get(site, site) for site in trip) for trip in day) for day in (before, after)
    )
    if not new:
        return f"stays at the depot (it went to {was})"
    if not old:
        return f"is added, and goes to {now}"
    if before != after and sum(map(len, before + after)) <= _MOST_STOPS_COMPARED:
        return f"goes to {now} (it went to {was})"
    if before != after:
        had, has = ({names.get(site, site) for trip in day for site in trip} for day in (before, after))
        news = {"now also serves": has - had, "no longer serves": had - has}
        parts = [f"{verb} {listing(sorted(sites), len(sites))}" for verb, sites in news.items() if sites]
        return f"{'; it '.join(parts) or 'serves its sites in another order'}. It goes to {now}"
    pairs = list(zip(old, new, strict=True))
    reloaded = [change for pair in pairs for change in _load_changes(*pair, names)]
    moved = [change for pair in pairs if clock_times and (change := _departure_change(*pair))]
    parts = ["takes other roads"] if any(_other_roads(*pair) for pair in pairs) else []
    parts += [f"loads {', '.join(reloaded)}"] if reloaded else []
    parts += [f"leaves {', '.join(moved)}"] if moved else []
    return f"keeps its stops but {' and '.join(parts)}" if parts else None


def _load_changes(old: Trip, new: Trip, names: dict[str, str]) -> Iterator[str]:
    for before, after in zip(_drops(old), _drops(new), strict=True):
        by_good = before.loads and after.loads
        was, now = (stop.loads if by_good else {"": stop.load} for stop in (before, after))
        for good in was | now:
            if _differs(was.get(good, 0.0), now.get(good, 0.0)):
                quantity = f"{amount(now.get(good, 0.0))} {good}".strip()
                yield f"{quantity} for {names[after.site]} (it was {amount(was.get(good, 0.0))})"


def _departure_change(old: Trip, new: Trip) -> str | None:
    if old.departure is None or new.departure is None or abs(new.departure - old.departure) < _NOTICEABLE_MINUTES:
        return None
    return f"at {clock_text(new.departure)} (it was {clock_text(old.departure)})"


def _other_roads(old: Trip, new: Trip) -> bool:
    """Hazards cut roads at other vertices, so lengths are compared and not points."""
    if [stop.site for stop in old.stops] != [stop.site for stop in new.stops]:
        return True
    return not math.isclose(old.km or 0, new.km or 0, abs_tol=0.002)


def _site_change(old: Site | None, new: Site | None) -> str | None:
    if new is None:
        return "has left the list of sites"
    if old is None:
        return f"is a new site, and is {_state(new)}"
    if old.status == new.status and math.isclose(old.expected, new.expected, rel_tol=_NOTICEABLE_AT_A_SITE):
        return None
    verb = "gains" if new.expected > old.expected else "loses"
    figures = f"gets {amount(new.expected)} on average (it was {amount(old.expected)})"
    return f"{verb}: it {figures}" if old.status == new.status else f"is now {_state(new)}, and {figures}"


def _state(site: Site) -> str:
    return STATUS[site.status].lower()


def _differs(before: float, after: float) -> bool:
    return not math.isclose(before, after, rel_tol=_NOTICEABLE_SHARE)
