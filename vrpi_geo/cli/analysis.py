"""The commands that ask more of a plan."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

import vrpi_geo
from vrpi_geo.cli.options import AsJson, takes_settings
from vrpi_geo.cli.planning import OUT_FOLDER
from vrpi_geo.cli.terminal import say, showing_progress, tell
from vrpi_geo.errors import InputError
from vrpi_geo.settings.scenario import MATRIX_ONLY, RUN_ONLY, Settings

if TYPE_CHECKING:
    from vrpi_geo.analysis.results import Result

PlanFile = Annotated[Path, typer.Argument(metavar="PLAN.json", help="A plan, or its folder.")]
Scheduler = Annotated[
    str | None, typer.Option(metavar="ADDRESS", help="A Dask scheduler for the runs. Default: --workers processes.")
]


def simulate(
    plan: PlanFile,
    periods: Annotated[str, typer.Option(metavar="N", help="How many periods, such as days, to simulate.")] = "100000",
    horizon: Annotated[str, typer.Option(metavar="N", help="The periods within which a site may run out.")] = "7",
    level: Annotated[str, typer.Option(metavar="P", help="The chance of running out that the stock allows.")] = "0.05",
    stock: Annotated[str, typer.Option(metavar="N", help="What each site starts with, in periods of demand.")] = "0",
    seed: Annotated[str, typer.Option(metavar="N", help="The same seed gives the same result.")] = "0",
    out: Annotated[Path | None, typer.Option(metavar="DIR", help="Also write the figures as CSV and JSON.")] = None,
    as_json: AsJson = False,
) -> None:
    """Simulate a plan over many periods, to see what could go wrong."""
    out = out and out.expanduser()
    # As text, so that the validator of the settings words any complaint.
    typed: dict[str, Any] = {"periods": periods, "horizon": horizon, "level": level, "stock": stock, "seed": seed}
    with showing_progress():
        found = vrpi_geo.simulate(plan, **typed, out=out)
    _present(found, out and out / "simulation.csv", as_json)


@takes_settings(hidden={"compare", "suggest_safer", *MATRIX_ONLY})
def frontier(
    scenario: Annotated[
        Path | None, typer.Argument(metavar="SCENARIO.toml", help="The settings, or their folder. An option wins.")
    ] = None,
    points: Annotated[int, typer.Option(metavar="N", help="The most plans to give.")] = 6,
    scheduler: Scheduler = None,
    as_json: AsJson = False,
    *,
    options: dict[str, Any],
) -> None:
    """Compare plans, from the cheapest to the safest.

    They go to --out, or to the folder frontier within the plan's. If it is stopped, run it again to go on.
    """
    if scenario is None and "sites" not in options:
        raise InputError("Say what to plan: a scenario file, or at least --sites FILE and --capacity N.")
    with showing_progress():
        stages = vrpi_geo.Scenario(scenario, **options)
        folder = stages.settings.out or OUT_FOLDER
        folder = folder if "out" in options else folder / "frontier"
        found = vrpi_geo.frontier(stages, points=points, scheduler=scheduler, out=folder)
    _present(found, folder / "frontier.html", as_json)


@takes_settings(hidden=Settings.model_fields.keys() - RUN_ONLY)
def critical(
    plan: PlanFile,
    top: Annotated[int, typer.Option(metavar="N", help="How many of each list to plan again.")] = 8,
    scheduler: Scheduler = None,
    as_json: AsJson = False,
    *,
    options: dict[str, Any],
) -> None:
    """Find the roads that are best to repair, and those that are worst to lose.

    The files go to --out, or to the folder critical beside the plan. If it is stopped, run it again to go on.
    """
    folder = Path(options.pop("out", None) or (plan if plan.is_dir() else plan.parent) / "critical").expanduser()
    with showing_progress():
        found = vrpi_geo.critical(plan, top=top, scheduler=scheduler, out=folder, **options)
    _present(found, folder / "critical.html", as_json)


def _present(result: "Result", file: Path | None, as_json: bool) -> None:
    if as_json:
        for warning in result.warnings:
            tell(f"Warning: {warning}")
    say(result.to_json() if as_json else result.summary())
    if file:
        tell(f"The files are in {file.parent}. Open {file}")
