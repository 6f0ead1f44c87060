"""The whole search for a service level: rounds of annealing runs, each from the best plan so far."""

import math
import time
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from itertools import count
from typing import NamedTuple

from vrpi_geo.kernel_tables import columns
from vrpi_geo.model import Instance, Vehicle
from vrpi_geo.model.service import with_surest_as_main
from vrpi_geo.solve.objectives import Plan
from vrpi_geo.solve.search import Budget, Observer
from vrpi_geo.solve.service import parameters
from vrpi_geo.solve.service.kernels.data import ServiceData
from vrpi_geo.solve.service.layout import lay_out
from vrpi_geo.solve.service.starts import routed_once, with_change_cost, with_whole_loads
from vrpi_geo.solve.service.worker import Worker

_COUNTED_BURST = 50
"""The steps between two changes of temperature in a run that must be repeatable."""


class _Found(NamedTuple):
    deficit: float
    cost: float
    plan: Plan
    soft: bool
    """Whether its run began with a low penalty weight."""

    def beats(self, other: "_Found", by: float = 0.0) -> bool:
        if abs(self.deficit - other.deficit) > parameters.NOTICEABLE:
            return self.deficit < other.deficit
        return self.cost < other.cost * (1 - by)


def plan_for_service(
    instance: Instance,
    seed: int,
    workers: int,
    budget: Budget,
    start: Sequence[Vehicle] = (),
    observer: Observer | None = None,
) -> Plan:
    """The best plan found for the instance's service levels. Even with no budget, one greedy plan is built.

    ``start`` is an earlier plan, which is changed only where that pays. Its trucks, trips, stops and loads are read.
    """
    data = lay_out(instance)
    sites = columns(data.neighbours).shape[1]
    if not sites:
        return ()
    if start:
        data, first = with_change_cost(instance, data, start), with_whole_loads(instance, data, start)
    else:
        first = routed_once(instance, data, seed, workers, budget.part(parameters.ROUTING_SHARE))
    greedy = Worker(data, (seed,), first)
    best, idle, steps_left = _Found(*greedy.best, greedy.plan(), False), 0, budget.steps
    with ThreadPoolExecutor(workers) as pool:
        for turn in count():
            if observer and not idle:
                observer(lambda plan=best.plan: with_surest_as_main(instance, plan))  # type: ignore[misc]
            if budget.clock.expired or steps_left < 1 or idle >= parameters.IDLE_ROUNDS:
                break
            share = parameters.FIRST_SHARES[turn] if turn < len(parameters.FIRST_SHARES) else 1.0
            steps = parameters.STEPS_PER_SITE * max(sites, 5) * parameters.LONGER**turn
            part = budget.part(share, math.ceil(min(steps, steps_left * share)))
            steps_left -= part.steps
            runs = []
            for worker in range(workers):
                soft = best.soft if turn == len(parameters.FIRST_SHARES) and not worker else (turn + worker) % 2 == 1
                afresh = idle > 1 and not start and (turn // 2 + worker) % 2 == 1
                runs.append(pool.submit(_anneal, data, (seed, turn, worker), () if afresh else best.plan, part, soft))
            idle += 1
            for found in (run.result() for run in runs):
                idle = 0 if found.beats(best, by=1e-6) else idle
                best = found if found.beats(best) else best
    return with_surest_as_main(instance, best.plan)


def _anneal(data: ServiceData, seed: Sequence[int], start: Plan, budget: Budget, soft: bool) -> _Found:
    worker = Worker(data, seed, start)
    legs = sum(len(vehicle.legs) for vehicle in start)
    mean_leg = worker.best[1] / legs if legs else worker.round_trip / 2
    low, high = parameters.SOFT_PRICES
    steps, burst = 0, _COUNTED_BURST if budget.repeatable else 5
    while (used := budget.used(steps)) < 1:
        temperature = mean_leg * parameters.HOT * (parameters.COLD / parameters.HOT) ** used
        price = low * (high / low) ** used if soft and used < 0.9 else parameters.STRICT_PRICE
        began, burst = time.perf_counter(), math.ceil(min(burst, budget.steps / 50, budget.steps - steps))
        worker.run(burst, temperature, price)
        steps += burst
        if not budget.repeatable:
            burst = 2 * burst if time.perf_counter() - began < parameters.BURST_SECONDS / 2 else max(burst * 3 // 4, 1)
    return _Found(*worker.best, worker.plan(), soft)
