"""What all groups of settings share."""

from collections.abc import Iterator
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

    @field_validator("*")
    @classmethod
    def _refuse_overflow(cls, value: Any) -> Any:
        if isinstance(value, float) and abs(value) > LARGEST:
            raise ValueError(f"it should be at most {LARGEST:g}. For no limit, leave the key out")
        return value


def parts_of(annotation: Any) -> Iterator[Any]:
    """Everything that a type is made of: ``tuple[Path, ...] | None`` holds ``tuple`` and ``Path`` among others."""
    yield get_origin(annotation) or annotation
    for argument in get_args(annotation):
        yield from parts_of(argument)


def keys_of(group: type[Group]) -> list[str]:
    """The keys that can be written in a file, which leaves out those that hold objects in memory."""
    return [key for key, field in group.model_fields.items() if not field.exclude]


def table_of(group: type[Group], key: str) -> type[Group] | None:
    """The settings of each table under a key such as ``risk``; None for a plain key or an unknown one."""
    field = group.model_fields.get(key)
    parts = parts_of(field.annotation) if field else ()
    return next((part for part in parts if isinstance(part, type) and issubclass(part, Group)), None)
