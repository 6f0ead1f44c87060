"""How much of what a site still lacks fits on one trip."""

import math

from vrpi_geo.jit import inner
from vrpi_geo.model.vehicles import SMALL_SHARE_OF_DEMAND, SMALL_SHARE_OF_TRUCK
from vrpi_geo.solve.service.kernels.data import ROUNDING, ServiceData
from vrpi_geo.solve.service.kernels.state import State


@inner
def wanted_weight(data: ServiceData, state: State) -> float:
    """The weight of ``state.wanted``."""
    weight = 0.0
    for good in range(len(data.goods)):
        weight += state.wanted[good] * data.goods[good].weight
    return weight


@inner
def small_drop(data: ServiceData, site: int, vehicle_type: int) -> float:
    """The weight under which a drop is hardly worth a stop."""
    return min(
        SMALL_SHARE_OF_TRUCK * data.types[vehicle_type].capacity, SMALL_SHARE_OF_DEMAND * data.sites[site].weight
    )


@inner
def pack(data: ServiceData, state: State, site: int, vehicle_type: int, weight: float, volume: float) -> float:
    """Put into ``state.packed`` what fits on a trip that has this weight and volume, and return its weight.

    It is 0 where the load would be under the site's least drop. A part leaves at least that for another stop.
    """
    kind, whole, least = data.types[vehicle_type], wanted_weight(data, state), data.sites[site].least_drop
    if not state.choices[0].small_drops:
        least = max(least, min(small_drop(data, site, vehicle_type), whole))
    room = kind.capacity - weight
    if state.choices[0].evenly and whole > kind.capacity:
        room = min(room, whole / math.ceil(whole / kind.capacity - ROUNDING))
    packed = _fill(data, state, vehicle_type, room, kind.volume - volume)
    if whole * ROUNDING < whole - packed < least:
        packed = _fill(data, state, vehicle_type, whole - least, kind.volume - volume)
    return packed if packed >= max(least * (1 - ROUNDING), 1e-6 * min(whole, kind.capacity)) else 0.0


@inner
def _fill(data: ServiceData, state: State, vehicle_type: int, room: float, space: float) -> float:
    depot, packed = data.types[vehicle_type].depot, 0.0
    for turn in range(len(data.goods)):
        number = turn + state.choices[0].first_good
        number -= len(data.goods) * (number >= len(data.goods))
        good, wanted = data.goods[number], state.wanted[number]
        most = min(
            (room - packed) / good.weight, state.stock_left[depot, number], state.stock_left[data.depots, number]
        )
        if good.volume:
            most = min(most, space / good.volume)
        units = wanted if wanted <= most * (1 + ROUNDING) else most
        if not data.may_carry[vehicle_type, number] or units <= wanted * ROUNDING:
            units = 0.0
        if good.whole_units:
            units = math.floor(units + ROUNDING)
        state.packed[number] = units
        packed += units * good.weight
        space -= units * good.volume
    return packed
