"""Scenarios, plans and matrix instances."""

import re
from pathlib import Path

from vrpi_geo.inspection.findings import Finding
from vrpi_geo.reading.cells import listing
from vrpi_geo.reading.documents import read_json
from vrpi_geo.reading.sources import text_head


def own_file(path: Path) -> Finding | None:
    """What a text file is, if it is one of these."""
    head = text_head(path)
    if path.suffix.lower() == ".toml":
        return _scenario(path)
    if head.startswith("{"):
        if re.search(r'"format"\s*:\s*"vrpi-geo-plan"', head):
            return _plan(path)
        if re.search(r'"(cost|demand|interdiction|routes)"\s*:\s*\[', head) and '"Feature' not in head:
            keys = read_json(path).keys()
            return _plan(path) if "format" in keys else _instance(path) if keys & {"cost", "demand"} else None
    elif re.search(r"^\s*DIMENSION\s*:", head, re.MULTILINE) or re.fullmatch(r"\d+\s+\d[-\d.\s\x1a]*", head):
        return _instance(path)
    return None


def _scenario(path: Path) -> Finding:
    from vrpi_geo.planning.configure import configure

    settings = configure(path, {})
    keys = [key for key in type(settings).model_fields if key in settings.model_fields_set]
    lines = f"Its settings are valid: {listing(keys, 60) or 'none'}", "Plan it with: vrpi-geo plan FILE"
    return Finding("scenario", description=lines)


def _plan(path: Path) -> Finding:
    from vrpi_geo.planning.saved import load_plan

    lines = (
        *load_plan(path).summary().splitlines(),
        "",
        "You can give this file to simulate, critical and --start-from.",
    )
    return Finding("plan", description=lines)


def _instance(path: Path) -> Finding:
    from vrpi_geo.matrix.fleet import own_fleet
    from vrpi_geo.matrix.formats import read_matrix

    matrix = read_matrix(path)
    risk = 0.0 if matrix.interdiction is None else float(matrix.interdiction.max())
    depots = "A depot" if matrix.depots == 1 else f"{matrix.depots} depots"
    fleet = own_fleet(matrix)
    capacity = listing(f"{size:,g}" for size in sorted({kind.capacity for kind in fleet}))
    rules = {
        "time windows": matrix.windows is not None,
        "release times": matrix.release is not None,
        "several trips": any(kind.trips > 1 for kind in fleet),
        "sites that only some vehicles may serve": any(kind.barred for kind in fleet),
    }
    lines = (
        f"{depots} and {len(matrix.demand) - matrix.depots:,} sites, with a demand of {matrix.demand.sum():,g} in all",
        f"Vehicles: {matrix.vehicles or 'no limit'}; capacity: {capacity}",
        *([f"It has {listing(rule for rule in rules if rules[rule])}"] if any(rules.values()) else []),
        f"The chance of being stopped on an arc is up to {risk:.3g}" if risk else "No risk",
        "Solve it with: vrpi-geo solve FILE",
    )
    return Finding("instance", description=lines)
