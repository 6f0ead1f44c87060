"""Figures, goods and kinds of truck as a reason names them."""

from collections.abc import Iterable

from vrpi_geo.model import Good, Instance, VehicleType


def figure(number: float) -> str:
    """A number with as many digits as a dispatcher needs."""
    return f"{number:,.0f}" if number >= 1000 else f"{number:.4g}"


def percents(share: float, limit: float) -> tuple[str, str]:
    """A share and its limit, with enough digits to tell them apart."""
    digits = next((count for count in range(3, 9) if f"{share:.{count}g}" != f"{limit:.{count}g}"), 3)
    return f"{100 * share:.{digits}g} %", f"{100 * limit:.{digits}g} %"


def amount(units: float, good: Good) -> str:
    """Such as "1,400 kits", "20 litres of water" or "13 units"."""
    unit = good.unit or ("unit" if units == 1 else "units")
    is_counted = not good.name or unit.lower().rstrip("s") == good.name.lower().rstrip("s")
    return f"{figure(units)} {unit}" if is_counted else f"{figure(units)} {unit} of {good.name}"


def all_of(units: float, good: Good) -> str:
    """The start of a clause, such as "all 1,400 kits are"."""
    return f"the only {amount(units, good).removeprefix('1 ')} is" if units == 1 else f"all {amount(units, good)} are"


def weight(instance: Instance, load: float) -> str:
    """A weight, with its unit where a good is measured in it."""
    first, *others = instance.goods
    return f"{figure(load)} {first.unit if first.weight == 1 and not others else ''}".strip()


def counted(number: int, noun: str) -> str:
    """Such as "1 trip" or "3 trips"."""
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def listed(words: Iterable[str], last: str = "and") -> str:
    """Such as "water, food and tents". A word that comes twice is named once."""
    *first, final = dict.fromkeys(words)
    return f"{', '.join(first)} {last} {final}" if first else final


def kind_name(kind: VehicleType) -> str:
    """What to call the trucks of one kind, wherever they start."""
    return f"the {kind.name} trucks" if kind.name else f"the trucks of capacity {figure(kind.capacity)}"
