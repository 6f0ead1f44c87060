"""The commands that make a plan, and the one that looks at an input."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

import vrpi_geo
from vrpi_geo.cli.options import AsJson, takes_settings
from vrpi_geo.cli.terminal import say, showing_progress, tell
from vrpi_geo.errors import InputError
from vrpi_geo.settings.scenario import MATRIX_ONLY, ROAD_ONLY

if TYPE_CHECKING:
    from vrpi_geo.planning.plan import Plan

DEMO_FOLDER = Path("demo")
OUT_FOLDER = Path("out")


@takes_settings(hidden=MATRIX_ONLY)
def demo(as_json: AsJson = False, *, options: dict[str, Any]) -> None:
    """Plan a tsunami exercise on real roads, with no internet connection.

    The scenario is copied into --out (default: demo), ready to edit. Files that are there already are kept.
    """
    folder = Path(options.get("out") or DEMO_FOLDER).expanduser()
    with showing_progress():
        scenario = vrpi_geo.copy_demo(folder)
        options["out"] = folder
        made = vrpi_geo.plan(scenario, **options)
    _present(made, folder, as_json)
    tell(f"To change it, edit {scenario} and run: vrpi-geo plan {scenario}")


@takes_settings(hidden=MATRIX_ONLY)
def plan(
    scenario: Annotated[
        Path | None,
        typer.Argument(metavar="SCENARIO.toml", help="The scenario file, or its folder. Options override it."),
    ] = None,
    as_json: AsJson = False,
    *,
    options: dict[str, Any],
) -> None:
    """Plan on roads, and write the map and the drivers' papers."""
    if scenario is None and "sites" not in options:
        raise InputError(
            "Say what to plan: a scenario file, or at least --sites FILE and --capacity N. "
            "For a scenario to start from, run: vrpi-geo demo"
        )
    with showing_progress():
        stages = vrpi_geo.Scenario(scenario, **options)
        folder = stages.settings.out or OUT_FOLDER
        stages.settings = stages.settings.model_copy(update={"out": folder})
        made = stages.plan()
    _present(made, folder, as_json)


@takes_settings(hidden=ROAD_ONLY)
def solve(
    instance: Annotated[Path, typer.Argument(metavar="INSTANCE", help="A JSON, VRPLIB or DIMACS file.")],
    as_json: AsJson = False,
    *,
    options: dict[str, Any],
) -> None:
    """Solve a matrix instance. Files are written only with --out."""
    with showing_progress():
        made = vrpi_geo.solve_matrix(instance, **options)
    _present(made, Path(options["out"]).expanduser() if "out" in options else None, as_json)


def inspect(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A file of roads, sites or hazards.")],
    layer: Annotated[
        str | None, typer.Option(metavar="NAME", help="The layer to show, if the file has several.")
    ] = None,
    as_json: AsJson = False,
) -> None:
    """Show how a file would be read, and the settings it needs."""
    with showing_progress():
        from vrpi_geo.inspection import inspect_file

        found = inspect_file(file, layer)
    say(found.to_json() if as_json else found.text())


def _present(made: "Plan", folder: Path | None, as_json: bool) -> None:
    if as_json:
        for warning in made.warnings:
            tell(f"Warning: {warning}")
    say(made.to_json(folder or ".") if as_json else made.summary())
    if folder:
        page = folder / "map.html"
        tell(f"The plan is in {folder}." + (f" Open {page}" if page.exists() else ""))
