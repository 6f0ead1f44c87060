"""The instance of a scenario on roads, and the sites that are set aside."""

from dataclasses import replace

import numpy as np

from vrpi_geo.model import Instance
from vrpi_geo.planning.fleet import with_fleet
from vrpi_geo.planning.profiles import Profiles
from vrpi_geo.planning.rules import goods_of, with_rules
from vrpi_geo.planning.service_levels import with_service_levels
from vrpi_geo.settings.scenario import Settings
from vrpi_geo.solve.shortfall import unservable

MIN_RELIABILITY = 0.2
EPSILON_SHARE = 0.001


def whole_instance(profiles: Profiles, settings: Settings) -> tuple[Instance, list[str]]:
    """The instance with every site, and notes on its trucks and service levels."""
    places = profiles.terrain.places
    service_time = np.where(np.isnan(places.service_time), settings.service_time, places.service_time)
    service_time[: places.depots] = 0
    instance = Instance(
        ids=places.ids,
        depots=places.depots,
        legs=profiles.legs,
        fleet=(),
        goods=goods_of(settings, places.demands, places.safety_stocks, places.supplies[: places.depots]),
        priority=places.priority,
        service_time=service_time,
        opens=np.nan_to_num(places.opens, nan=0.0),
        closes=np.where(np.isnan(places.closes), np.inf, places.closes),
        min_reliability=MIN_RELIABILITY if settings.min_reliability is None else settings.min_reliability,
        name=settings.name or "",
        depot_names=places.names[: places.depots],
    )
    instance, notes = with_fleet(
        with_rules(instance, settings), settings, places.find, places.trucks, profiles.of_table
    )
    instance, level_notes = with_service_levels(instance, settings, places.service_level)
    return instance, [*level_notes, *notes]


def set_aside(whole: Instance, profiles: Profiles) -> dict[int, str]:
    """The sites that no truck can serve, each with the reason. A reason that lies in the roads comes first."""
    reasons = unservable(whole)
    for site in reasons:
        allowed = [kind for kind, may in zip(whole.fleet, whole.may_serve[:, site], strict=True) if may]
        on_roads = {kind.name: profiles.reductions[kind.profile].unreachable.get(site) for kind in allowed}
        different = list(dict.fromkeys(on_roads.values()))
        if different and None not in different:
            each = "; ".join(f"{why} (for {name or 'the other trucks'})" for name, why in on_roads.items())
            reasons[site] = each if len(different) > 1 else str(different[0])
    return reasons


def solvable_instance(whole: Instance, left_out: dict[int, str], settings: Settings) -> Instance:
    """The instance without the sites that are set aside, and with its ε."""
    instance = whole.with_sites(np.array([site for site in whole.sites if site not in left_out], dtype=np.int64))
    return replace(instance, epsilon=_epsilon(instance) if settings.epsilon is None else settings.epsilon)


def _epsilon(instance: Instance) -> float:
    """A thousandth of the mean demand for the mean cost of a round trip, so that units do not matter."""
    needy = np.flatnonzero(instance.demand + instance.safety_stock > 0)
    if not len(needy):
        return EPSILON_SHARE
    cost = [instance.legs.least_cost(profile) for profile in range(instance.legs.profiles)]
    round_trips = [
        kind.cost_factor * (cost[kind.profile][kind.depot, needy] + cost[kind.profile][needy, kind.depot])
        + kind.fixed_cost
        + instance.stop_cost
        for kind in instance.fleet
    ]
    mean_cost = float(np.min(round_trips, axis=0).mean())
    mean_demand = float(instance.demand[needy].mean() or instance.safety_stock[needy].mean())
    return EPSILON_SHARE * mean_demand / (mean_cost or 1.0)
