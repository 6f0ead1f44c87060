"""Kinds of truck, and the limits on their number."""

import math
from collections.abc import Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class VehicleType:
    """Trucks that are alike and start from the same depot. Every trip begins and ends there."""

    capacity: float
    """The weight that one trip can carry."""
    count: int | None = None
    """None means as many as are needed. In a ``pool`` it is the total for all types of the pool."""
    depot: int = 0
    fixed_cost: float = 0.0
    """Paid once for each truck that is used, however many trips it makes."""
    max_duration: float = math.inf
    """Minutes for one trip, with service, waiting that a later departure cannot avoid, and the way home."""
    name: str = ""
    pool: int | None = None
    """Types with the same pool number are the same trucks at different depots, and share their ``count``."""
    volume: float = math.inf
    """The cubic metres that one trip can carry."""
    trips: int = 1
    """The most trips that each truck makes."""
    reload_time: float = 0.0
    """Minutes at the depot between two trips."""
    shift_start: float = 0.0
    """The earliest departure, in minutes after midnight."""
    shift_end: float = math.inf
    """The latest return. It is above 1,440 where the shift runs past midnight."""
    cost_factor: float = 1.0
    """Multiplies the cost of each leg."""
    profile: int = 0
    """Which of the profiles of ``Legs`` these trucks drive on."""
    goods: frozenset[int] | None = None
    """The goods that they may carry, as indices into ``Instance.goods``. None means all."""
    barred: frozenset[str] = frozenset()
    """The ids of the sites that they may not serve."""
    labels: tuple[str, ...] = ()
    """The names of the single trucks, where the input gives them."""

    @property
    def is_timed(self) -> bool:
        """Whether their time is limited. Where nothing limits time, paths and searches do not keep track of it."""
        return min(self.max_duration, self.shift_end) < math.inf


@dataclass(frozen=True)
class VehiclePool:
    """The vehicle types that draw on one number of trucks."""

    count: int | None
    """None means as many as are needed."""
    types: tuple[int, ...]


def vehicle_pools(fleet: Sequence[VehicleType]) -> tuple[VehiclePool, ...]:
    """Every limit on the number of trucks. Each vehicle type is in exactly one pool, which may hold no other type."""
    members: dict[tuple[bool, int], list[int]] = {}
    for number, kind in enumerate(fleet):
        members.setdefault((False, number) if kind.pool is None else (True, kind.pool), []).append(number)
    return tuple(VehiclePool(fleet[types[0]].count, tuple(types)) for types in members.values())
