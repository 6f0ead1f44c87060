"""Where trucks can leave the load of a site that is too dangerous to drive to."""

from collections.abc import Iterable

import numpy as np

from vrpi_geo.model import Instance
from vrpi_geo.planning.profiles import Profiles
from vrpi_geo.record.plan import HandOver
from vrpi_geo.reduction.handover import handovers
from vrpi_geo.report.text import distance


def hand_overs(whole: Instance, profiles: Profiles, set_aside: Iterable[int]) -> dict[int, HandOver]:
    """For each of these sites that has no round trip within ``max_risk``, the nearest point that has one."""
    if whole.max_risk >= 1:
        return {}
    starts: dict[int, set[int]] = {}
    for kind in whole.fleet:
        starts.setdefault(kind.profile, set()).add(kind.depot)
    safest_round_trip = np.zeros(len(whole.ids))
    for profile, depots in starts.items():
        survival = whole.legs.best_survival(profile)
        safest_round_trip = np.max([safest_round_trip, *(survival[at] * survival[:, at] for at in depots)], axis=0)
    sites = [site for site in set_aside if safest_round_trip[site] < 1 - whole.max_risk or not safest_round_trip[site]]
    nearest: dict[int, HandOver] = {}
    for profile, depots in starts.items():
        for site, point in handovers(profiles.reductions[profile], sites, whole.max_risk, sorted(depots)).items():
            if site not in nearest or point.metres < 1000 * nearest[site].km:
                position = point.lon, point.lat
                nearest[site] = HandOver(position=position, road=point.road, km=point.metres / 1000, risk=point.risk)
    return nearest


def with_hand_over(reason: str, point: HandOver | None) -> str:
    """A site's reason, followed by its hand-over point where it has one."""
    if point is None:
        return reason
    lon, lat = point.position
    road = f" on {point.road}" if point.road else ""
    return (
        f"{reason.rstrip('.')}. Its hand-over point is {distance(point.km)} away{road}, at {lat:.5f}, {lon:.5f}. "
        "A truck can get there within max_risk, and boats or people on foot could carry the load from there"
    )
