"""What every objective has, and how two plans are compared."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from vrpi_geo.arrays import Floats
from vrpi_geo.model import Instance, Vehicle
from vrpi_geo.model import Objective as ObjectiveName
from vrpi_geo.model.solution import is_proven
from vrpi_geo.model.vehicles import credited, expected, total_cost
from vrpi_geo.solve.check import TOLERANCE

Plan = tuple[Vehicle, ...]

_NOTICEABLE = TOLERANCE / 2
"""Figures that differ by less than this share are equal."""


@dataclass(frozen=True, eq=False)
class Goal:
    """An objective in linear form, from which the search takes its score and the linear programs their rows.

    Keep what is credited to each site between ``must`` and ``may``, and maximise the sum of ``worth`` times the
    expected delivery, counted up to ``may``, less ``cost_weight`` times the cost. Each table has a row for each node
    and a column for each good, in the goods' own units.
    """

    must: Floats
    may: Floats
    worth: Floats
    cost_weight: float
    """Where it is 0, cost still decides between plans that are otherwise equal."""


class Objective(ABC):
    """One aim of planning. Solving methods ask it, and never compare its name."""

    name: ClassVar[ObjectiveName]
    minimises: ClassVar[bool] = False
    """Whether a lower value is better. A bound then lies below the value of every plan."""
    must_meet: ClassVar[bool] = False
    """Whether every site must get all that it wants. If not, sending no truck is also a plan."""
    leximin: ClassVar[bool] = False
    """Whether plans are ranked by their sorted shares of demand. ``goal`` and ``value`` then tell only a part."""

    def wanted(self, instance: Instance) -> Floats:
        """The most that may be credited to each node (rows) of each good (columns)."""
        return instance.needs(with_safety_stock=self.must_meet)

    @abstractmethod
    def goal(self, instance: Instance) -> Goal:
        """The objective in linear form."""

    @abstractmethod
    def value_of(self, instance: Instance, delivered: Floats, cost: float) -> float:
        """The value of a plan that has this table of expected deliveries and this cost."""

    @abstractmethod
    def merit_of(self, instance: Instance, delivered: Floats, credit: Floats, cost: float) -> Floats:
        """Figures of which more is better, the most important first.

        ``delivered`` is the table of expected deliveries, and ``credit`` the table of what counts against demand.
        """

    def value(self, instance: Instance, vehicles: Sequence[Vehicle]) -> float:
        """The figure that is reported for a plan, and that a bound limits."""
        return self.value_of(instance, expected(instance, vehicles), total_cost(instance, vehicles))

    def merit(self, instance: Instance, vehicles: Sequence[Vehicle]) -> Floats:
        """The figures by which plans are ranked. Compare them with ``is_worse``."""
        tables = expected(instance, vehicles), credited(instance, vehicles)
        return self.merit_of(instance, *tables, total_cost(instance, vehicles))

    def better(self, instance: Instance, first: Plan | None, second: Plan | None) -> Plan | None:
        """The plan with more merit, then with fewer stops, then with less load. In a tie it is the first."""
        if first is None or second is None:
            return second if first is None else first

        def rank(plan: Plan) -> Floats:
            weights = [weight for vehicle in plan for weight in vehicle.loads(instance) @ instance.weights]
            return np.append(self.merit(instance, plan), [-len(weights), -sum(weights)])

        return second if is_worse(rank(first), rank(second)) else first

    def gain(self, value: float, other: float) -> float:
        """By how much ``value`` is better than ``other``. No plan has a gain above 0 over a true bound."""
        return other - value if self.minimises else value - other

    def is_settled_by(self, value: float, bound: float | None) -> bool:
        """Whether the bound shows that no plan is noticeably better than one of this value, so that solving can end."""
        return not self.leximin and is_proven(value, bound)


def is_worse(first: Floats, second: Floats) -> bool:
    """Whether the first merit is lower in the first figure that differs by more than rounding error."""
    differing = np.flatnonzero(np.abs(first - second) > _NOTICEABLE * np.abs(second))
    return bool(len(differing) and first[differing[0]] < second[differing[0]])


def meets(credit: Floats, wanted: Floats) -> bool:
    """Whether every node is credited with all that it wants."""
    return bool(np.all(credit >= wanted * (1 - _NOTICEABLE)))


def shares_met(instance: Instance, vehicles: Sequence[Vehicle]) -> Floats:
    """The share of its demand that each node (rows) expects of each good (columns). It is 1 where there is none."""
    needs = instance.needs()
    return np.divide(expected(instance, vehicles), needs, where=needs > 0, out=np.ones(needs.shape)).clip(max=1.0)
