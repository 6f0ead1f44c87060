"""The goods of the settings, and their rules for loads and risk, as parts of an instance."""

import math
from collections.abc import Sequence
from dataclasses import replace

from vrpi_geo.arrays import Floats
from vrpi_geo.model import Good, Instance
from vrpi_geo.report.text import amount
from vrpi_geo.settings.fleet import FleetSettings
from vrpi_geo.settings.goods import GoodSettings
from vrpi_geo.settings.scenario import Settings

_UNITS_OF_WEIGHT = {"kg", "kgs", "kilograms", "t", "mt", "tonnes", "tons", "lb", "lbs"}


def goods_of(settings: FleetSettings, demand: Floats, safety_stock: Floats, depot_supply: Floats) -> tuple[Good, ...]:
    """The ``[[goods]]`` tables, or the one good of a scenario that names none. Each array has a column for each."""
    tables = settings.goods or (GoodSettings.model_construct(name=""),)
    goods = tuple(
        Good(
            demand=demand[:, number].copy(),
            safety_stock=safety_stock[:, number].copy(),
            depot_supply=depot_supply[:, number].copy(),
            supply=math.inf if table.supply is None else table.supply,
            whole_units=settings.whole_units if table.whole_units is None else table.whole_units,
            name=table.name,
            unit=table.unit or (settings.unit if len(tables) == 1 and table.weight == 1 else None) or "",
            weight=table.weight,
            volume=table.volume,
            priority=table.priority,
        )
        for number, table in enumerate(tables)
    )
    return goods if settings.supply is None else _within(goods, settings.supply)


def supply_notes(goods: Sequence[Good], settings: FleetSettings) -> list[str]:
    """How the scenario's ``supply`` was shared, where there are several goods."""
    if settings.supply is None or len(goods) == 1:
        return []
    shares = ", ".join(
        f"{amount(good.supply)} {good.unit} of {good.name}" if good.unit else f"{amount(good.supply)} {good.name}"
        for good in goods
    )
    return [
        f"supply = {settings.supply:,g} is a weight for all goods together. It was shared among them in proportion "
        f"to their demand: {shares}. To state the real stock, give supply in each [[goods]] table."
    ]


def _within(goods: tuple[Good, ...], weight: float) -> tuple[Good, ...]:
    """Share a weight among the goods in proportion to demand. What a scarce good cannot use goes to the others."""
    needs = [float((good.demand + good.safety_stock).sum()) * good.weight for good in goods]
    stocks = [min(good.supply, float(good.depot_supply.sum())) * good.weight for good in goods]
    shared, waiting = (
        list(goods),
        sorted(range(len(goods)), key=lambda own: stocks[own] / needs[own] if needs[own] else -1),
    )
    while waiting:
        need, own = sum(needs[other] for other in waiting), waiting.pop(0)
        share = weight * (needs[own] / need if need else not waiting)
        shared[own] = replace(goods[own], supply=min(goods[own].supply, share / goods[own].weight))
        weight -= min(share, stocks[own])
    return tuple(shared)


def load_unit(settings: FleetSettings) -> str:
    """The name of the unit of capacity: ``unit``, or else the unit of a good that shows it. Empty if it is unknown."""
    shown = [
        good.unit
        for good in settings.goods
        if good.unit and good.weight == 1 and (len(settings.goods) == 1 or good.unit.lower() in _UNITS_OF_WEIGHT)
    ]
    return settings.unit or next(iter(shown), "")


def with_rules(instance: Instance, settings: Settings) -> Instance:
    """The instance under the settings' rules for stops and for risk, which are the same on roads and on a matrix."""
    return replace(
        instance,
        split=settings.split,
        min_load=settings.min_load,
        stop_cost=settings.stop_cost,
        max_risk=1.0 if settings.max_risk is None else settings.max_risk,
        cover_losses=settings.cover_losses,
    )
