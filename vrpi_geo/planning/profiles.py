"""The legs of each kind of truck. Kinds with the same road rules, hazards and price of risk share a profile."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from vrpi_geo.memo import FORGETFUL, Memo
from vrpi_geo.model import Legs
from vrpi_geo.planning.fleet import is_timed
from vrpi_geo.reduction.paths import DEFAULT_LOSS_COST, reduce
from vrpi_geo.reduction.road_graph import Reduction, Terrain
from vrpi_geo.reduction.terrain import survey
from vrpi_geo.reduction.widening import reduce_widening
from vrpi_geo.risk.road_risk import RoadRisk
from vrpi_geo.roads.network import RoadNetwork
from vrpi_geo.roads.trucks import TRUCK_KEYS, for_truck, loosest, truck_key
from vrpi_geo.settings.roads import RoadSettings
from vrpi_geo.settings.scenario import Settings
from vrpi_geo.sites.places import Places


@dataclass(frozen=True)
class LegRules:
    """What the settings ask of the legs, besides each kind's own roads."""

    cost: str
    loss_cost: float
    timed: bool
    """Whether a leg is kept for being quicker."""
    safe_returns: bool
    """Whether a way home is kept for being safer, as a later trip or a limit on risk needs."""

    @classmethod
    def of(cls, settings: Settings, places: Places) -> "LegRules":
        loss_cost = DEFAULT_LOSS_COST[settings.cost] if settings.loss_cost is None else settings.loss_cost
        timed = is_timed(settings) or not np.isnan(places.closes).all()
        several_trips = any((table.trips or settings.trips) > 1 for table in settings.fleet) or settings.trips > 1
        return cls(settings.cost, loss_cost, timed, several_trips or settings.max_risk is not None)


@dataclass(frozen=True, eq=False)
class Profiles:
    """A terrain with one reduction for each profile."""

    terrain: Terrain
    """With the roads that any kind of truck may use, and with every hazard layer."""
    rules: LegRules
    reductions: tuple[Reduction, ...]
    """Each holds the terrain as the trucks of its profile meet it."""
    kinds: tuple[str, ...]
    """For each profile, the name of one kind of truck that has it."""
    of_table: tuple[int, ...]
    """The profile of each of the ``truck_tables``."""

    @property
    def legs(self) -> Legs:
        return Legs.stacked([reduction.legs for reduction in self.reductions])

    def risk_to(self, profile: int, risk: RoadRisk) -> RoadRisk:
        """Some risk on this terrain's network, as the trucks of a profile meet it."""
        own = self.reductions[profile].terrain.risk
        return own if risk is self.terrain.risk else risk.for_truck(self.kinds[profile], own.network)


def road_rules(settings: Settings) -> list[RoadSettings]:
    """For each ``[[fleet]]`` table, the scenario's road settings with the table's own keys laid over them."""

    def own(given: Any, shared: Any) -> Any:
        return {**shared, **given} if isinstance(given, dict) else shared if given is None else given

    return [
        settings.model_copy(update={key: own(getattr(table, key), getattr(settings, key)) for key in TRUCK_KEYS})
        for table in settings.fleet
    ] or [settings]


def find_profiles(terrain: Terrain, settings: Settings, memo: Memo = FORGETFUL) -> Profiles:
    """Reduce the terrain once for each profile.

    A truck pays its ``cost_factor`` times a leg's cost. The factor is meant for travel alone, so its legs are found
    and priced with the loss cost divided by the factor.
    """
    rules, kinds = LegRules.of(settings, terrain.places), road_rules(settings)
    alike = len({truck_key(kind) for kind in kinds}) == 1
    places = terrain.places.depots, terrain.places.lonlat.tobytes(), terrain.node.tobytes(), terrain.snap.tobytes()

    def reduction_for(kind: RoadSettings, name: str, loss_cost: float) -> Reduction:
        own = terrain
        if not alike or len(terrain.risk.layers_for(name)) < len(terrain.risk.layers):
            network = terrain.risk.network if alike else for_truck(terrain.risk.network, kind)
            own = terrain.for_truck(name, network)
        return reduce(own, settings.cost, loss_cost, rules.timed, settings.workers, rules.safe_returns)

    found: dict[Hashable, tuple[int, str, Reduction]] = {}
    of_table = []
    for kind, (name, cost_factor) in zip(kinds, _names_and_factors(settings), strict=True):
        layers = terrain.risk.layers_for(name)
        loss_cost = rules.loss_cost / cost_factor if layers else rules.loss_cost
        key = truck_key(kind), layers, loss_cost
        if key not in found:
            make = partial(reduction_for, kind, name, loss_cost)
            kept = memo.get("legs", (terrain.risk, places, rules, alike, key), make, room=2 * len(kinds))
            # What the places need, and when, may have changed since their legs were found.
            found[key] = len(found), name, replace(kept, terrain=replace(terrain, risk=kept.terrain.risk))
        of_table.append(found[key][0])
    _, names, reductions = zip(*found.values(), strict=True)
    return Profiles(terrain, rules, reductions, names, tuple(of_table))


def load_profiles(
    settings: Settings, places: Places, graph: object = None, whole: bool = False, memo: Memo = FORGETFUL
) -> Profiles:
    """Load the roads (or take ``graph``), put the places and hazards on them, and find every profile's legs.

    No road is left out that a leg could use. ``whole`` keeps every road, for callers that go on to close some.
    """
    kinds = road_rules(settings)
    attempts: list[Profiles] = []

    def reduce_on(network: RoadNetwork) -> tuple[Terrain, Sequence[Reduction]]:
        attempts.clear()  # The memory of a narrower crop is needed for this one.
        terrain = survey(network, places, settings.risk, settings.max_snap, kinds, memo)
        attempts.append(find_profiles(terrain, settings, memo))
        return attempts[0].terrain, attempts[0].reductions

    timed = LegRules.of(settings, places).timed
    reduce_widening(loosest(kinds), places, settings.max_snap, reduce_on, timed, graph, whole, memo)
    return attempts[0]


def _names_and_factors(settings: Settings) -> list[tuple[str, float]]:
    return [(table.name or "", table.cost_factor) for table in settings.fleet] or [("", 1.0)]
