"""The commands that make up inputs."""

import json
from pathlib import Path
from typing import Annotated, Literal

import typer

import vrpi_geo
from vrpi_geo.cli.options import AsJson
from vrpi_geo.cli.terminal import say, showing_progress, tell
from vrpi_geo.errors import InputError

Sites = Annotated[int, typer.Option(help="How many sites, besides the depot.")]
Seed = Annotated[int, typer.Option(help="The same seed gives the same result.")]


def instance(
    sites: Sites = 7,
    setting: Annotated[int, typer.Option(help="A row of the thesis's Table 6.1, from 1 to 12.")] = 1,
    objective: Annotated[
        Literal["cost", "fulfillment"],
        typer.Option(help="With cost, demand can mostly be met. With fulfillment, it cannot."),
    ] = "cost",
    seed: Seed = 0,
    out: Annotated[Path | None, typer.Option(metavar="FILE", help="Where to write it. Default: print it.")] = None,
    as_json: AsJson = False,
) -> None:
    """Make a random matrix instance, as in Xu (2017)."""
    from vrpi_geo.files import replacing
    from vrpi_geo.matrix.generate import random_matrix

    text = random_matrix(sites, setting=setting, objective=objective, seed=seed).to_json()
    if out:
        if out.is_dir():
            raise InputError(f"--out {out} is a folder. Name a file, such as {out / 'instance.json'}.")
        with replacing(out) as draft:
            draft.write_bytes(text.encode())
        tell(f"Solve it with: vrpi-geo solve {out}")
    if as_json or not out:
        say(text.rstrip())


def scenario(
    sites: Sites = 20,
    edges: Annotated[int, typer.Option(help="About how many stretches of road.")] = 5000,
    hazards: Annotated[int, typer.Option(help="How many hazard areas.")] = 6,
    seed: Seed = 0,
    out: Annotated[Path, typer.Option(metavar="DIR", help="The folder to write to.")] = Path("town"),
    as_json: AsJson = False,
) -> None:
    """Make an imaginary town with sites and hazards, ready to plan."""
    with showing_progress():
        path = vrpi_geo.generate_scenario(out, sites=sites, edges=edges, hazards=hazards, seed=seed)
    say(json.dumps({"scenario": str(path)}) if as_json else f"Plan it with: vrpi-geo plan {path}")
