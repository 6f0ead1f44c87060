"""Every setting as an option, made from its field."""

import functools
import inspect
from collections import defaultdict
from collections.abc import Callable, Collection, Sequence
from typing import Annotated, Any, Literal, get_args, get_origin

import typer
from pydantic.fields import FieldInfo
from typer.core import TyperCommand

from vrpi_geo.errors import InputError
from vrpi_geo.settings.base import keys_of, parts_of, table_of
from vrpi_geo.settings.paths import is_path
from vrpi_geo.settings.scenario import GROUPS, Settings

Command = Callable[..., None]
AsJson = Annotated[bool, typer.Option("--json", help="Print the result as JSON, and nothing else.")]

_METAVARS = {"risk": "FILE[=P]", "fleet": "KEY=VALUE,...", "goods": "KEY=VALUE,...", "bbox": "W,S,E,N", "out": "DIR"}


class Sectioned(TyperCommand):
    """A command whose help lists the options group by group, as plain text, which needs no further import."""

    def format_options(self, ctx: Any, formatter: Any) -> None:
        sections = defaultdict(list)
        for parameter in self.get_params(ctx):
            if record := parameter.get_help_record(ctx):
                heading = getattr(parameter, "rich_help_panel", None) or f"{parameter.param_type_name.title()}s"
                sections[heading].append(record)
        for heading, records in sections.items():
            with formatter.section(heading):
                formatter.write_dl(records, col_max=26)


def takes_settings(hidden: Collection[str] = ()) -> Callable[[Command], Command]:
    """Give a command an option for each setting. Those that the user types arrive in its parameter ``options``.

    They arrive as text, so that one validator judges a scenario's keys, options and Python keywords alike.
    """

    def decorate(command: Command) -> Command:
        own = [parameter for name, parameter in inspect.signature(command).parameters.items() if name != "options"]
        added = [_parameter(key, panel, key in hidden) for panel, group in GROUPS.items() for key in keys_of(group)]

        @functools.wraps(command)
        def run(**arguments: Any) -> None:
            typed = {parameter.name: arguments.pop(parameter.name) for parameter in added}
            command(**arguments, options={key: _value(key, value) for key, value in typed.items() if _given(value)})

        parameters = [parameter.replace(kind=parameter.KEYWORD_ONLY) for parameter in own] + added
        run.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
        run.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
        return run

    return decorate


def with_bbox_joined(arguments: Sequence[str]) -> list[str]:
    """Let the four numbers after ``--bbox`` be separated by spaces too."""
    words = list(arguments)
    if "--bbox" in words:
        first = words.index("--bbox") + 1
        numbers = [word.rstrip(",") for word in words[first : first + 4]]
        if len(numbers) == 4 and all(word.lstrip("+-").replace(".", "", 1).isdigit() for word in numbers):
            words[first : first + 4] = [",".join(numbers)]
    return words


def _parameter(key: str, panel: str, hidden: bool) -> inspect.Parameter:
    field = Settings.model_fields[key]
    flag, parts = key.replace("_", "-"), list(parts_of(field.annotation))
    look: dict[str, Any] = {"help": _help(field), "rich_help_panel": panel, "hidden": hidden, "show_default": False}
    annotation: Any
    if field.annotation in (bool, bool | None):
        annotation = Annotated[bool | None, typer.Option(f"--{flag}/--no-{flag}", **look)]
    else:
        option = typer.Option(f"--{flag}", metavar=_metavar(key, parts), **look)
        repeatable = table_of(Settings, key) or dict in parts or Ellipsis in parts
        annotation = Annotated[list[str] | None, option] if repeatable else Annotated[str | None, option]
    return inspect.Parameter(key, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=annotation)


def _help(field: FieldInfo) -> str:
    choices = get_args(field.annotation) if get_origin(field.annotation) is Literal else ()
    text = f"{field.description} One of {', '.join(choices)}." if choices else field.description or ""
    if "efault" in text or isinstance(field.default, bool) or not isinstance(field.default, str | int | float):
        return text
    return f"{text} Default: {str(field.default).removesuffix('.0')}."


def _metavar(key: str, parts: list[Any]) -> str:
    kinds = [(is_path(Settings, key), "FILE"), (dict in parts, "NAME=VALUE"), (int in parts or float in parts, "N")]
    return _METAVARS.get(key) or next((metavar for fits, metavar in kinds if fits), "TEXT")


def _given(value: Any) -> bool:
    return value is not None and value != []


def _value(key: str, typed: Any) -> Any:
    if dict not in parts_of(Settings.model_fields[key].annotation):
        return typed
    pairs = [pair for entry in typed for pair in entry.split(",")]
    for pair in pairs:
        if "=" not in pair:
            raise InputError(f"--{key.replace('_', '-')} {pair}: write it as NAME=VALUE.")
    return {name.strip(): value.strip() for name, value in (pair.split("=", 1) for pair in pairs)}
