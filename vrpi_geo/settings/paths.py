"""The settings that name files."""

from collections.abc import Callable, Mapping
from functools import lru_cache
from os import PathLike, fspath
from pathlib import Path
from typing import Any

from vrpi_geo.settings.base import Group, parts_of, table_of
from vrpi_geo.settings.scenario import Settings


def with_paths(
    values: Mapping[str, Any], change: Callable[[str, str], Any], group: type[Group] = Settings
) -> dict[str, Any]:
    """A copy of the settings with ``change(key, path)`` in place of every path, those inside tables too."""
    changed = dict(values)
    for key, value in values.items():
        if (table := table_of(group, key)) and isinstance(value, list | tuple):
            changed[key] = [with_paths(one, change, table) if isinstance(one, Mapping) else one for one in value]
        elif is_path(group, key) and isinstance(value, str | PathLike):
            changed[key] = change(key, fspath(value))
    return changed


@lru_cache(1024)
def is_path(group: type[Group], key: str) -> bool:
    """Whether the key names a file or a folder."""
    return (
        key in group.model_fields and not table_of(group, key) and Path in parts_of(group.model_fields[key].annotation)
    )
