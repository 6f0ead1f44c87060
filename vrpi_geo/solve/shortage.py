"""Saying, in figures, why no plan meets all demand."""

import math

from vrpi_geo.model import Instance
from vrpi_geo.solve import bounds, shortfall


def explain_shortage(instance: Instance, proven: bool, method: str, interrupted: bool) -> str:
    """The demand, the most that can arrive, whether that settles it, and what would help."""
    wanted = instance.wanted("cost")
    demand, most = float(wanted.sum()), bounds.most_deliverable(instance)
    if proven:
        verdict = "No plan can meet all demand (proven)"
    elif interrupted:
        verdict = "No plan that meets all demand was found before the interruption (not proven impossible)"
    else:
        remedy = "the method grasp" if method == "thesis" else "a longer time_limit"
        verdict = f"No plan that meets all demand was found (not proven impossible: {remedy} may find one)"
    blocked = {node: why for node, why in shortfall.unservable(instance).items() if wanted[node]}
    limit = f", and at most {_figure(most)} can arrive" if most < demand * (1 - 1e-7) else ""
    sentences = [f"{verdict}. Demand{'' if blocked else ' within reach'} is {_figure(demand)}{limit}."]
    sentences += [f"Site {instance.ids[node]}: {why.rstrip('.')}." for node, why in list(blocked.items())[:3]]
    if len(blocked) > 3:
        sentences.append(f"{len(blocked) - 3} more sites cannot be served.")
    return " ".join(sentences if blocked else [*sentences, *_lacks(instance)])


def _lacks(instance: Instance) -> list[str]:
    """How far trucks and stock fall short of the load that demand needs even by the safest legs."""
    reach = instance.legs.best_survival()[[truck.depot for truck in instance.fleet]].max(axis=0)
    load = float((instance.wanted("cost")[reach > 0] / reach[reach > 0]).sum())
    room = sum(truck.capacity * (truck.count or math.inf) for truck in instance.fleet)
    stock = min(instance.supply, float(instance.depot_supply.sum()))
    lacks = [f"With losses on the way it takes a load of at least {_figure(load)}."]
    if stock < load:
        lacks.append(f"The supply of {_figure(stock)} is short by at least {_figure(load - stock)}.")
    if room < load:
        largest = max(truck.capacity for truck in instance.fleet)
        trips = math.ceil((load - room) / largest - 1e-9)
        lacks.append(
            f"The fleet carries {_figure(room)} and is short by at least {_figure(load - room)}: "
            f"{trips} more {'trip' if trips == 1 else 'trips'} of {_figure(largest)}."
        )
    elif stock >= load:
        helps = ["more vehicles"] * math.isfinite(room) + ["more supply"] * math.isfinite(stock)
        helps += ["a longer max_duration"] * any(math.isfinite(truck.max_duration) for truck in instance.fleet)
        lacks.append(f"Real routes lose more than that; try {' or '.join(helps) or 'a lower min_reliability'}.")
    if math.isfinite(room) and (room < load or stock >= load):
        lacks.append("vehicles counts trips: a truck that goes out twice counts as two.")
    return lacks


def _figure(number: float) -> str:
    return f"{number:,.0f}" if number >= 1000 else f"{number:.4g}"
