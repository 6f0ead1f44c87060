"""Legs on roads as a plan for a service level needs them: with their zones, and with ways round those."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from vrpi_geo.model import Instance
from vrpi_geo.model.passages import Passages
from vrpi_geo.planning.profiles import Profiles
from vrpi_geo.planning.service_ways import Request, Zones, riskiest_first, seek_ways
from vrpi_geo.progress import step
from vrpi_geo.reduction.detours import Detours
from vrpi_geo.reduction.passages import ZonePassage, leg_passages
from vrpi_geo.reduction.road_graph import Reduction
from vrpi_geo.reduction.tracing import LegKey

_EDGES_SEARCHED, _LEAST_SEARCHES = 30_000_000, 100
"""The searches for ways round are limited to the first number divided by the network's edges, or else the second."""


def with_ways_round(profiles: Profiles, instance: Instance) -> Profiles:
    """The profiles with the passages of every leg, and with legs that avoid zones. ``instance`` has all places."""
    if profiles.reductions[0].legs.passages is not None:
        return profiles
    with step("Finding ways that do not share a hazard"):
        return replace(profiles, reductions=tuple(_widened(each, instance) for each in profiles.reductions))


def _widened(reduction: Reduction, instance: Instance) -> Reduction:
    known: dict[LegKey, list[ZonePassage]] = {}
    reduction = _with_passages(reduction, known)
    if reduction.legs.passages is None or not len(reduction.legs.passages.only_shared().zone):
        return reduction
    detours = Detours(replace(reduction, legs=replace(reduction.legs, passages=None)))

    def find(requests: Sequence[Request]) -> list[list[Zones]]:
        widened, tags = detours.add_legs(requests)
        keys = [
            [(origin, destination, tag) for tag in own]
            for (origin, destination, _), own in zip(requests, tags, strict=True)
        ]
        _look_up(widened, [key for own in keys for key in own], known)
        return [[_shared_zones(known[key]) for key in own] for own in keys]

    edges = len(reduction.terrain.risk.network.tail)
    seek_ways(instance, reduction.legs, find, max(_EDGES_SEARCHED // edges, _LEAST_SEARCHES))
    return _with_passages(detours.reduction, known)


def _shared_zones(passages: Sequence[ZonePassage]) -> Zones:
    return riskiest_first([(each.zone, each.probability) for each in passages if each.draw != "independent"])


def _look_up(reduction: Reduction, keys: Sequence[LegKey], known: dict[LegKey, list[ZonePassage]]) -> None:
    new = [key for key in keys if key not in known]
    known.update(zip(new, leg_passages(reduction, new), strict=True))


def _with_passages(reduction: Reduction, known: dict[LegKey, list[ZonePassage]]) -> Reduction:
    legs, risk = reduction.legs, reduction.terrain.risk
    risky = np.flatnonzero(legs.survival < 1)
    keys: list[LegKey] = list(zip(*(column[risky].tolist() for column in (*legs.ends(), legs.tag)), strict=True))
    _look_up(reduction, keys, known)
    paid = [[passage[:3] for passage in known[key] if passage.probability > 0] for key in keys]
    counts = np.zeros(len(legs.cost), np.int64)
    counts[risky] = [len(own) for own in paid]
    zones, probability, depth = np.array([row for own in paid for row in own]).reshape(-1, 3).T
    zone = zones.astype(np.int64)
    per_km = np.array([each.per_km for each in risk.zones], np.bool_)
    passages = Passages(
        start=np.append(0, np.cumsum(counts)),
        zone=zone,
        probability=probability,
        depth=np.where(per_km[zone], 1.0, np.where(depth > 0, depth, probability)),
        names=tuple(each.name for each in risk.zones),
        shared=np.array([risk.layers[each.layer].draw != "independent" for each in risk.zones], np.bool_),
    )
    return replace(reduction, legs=replace(legs, passages=passages))
