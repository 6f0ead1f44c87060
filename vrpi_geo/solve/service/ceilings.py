"""The highest chance that the ways from the depots allow a site."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from vrpi_geo.arrays import Bools
from vrpi_geo.model import Instance
from vrpi_geo.model.service import gates_along


@dataclass(frozen=True)
class Ceiling:
    """It counts the ways of the trucks that may serve the site, and no limit on time or risk."""

    alone: float
    """For one load."""
    together: float
    """For any number of loads. Each shared zone that all ways pass can stop them all."""
    zones: tuple[int, ...]
    """The zones that all ways pass, shared or not, the riskiest first."""

    @classmethod
    def of(cls, instance: Instance, site: int) -> "Ceiling":
        starts = {
            (kind.depot, kind.profile)
            for kind, may in zip(instance.fleet, instance.may_serve[:, site], strict=True)
            if may
        }
        legs, passages = instance.legs, instance.legs.passages
        ways = [leg for depot, profile in starts for leg in legs.between(depot, site, profile)]
        gates = [gates_along(legs, [leg], truck=leg)[0] for leg in ways]
        alone = max((math.prod(1 - threshold for threshold in way.values()) for way in gates), default=0.0)
        if passages is None or not ways:
            return cls(alone, 1.0 if ways else 0.0, ())
        risks = [{zone: probability for zone, probability, _ in passages.of(leg)} for leg in ways]
        common = {zone: min(way.get(zone, 0.0) for way in risks) for zone in risks[0]}
        zones = sorted((zone for zone, risk in common.items() if risk), key=lambda zone: -common[zone])
        together = math.prod(1 - min(way.get(zone, 0.0) for way in gates) for zone in zones)
        return cls(alone, together, tuple(zones))


def reached_without(instance: Instance, zone: int, types: Iterable[int]) -> Bools:
    """Marks the nodes that these types can get to without a risk in a zone, by way of other sites too."""
    legs, found = instance.legs, np.zeros(len(instance.ids), np.bool_)
    rows = np.flatnonzero(legs.passages.zone == zone) if legs.passages else np.zeros(0, np.int64)
    through = np.unique(np.searchsorted(legs.passages.start, rows, "right") - 1) if legs.passages else rows
    ways = np.diff(legs.start)
    np.subtract.at(ways, np.searchsorted(legs.start, through, "right") - 1, 1)
    joined = ways.reshape(-1, legs.size, legs.size) > 0
    for depot, profile in {(instance.fleet[kind].depot, instance.fleet[kind].profile) for kind in types}:
        new = reached = np.arange(legs.size) == depot
        while (new := joined[profile, new].any(axis=0) & ~reached).any():
            reached = reached | new
        found |= reached
    return found
