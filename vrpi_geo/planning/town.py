"""A synthetic road scenario of any size."""

import json
import tempfile
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from vrpi_geo.errors import InputError
from vrpi_geo.progress import step
from vrpi_geo.report.publishing import check_writable, publish
from vrpi_geo.roads.synthetic import Town, write_town

MAX_HAZARDS = 100_000

_FILES = SCENARIO, ROADS, SITES, HAZARDS = "scenario.toml", "roads.osm.pbf", "sites.csv", "hazards.geojson"
_MARK = "# Made by: vrpi-geo generate scenario"
_CAPACITY = 1000
_SHARE_AT_RISK = 0.1


def generate_scenario(
    folder: str | PathLike[str], *, sites: int = 20, edges: int = 5000, hazards: int = 6, seed: int = 0
) -> Path:
    """Write a scenario for a made-up town, with one depot and a river that has few bridges.

    Args:
        folder: It is made if it is missing.
        sites: The number of sites, without the depot.
        edges: About how many stretches of road the town has.
        hazards: The number of round hazard areas. Together they cover about a tenth of the town.
        seed: The same arguments with the same seed give the same files.

    Returns:
        The path of the ``scenario.toml``.

    Raises:
        InputError: If an argument is outside its range, or the folder holds another scenario or cannot be written.

    >>> generate_scenario("town", sites=3, edges=300).as_posix()
    'town/scenario.toml'
    """
    folder = Path(folder)
    if sites < 1 or seed < 0 or not 0 <= hazards <= MAX_HAZARDS:
        raise InputError(
            f"sites = {sites}, hazards = {hazards}, seed = {seed}: give at least 1 site, "
            f"from 0 to {MAX_HAZARDS:,} hazards, and a seed of 0 or more."
        )
    _spare_others(folder)
    with step("Laying out the town"), tempfile.TemporaryDirectory() as scratch:
        town = write_town(Path(scratch, ROADS), edges, seed)
        roads = Path(scratch, ROADS).read_bytes()
    random = np.random.default_rng(seed)
    scenario = (
        f"{_MARK} --sites {sites} --edges {edges} --hazards {hazards} --seed {seed}\n"
        f'name = "Synthetic town {seed}"\ndescription = "The roads, sites and hazards are made up."\n'
        f'roads = "{ROADS}"\nsites = "{SITES}"\ncapacity = {_CAPACITY}\n'
    )
    files = {ROADS: roads, SITES: _sites(town, sites, random).encode()}
    if hazards:
        scenario += f'\n[[risk]]\nfile = "{HAZARDS}"\n'
        files[HAZARDS] = json.dumps(_hazards(town, hazards, random)).encode()
    publish(folder, files | {SCENARIO: scenario.encode()}, "scenario")
    return folder / SCENARIO


def _spare_others(folder: Path) -> None:
    """Only an earlier generated scenario may be replaced."""
    check_writable(folder, _FILES)
    present = [name for name in _FILES if (folder / name).exists()]
    if present and not (SCENARIO in present and (folder / SCENARIO).read_bytes().startswith(_MARK.encode())):
        raise InputError(f"{folder / present[0]} is already there, and was not generated. Choose another --out.")


def _sites(town: Town, count: int, random: np.random.Generator) -> str:
    spots = random.choice(town.junctions, count + 1, replace=count >= len(town.junctions))
    rows = ["id,name,role,lat,lon,demand", f"D,Depot,depot,{spots[0, 1]},{spots[0, 0]},0"]
    demands = random.integers(_CAPACITY // 20, _CAPACITY // 3, count)
    for number, ((lon, lat), demand) in enumerate(zip(spots[1:], demands, strict=True), 1):
        rows.append(f"S{number},Site {number},site,{lat},{lon},{demand}")
    return "\n".join(rows) + "\n"


def _hazards(town: Town, count: int, random: np.random.Generator) -> dict[str, Any]:
    """The first lies on a bridge, so that risk bears on the routes."""
    centres = random.uniform(-town.half_width, town.half_width, (count, 2))
    centres[0] = town.frame.to_xy(town.bridges)[0]
    radii = 2 * town.half_width * np.sqrt(_SHARE_AT_RISK / count / np.pi) * random.uniform(0.5, 1.4, count)
    areas = shapely.buffer(shapely.points(centres), radii, quad_segs=4)
    areas = shapely.transform(areas, lambda xy: town.frame.to_lonlat(xy).round(6))
    features = [
        {
            "type": "Feature",
            "properties": {"name": f"Hazard {number}", "probability": probability},
            "geometry": shapely.geometry.mapping(area.reverse()),
        }
        for number, (area, probability) in enumerate(
            zip(areas, random.uniform(0.05, 0.4, count).round(2), strict=True), 1
        )
    ]
    return {"type": "FeatureCollection", "features": features}
