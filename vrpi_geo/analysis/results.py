"""What the results of all analyses share."""

import json
from os import PathLike
from typing import Any, TypeVar

from pydantic import ValidationError

from vrpi_geo.errors import InputError
from vrpi_geo.planning.plan import Plan
from vrpi_geo.planning.saved import load_plan
from vrpi_geo.record.base import Record
from vrpi_geo.record.plan import PlanRecord
from vrpi_geo.report.text import printable
from vrpi_geo.settings.base import Group
from vrpi_geo.settings.validation import complaint_about
from vrpi_geo.version import __version__

PlanOrPath = Plan | str | PathLike[str]
Options = TypeVar("Options", bound=Group)


class Result(Record):
    """An answer whose attributes are the keys of its JSON."""

    format: str
    version: int = 1
    product_version: str = __version__
    name: str
    warnings: list[str] = []  # noqa: RUF012

    def summary(self) -> str:
        """The answer as plain text."""
        blocks = [*self._blocks(), indented("Warnings", self.warnings)]
        return "\n\n".join("\n".join(map(printable, block)) for block in blocks if block)

    def to_json(self) -> str:
        """The answer with its numbers in full."""
        return json.dumps(self.model_dump(mode="json"), separators=(",", ":"))

    def _blocks(self) -> list[list[str]]:
        raise NotImplementedError

    def __repr__(self) -> str:
        return f"<{type(self).__name__}: {self.name}>"

    def __str__(self) -> str:
        return self.summary()


def indented(heading: str, lines: list[str]) -> list[str]:
    """Lines under a heading; nothing where there are none."""
    return [heading, *(f"  {line}" for line in lines)] if lines else []


def opened(plan: PlanOrPath) -> Plan:
    return plan if isinstance(plan, Plan) else load_plan(plan)


def delivered(plan: PlanRecord) -> float:
    """The weight that a plan delivers on average, with each good counted up to what each site wants."""
    weight = {good.name: good.weight for good in plan.goods}
    return sum(
        weight.get(name, 1.0) * min(own.expected, own.demand + own.safety_stock)
        for site in plan.sites
        for name, own in site.goods.items() or [("", site)]
    )


def checked(group: type[Options], **values: Any) -> Options:
    """An analysis's own options, or an InputError that names the first bad one."""
    try:
        return group.model_validate(values)
    except ValidationError as error:
        fault = error.errors()[0]
        raise InputError(f"{fault['loc'][0]} = {fault['input']!r:.80}: {complaint_about(fault)}") from None
