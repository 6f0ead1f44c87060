"""Zones: the connected areas of one layer that touch a road."""

from collections import Counter

import numpy as np

from vrpi_geo.arrays import Ints
from vrpi_geo.risk.axis import run_starts
from vrpi_geo.risk.dips import fill_dips
from vrpi_geo.risk.road_risk import Zone
from vrpi_geo.risk.rules import Profile
from vrpi_geo.risk.streets import Streets
from vrpi_geo.roads.components import components


def number_zones(profile: Profile, streets: Streets, gap: float) -> Ints:
    """The zone of each piece from 0, or -1.

    Pieces are in one zone if they touch, lie in one patch of the layer, or are areas less than ``gap`` metres apart
    along a street.
    """
    pieces, affected = profile.pieces, profile.affected
    if profile.area.any():
        affected = affected | (fill_dips(pieces, np.sign(profile.area), streets.streets, gap) > 0)
    new = run_starts(affected)
    new[pieces.offsets[:-1]] = True
    run = np.cumsum(new & affected) - 1
    runs, nodes = int(run[-1]) + 1, len(streets.network.node_xy)
    ends = np.flatnonzero(affected[pieces.at_end])
    patched = np.flatnonzero(affected & (profile.patch >= 0) & (new | run_starts(profile.patch)))
    part = components(
        runs + nodes + int(profile.patch.max()) + 1,
        np.concatenate([run[pieces.at_end[ends]], run[patched]]),
        runs + np.concatenate([streets.node[ends], nodes + profile.patch[patched]]),
    )
    return np.where(profile.affected, part[run], -1)


def describe_zones(
    profile: Profile, zone: Ints, layer: int, layer_name: str, patch_names: dict[int, str]
) -> list[Zone]:
    """Each zone by its worst piece of road, the longest such."""
    pieces, probability, inside = profile.pieces, profile.probability, np.flatnonzero(zone >= 0)
    top = np.zeros(zone.max() + 1)
    np.maximum.at(top, zone[inside], probability[inside])
    worst = inside[probability[inside] == top[zone[inside]]]
    worst = worst[np.lexsort((-pieces.sizes[worst], profile.patch[worst] < 0, zone[worst]))]
    worst = worst[run_starts(zone[worst])]
    middles = pieces.axis.xy_at(pieces.starts[worst] + pieces.sizes[worst] / 2)
    lonlat = pieces.axis.network.frame.to_lonlat(middles).tolist()
    per_km = (profile.level[worst] == 0) & ~profile.closed[worst]
    names = _unique([patch_names.get(patch, "") for patch in profile.patch[worst].tolist()], layer_name)
    return [
        Zone(layer, name, lon, lat, highest, rate)
        for name, (lon, lat), highest, rate in zip(names, lonlat, top.tolist(), per_km.tolist(), strict=True)
    ]


def _unique(names: list[str], fallback: str) -> list[str]:
    """Number the zones that have no name or share one."""
    uses, seen, result = Counter(names), Counter[str](), []
    for name in names:
        seen[name] += 1
        result.append(name if name and uses[name] == 1 else f"{name or fallback} {seen[name]}")
    return result
