"""What all groups of settings share."""

import re
from collections.abc import Iterator
from functools import lru_cache
from typing import Any, get_args, get_origin

from pydantic import BaseModel, ConfigDict, ValidationInfo, field_validator

LARGEST = 1e15
"""Beyond this a float cannot hold every whole number."""


class Group(BaseModel):
    """Settings that cannot change once made, and that refuse unknown keys and numbers that are not finite."""

    model_config = ConfigDict(
        extra="forbid", frozen=True, allow_inf_nan=False, coerce_numbers_to_str=True, defer_build=True
    )

    @field_validator("*", mode="before")
    @classmethod
    def _refuse_yes_as_a_number(cls, value: Any, info: ValidationInfo) -> Any:
        if isinstance(value, bool):
            kinds = set(parts_of(cls.model_fields[info.field_name or ""].annotation))
            if kinds & {int, float} and bool not in kinds:
                raise ValueError("it should be a number")
        return value

    @field_validator("*", mode="before")
    @classmethod
    def _ignore_case_and_padding(cls, value: Any, info: ValidationInfo) -> Any:
        return _tidied(value, cls.model_fields[info.field_name or ""].annotation)

    @field_validator("*")
    @classmethod
    def _refuse_overflow(cls, value: Any) -> Any:
        if isinstance(value, float) and abs(value) > LARGEST:
            raise ValueError(f"it should be at most {LARGEST:g}. For no limit, leave the key out")
        return value


def _tidied(value: Any, annotation: Any) -> Any:
    """A value without padding, and spelled as the choice that it stands for, whatever its case and hyphens."""
    if type(value) in (list, tuple):
        return type(value)(_tidied(item, annotation) for item in value)
    if type(value) is dict and dict in parts_of(annotation):
        tidy = {_tidied(key, annotation): _tidied(item, None) for key, item in value.items()}
        return tidy if len(tidy) == len(value) else value
    if type(value) is not str:
        return value
    choices = (part for part in parts_of(annotation) if isinstance(part, str))
    return next((choice for choice in choices if _plain(choice) == _plain(value)), value.strip())


def _plain(text: str) -> str:
    return re.sub(r"[\s_-]+", "_", text.strip().casefold())


def parts_of(annotation: Any) -> Iterator[Any]:
    """Everything that a type is made of: ``tuple[Path, ...] | None`` holds ``tuple`` and ``Path`` among others."""
    yield get_origin(annotation) or annotation
    for argument in get_args(annotation):
        yield from parts_of(argument)


def keys_of(group: type[Group]) -> list[str]:
    """The keys that can be written in a file, which leaves out those that hold objects in memory."""
    return [key for key, field in group.model_fields.items() if not field.exclude]


@lru_cache(1024)
def table_of(group: type[Group], key: str) -> type[Group] | None:
    """The settings of each table under a key such as ``risk``; None for a plain key or an unknown one."""
    field = group.model_fields.get(key)
    parts = parts_of(field.annotation) if field else ()
    return next((part for part in parts if isinstance(part, type) and issubclass(part, Group)), None)
