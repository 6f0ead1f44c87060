"""Saying, in figures, why no plan meets all demand."""

import math

import numpy as np

from vrpi_geo.arrays import Floats
from vrpi_geo.clock_times import clock_text
from vrpi_geo.model import Instance
from vrpi_geo.model.features import Feature, features_of
from vrpi_geo.solve import bounds, shortfall
from vrpi_geo.solve.objectives import COST
from vrpi_geo.solve.shortfall.wording import amount, counted, figure, listed, weight

_NAMED_SITES = 3
_REMEDIES = {
    Feature.SUPPLY: "more stock (supply)",
    Feature.MAX_DURATION: "a longer max_duration",
    Feature.SHIFT: "a longer shift",
    Feature.TIME_WINDOWS: "longer opening hours",
    Feature.ACCESS: "fewer limits on which trucks take which sites and goods",
    Feature.NO_SPLIT: "split = true",
    Feature.MIN_LOAD: "a lower min_load",
    Feature.MAX_RISK: "a higher max_risk",
}


def explain_shortage(instance: Instance, proven: bool, method: str, interrupted: bool) -> str:
    """The demand, the most that can arrive, whether that settles it, and what would help."""
    demand, most = float((COST.wanted(instance) @ instance.weights).sum()), bounds.most_deliverable(instance)
    if proven:
        verdict = "No plan can meet all demand (proven)"
    elif interrupted:
        verdict = "No plan that meets all demand was found before the interruption (not proven impossible)"
    else:
        remedy = "the method grasp" if method == "thesis" else "a longer time_limit"
        verdict = f"No plan that meets all demand was found (not proven impossible: {remedy} may find one)"
    blocked = _blocked(instance)
    can = "can arrive" if instance.cover_losses else "can be sent"
    limit = f", and at most {weight(instance, most)} {can}" if most < demand * (1 - 1e-7) else ""
    verb = "is" if len(instance.goods) == 1 and instance.weights[0] == 1 else "weighs"
    sentences = [
        f"{verdict}. "
        f"Demand{'' if blocked else ' at the sites that trucks can get to'} {verb} {weight(instance, demand)}{limit}."
    ]
    sentences += [f"Site {instance.ids[node]}: {why}." for node, why in list(blocked.items())[:_NAMED_SITES]]
    if len(blocked) > _NAMED_SITES:
        sentences.append(f"{counted(len(blocked) - _NAMED_SITES, 'more site')} cannot be served.")
    return " ".join(sentences if blocked else [*sentences, *_lacks(instance, proven, interrupted)])


def _blocked(instance: Instance) -> dict[int, str]:
    """The sites that want something that no truck can bring."""
    wanted = COST.wanted(instance)
    blocked = {node: why for node, why in shortfall.unservable(instance).items() if wanted[node].any()}
    return {node: why for (node, _), why in shortfall.unservable_goods(instance).items()} | blocked


def _lacks(instance: Instance, proven: bool, interrupted: bool) -> list[str]:
    """How far stock, trucks and time fall short of the load that demand needs even by the safest legs."""
    loads = COST.wanted(instance)
    if instance.cover_losses:
        best = {profile: instance.legs.best_survival(profile) for profile in {kind.profile for kind in instance.fleet}}
        reach = np.max([best[kind.profile][kind.depot] for kind in instance.fleet], axis=0)[:, None]
        loads = np.divide(loads, reach, where=reach > 0, out=np.zeros(loads.shape))
    total, lacks = float((loads @ instance.weights).sum()), []
    if total > (COST.wanted(instance) @ instance.weights).sum():
        lacks.append(
            f"Some cargo is lost on the way, so the trucks would have to load at least {weight(instance, total)}."
        )
    stock, trucks = (
        _stock(instance, loads),
        _room(instance, loads) + _single_stops(instance, loads) + _time(instance, loads),
    )
    is_counted = any(pool.count is not None for pool in instance.pools)
    if not stock and not trucks:
        enough = "In total there is enough stock and enough room on the trucks"
        if interrupted and not proven:
            return [*lacks, f"{enough}. Let the solver finish before you change them."]
        helps = ["more vehicles", "more trips"] * is_counted
        helps += [_REMEDIES[feature] for feature in features_of(instance) if feature in _REMEDIES]
        remedies = listed(helps or ["a lower min_reliability"], "or")
        if proven:
            trucks = [f"{enough}, but the routes cannot use all of it. Try {remedies}."]
        else:
            trucks = [f"{enough}, but the routes that were found do not use all of it. You can also try {remedies}."]
    if trucks and is_counted and all(kind.trips == 1 for kind in instance.fleet):
        trucks.append("Each truck makes only one trip. If a truck can go out again, set trips.")
    return lacks + stock + trucks


def _stock(instance: Instance, loads: Floats) -> list[str]:
    lacks = []
    for good, load in zip(instance.goods, loads.sum(axis=0), strict=True):
        if (stock := min(good.supply, float(good.depot_supply.sum()))) < load * (1 - 1e-9):
            lacks.append(
                f"There is a stock of {amount(stock, good)}, and it would take at least {figure(load - stock)} more."
            )
    return lacks


def _room(instance: Instance, loads: Floats) -> list[str]:
    """What all trips carry, by weight, by volume, and of each good that only some trucks may take."""
    fleet, totals = instance.fleet, loads.sum(axis=0)
    capacity = np.array([kind.capacity for kind in fleet])
    measures = [(capacity, totals @ instance.weights, "The fleet carries {}")]
    measures.append(
        (np.array([kind.volume for kind in fleet]), totals @ instance.volumes, "The fleet holds {} cubic metres")
    )
    for good, total, allowed in zip(instance.goods, totals, instance.may_carry.T, strict=True):
        if not allowed.all():
            name = good.name.replace("{", "{{").replace("}", "}}")
            measures.append((capacity * allowed, total * good.weight, f"The trucks for {name} carry a weight of {{}}"))
    lacks = []
    for sizes, load, words in measures:
        daily = [(max(sizes[kind] * fleet[kind].trips for kind in pool.types), pool.count) for pool in instance.pools]
        room = sum(size * (math.inf if count is None else count) for size, count in daily if size and count != 0)
        if room < load * (1 - 1e-9) and sizes.any():
            trips = counted(math.ceil((load - room) / sizes.max() - 1e-9), "more trip")
            short = f"at least {figure(float(load - room))} too little. It would take {trips} of {figure(sizes.max())}"
            lacks.append(f"{words.format(figure(room))}, which is {short}.")
    return lacks


def _single_stops(instance: Instance, loads: Floats) -> list[str]:
    """The sites whose load fits into no single truck, where it may not be split."""
    if instance.split:
        return []
    sizes = np.array([(kind.capacity, kind.volume) for kind in instance.fleet]) * (1 + 1e-9)
    weights, volumes = loads @ instance.weights, loads @ instance.volumes
    fits = (weights <= sizes[:, :1]) & (volumes <= sizes[:, 1:]) & instance.may_serve
    fits &= ~((~instance.may_carry) @ (loads > 0).T)
    large = np.flatnonzero(~fits.any(axis=0) & (weights > 0))
    if not len(large):
        return []
    named = [f"{instance.ids[site]} ({weight(instance, weights[site])})" for site in large[:_NAMED_SITES]]
    named += [counted(len(large) - _NAMED_SITES, "more site")] * (len(large) > _NAMED_SITES)
    return [f"No single truck can take the whole load for {listed(named)}, and split is false."]


def _time(instance: Instance, loads: Floats) -> list[str]:
    """Whether the shifts are too short, even if every truck were full and drove straight to a site and back."""
    fleet, legs = instance.fleet, instance.legs
    if any(kind.count is None or math.isinf(kind.shift_end) for kind in fleet):
        return []
    quickest = {profile: legs.least_duration(profile) for profile in {kind.profile for kind in fleet}}
    minutes = [
        quickest[kind.profile][kind.depot] + quickest[kind.profile][:, kind.depot] + kind.reload_time for kind in fleet
    ]
    per_weight = np.min([each / kind.capacity for each, kind in zip(minutes, fleet, strict=True)], axis=0)
    weights = loads @ instance.weights
    visits = np.ceil(weights / max(kind.capacity for kind in fleet) - 1e-9)
    needed = float(weights[weights > 0] @ per_weight[weights > 0] + visits @ instance.service_time)
    lengths = [kind.shift_end - kind.shift_start + kind.reload_time for kind in fleet]
    there = sum((pool.count or 0) * max(lengths[kind] for kind in pool.types) for pool in instance.pools)
    if not there < needed < math.inf:
        return []
    shifts = listed(f"{clock_text(kind.shift_start)}-{clock_text(kind.shift_end)}" for kind in fleet)
    return [
        f"The shift ({shifts}) is too short: the trucks need at least {figure(needed - there)} more minutes in all."
    ]
