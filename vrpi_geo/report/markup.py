"""Templates and scripts, with users' text kept as text."""

import json
from functools import cache
from importlib.resources import files
from typing import Any

import jinja2

from vrpi_geo.report import chances, colours, figures, findings, quality, text


def asset(name: str) -> str:
    """The text of a file in ``report/assets``."""
    return (files("vrpi_geo.report") / "assets" / name).read_text(encoding="utf-8")


def script_json(value: Any) -> str:
    """JSON that can stand inside a script element, whatever its strings hold."""
    return json.dumps(value, allow_nan=False, separators=(",", ":")).replace("<", "\\u003c")


def render(template: str, **values: Any) -> str:
    """Fill in a Jinja template, given as text. Every value is escaped, and is never itself read as a template.

    Templates may import those in ``report/assets``, such as ``parts.html``. They have the modules ``chances``,
    ``colours``, ``figures``, ``findings`` and ``quality``, and the filters amount, percent, distance, duration,
    count and label.
    """
    return _compiled(template).render(values)


@cache
def _compiled(template: str) -> jinja2.Template:
    return _environment().from_string(template)


@cache
def _environment() -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.FunctionLoader(asset),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    filters = text.amount, text.percent, text.distance, text.duration, text.count, findings.label
    environment.filters.update({function.__name__: function for function in filters})
    environment.globals.update(chances=chances, colours=colours, figures=figures, findings=findings, quality=quality)
    return environment
