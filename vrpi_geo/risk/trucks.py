"""Layers that apply to some kinds of truck only."""

import difflib
from collections.abc import Sequence

from vrpi_geo.errors import InputError
from vrpi_geo.settings.risk import LayerSettings


def applies_to(trucks: Sequence[str] | None, kind: str) -> bool:
    """Whether a layer with this key ``trucks`` acts on a kind of truck. Case and padding do not matter."""
    return trucks is None or _plain(kind) in map(_plain, trucks)


def check_trucks(layers: Sequence[LayerSettings], kinds: Sequence[str]) -> None:
    """Raise InputError if a layer names a kind of truck that is not among ``kinds``, since it would act on none."""
    named = [kind for kind in dict.fromkeys(kinds) if kind]
    for number, layer in enumerate(layers, 1):
        for typed in layer.trucks or ():
            if applies_to(named, typed):
                continue
            nearest = difflib.get_close_matches(typed, named, n=1)
            guess = f' Did you mean "{nearest[0]}"?' if nearest else ""
            fix = f"Use one of: {', '.join(named)}." if named else "Give a [[fleet]] table that name, or remove trucks."
            raise InputError(f'[[risk]] table {number}: trucks = "{typed}" is no kind of truck.{guess} {fix}')


def _plain(name: str) -> str:
    return name.strip().casefold()
