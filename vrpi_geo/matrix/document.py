"""The instance format of this project: its keys, and the checks of what they hold."""

import difflib
import reprlib
from collections.abc import Mapping
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import BaseModel, ConfigDict, Field, ValidationError, field_validator

from vrpi_geo.errors import InputError
from vrpi_geo.matrix.matrix import MAX_NUMBER, MAX_SITES, Matrix

Amount = Annotated[float, Field(ge=0, le=MAX_NUMBER, strict=True)]
Positive = Annotated[float, Field(gt=0, le=MAX_NUMBER, strict=True)]
Probability = Annotated[float, Field(ge=0, le=1, strict=True)]
Coordinate = Annotated[float, Field(ge=-MAX_NUMBER, le=MAX_NUMBER, strict=True)]
# One fault is enough for a message, and a large matrix of percentages holds a million.
_FOR_EACH_NODE = Field(min_length=1, max_length=MAX_SITES + 1, fail_fast=True)
Amounts = Annotated[list[Amount], _FOR_EACH_NODE]


class InstanceDocument(BaseModel):
    """A matrix instance of vrpi-geo. Node 0 is the depot, and each list has an entry for each node."""

    model_config = ConfigDict(extra="forbid", allow_inf_nan=False, use_attribute_docstrings=True, defer_build=True)

    name: str = Field("", coerce_numbers_to_str=True)
    comment: str = ""
    """Any text. It changes nothing."""
    objective: Literal["auto", "cost", "fulfillment", "fair"] | None = None
    epsilon: Amount | None = None
    """The weight of cost against deliveries under fulfillment. Default: 0.001."""
    vehicles: Annotated[int, Field(ge=1, le=10**9)] | None = None
    """How many trips can be made. Default: as many as are needed."""
    capacity: Positive
    """What one truck carries, in the units of demand."""
    max_duration: Positive | None = None
    """The longest trip, in the units of cost, with service and the way home."""
    demand: Amounts
    """The expected delivery that each node wants, with 0 for the depot."""
    safety_stock: Amounts | None = None
    priority: Amounts | None = None
    """The weight of each node's deliveries under fulfillment. Default: 1."""
    service_time: Amounts | None = None
    """The time of a stop, in the units of cost."""
    coordinates: Annotated[list[tuple[Coordinate, Coordinate]], _FOR_EACH_NODE] | None = None
    """x and y, used only for drawing."""
    cost: Annotated[list[Amounts], _FOR_EACH_NODE]
    """The cost of the arc from each row's node to each column's node."""
    interdiction: Annotated[list[Annotated[list[Probability], _FOR_EACH_NODE]], _FOR_EACH_NODE]
    """The chance of being stopped on each arc, from 0 to 1."""

    @field_validator("vehicles", mode="before")
    @classmethod
    def _refuse_truth(cls, value: Any) -> Any:
        if isinstance(value, bool):
            raise ValueError("should be a whole number")
        return value


def matrix_from_document(content: Any, label: str) -> Matrix:
    """Check parsed JSON, or a mapping that may hold arrays and DataFrames. ``label`` names it in messages."""
    if not isinstance(content, Mapping):
        raise InputError(f"{label}: an instance is a JSON object with capacity, demand, cost and interdiction.")
    if content.get("format") == "vrpi-geo-plan":
        raise InputError(f"{label} is a plan, not an instance. Give the instance that it was made from.")
    plain = {
        key: np.asarray(value).tolist() if hasattr(value, "__array__") else value for key, value in content.items()
    }
    plain = {key: value for key, value in plain.items() if value is not None and key != "$schema"}
    try:
        document = InstanceDocument.model_validate(plain)
    except ValidationError as error:
        # A misspelt key also leaves one missing, and is the better clue.
        fault = min(error.errors(), key=lambda fault: fault["type"] != "extra_forbidden")
        raise InputError(f"{label}: {_explain(fault)}") from None

    values: dict[str, Any] = {key: value for key, value in document if key != "comment"}
    _check_shapes(values, label)
    values |= {key: np.array(value, dtype=np.float64) for key, value in values.items() if isinstance(value, list)}
    for key in ("demand", "safety_stock", "service_time"):
        if values[key] is not None and values[key][0]:
            raise InputError(
                f"{label}: {key}[0] is {values[key][0]:g}, but node 0 is the depot. Start with a 0 for it."
            )
    for key in ("cost", "interdiction"):
        np.fill_diagonal(values[key], 0)
    if values["objective"] == "auto":
        values["objective"] = None
    return Matrix(**values)


def _check_shapes(values: dict[str, Any], label: str) -> None:
    size = len(values["demand"])
    lists = {key: value for key, value in values.items() if isinstance(value, list)}
    lists |= {f"{key}[{node}]": row for key in ("cost", "interdiction") for node, row in enumerate(values[key])}
    for place, entries in lists.items():
        if len(entries) != size:
            raise InputError(
                f"{label}: {place} has {len(entries)} entries, but demand has {size}. Each list needs one for each "
                f"node, the depot first, and both matrices are square."
            )


def _explain(fault: Mapping[str, Any]) -> str:
    key, *indices = fault["loc"]
    place = str(key) + "".join(f"[{index}]" for index in indices)
    if fault["type"] == "extra_forbidden":
        known = list(InstanceDocument.model_fields)
        near = difflib.get_close_matches(str(key).lower(), known, n=1)
        fix = f"Did you mean {near[0]!r}?" if near else f"The keys of an instance are {', '.join(known)}."
        return f"unknown key {reprlib.repr(key)}. {fix}"
    if fault["type"] == "missing":
        fix = "Where there is no risk, give a matrix of zeros." if key == "interdiction" else "Add it."
        return f"{place} is missing. {fix}"
    if fault["type"] == "too_long" and len(fault["input"]) > MAX_SITES:
        return f"{place} has {len(fault['input']):,} entries, and the limit is {MAX_SITES:,} sites. Split the instance."
    value = fault["input"]
    if key == "interdiction" and fault["type"] == "less_than_equal" and value <= 100:
        return f"{place} is {value:g}, but a probability lies from 0 to 1. Is it a percentage? Write {value / 100:g}."
    if fault["type"] == "float_type" and isinstance(value, str):
        return f"{place} is {reprlib.repr(value)}, which is text. Write a plain number, without quotes or separators."
    rule = (
        fault["msg"].removeprefix("Value error, ").removeprefix("Input ").removeprefix("List ").removeprefix("Tuple ")
    )
    return f"{place} is {'null' if value is None else reprlib.repr(value)}, but it {rule}."
