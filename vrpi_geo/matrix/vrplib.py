"""Instances in the VRPLIB format, which extends TSPLIB 95."""

import re
from collections.abc import Callable, Sequence

import numpy as np

from vrpi_geo.arrays import Floats, Ints
from vrpi_geo.errors import InputError
from vrpi_geo.matrix.matrix import MAX_SITES, ROUNDINGS, Matrix, distances, nearest_integer
from vrpi_geo.matrix.number_stream import Line
from vrpi_geo.matrix.vrplib_file import VrplibFile
from vrpi_geo.matrix.vrplib_fleet import FLEET_KEYS, read_fleet
from vrpi_geo.model import VehicleType

_KEYS = {
    *("NAME", "COMMENT", "TYPE", "DIMENSION", "EDGE_WEIGHT_TYPE", "EDGE_WEIGHT_FORMAT", "NODE_COORD_TYPE"),
    *("DISPLAY_DATA_TYPE", "NODE_COORD_SECTION", "DISPLAY_DATA_SECTION", "EDGE_WEIGHT_SECTION", "DEMAND_SECTION"),
    *("DEPOT_SECTION", "SERVICE_TIME", "SERVICE_TIME_SECTION", "TIME_WINDOW_SECTION", "RELEASE_TIME_SECTION"),
    *FLEET_KEYS,
}
_TYPE = re.compile(r"(A|C|D|H|HF|MD|MT|SD){0,4}VRP(TW)?R?")
"""Asymmetric, capacitated, with a duration limit, a mixed fleet, several depots or trips, split deliveries or
site-dependent vehicles; with time windows; with release times."""
_ROUNDINGS: dict[str, Callable[[Floats], Floats]] = {
    "EUC_2D": nearest_integer,
    "CEIL_2D": np.ceil,
    "FLOOR_2D": np.floor,
    "EXACT_2D": np.asarray,
}
# The cells that each format lists, by the sign of column minus row. One triangle by columns is the other by rows.
_TRIANGLES = {
    "FULL_MATRIX": (-1, 0, 1),
    **dict.fromkeys(("LOWER_ROW", "UPPER_COL"), (-1,)),
    **dict.fromkeys(("UPPER_ROW", "LOWER_COL"), (1,)),
    **dict.fromkeys(("LOWER_DIAG_ROW", "UPPER_DIAG_COL"), (-1, 0)),
    **dict.fromkeys(("UPPER_DIAG_ROW", "LOWER_DIAG_COL"), (0, 1)),
}


def read_vrplib(lines: Sequence[Line], label: str, rounding: str | None = None) -> Matrix:
    """The depots become the first nodes, and the sites keep their order. ``rounding`` wins over the file's."""
    file = VrplibFile(lines, label)
    _refuse_other_problems(file)
    size = file.count("DIMENSION", MAX_SITES + 1)
    notes: list[str] = []
    drawn = [key for key in ("NODE_COORD_SECTION", "DISPLAY_DATA_SECTION") if key in file]
    coordinates = file.table(drawn[0], size, 2, signed=True) if drawn else None
    cost = _costs(file, size, rounding, notes)
    demand = file.table("DEMAND_SECTION", size, 1)[:, 0]
    depots = _depots(file, demand)
    order = np.concatenate([depots, np.setdiff1d(np.arange(size), depots)])
    if depots[-1] >= len(depots):
        moved = ", ".join(f"node {node + file.first_node()} is {new}" for new, node in enumerate(depots))
        notes.append(
            f"The plan numbers the depots of {label} first: {moved}. "
            f"The sites are numbered from {len(depots)} in the file's order, with the depots left out."
        )

    def at_sites(key: str) -> Floats | None:
        return file.values(key, size, None)[order] * (np.arange(size) >= len(depots)) if file.stated(key) else None

    fleet = read_fleet(file, order, len(depots), notes)
    first = fleet[0]
    plain = len(depots) == 1 and fleet == (VehicleType(first.capacity, first.count, max_duration=first.max_duration),)
    return Matrix(
        name=file.text("NAME", ""),
        vehicles=file.count("VEHICLES", 10**9) if "VEHICLES" in file else None,
        capacity=max(kind.capacity for kind in fleet),
        max_duration=first.max_duration if plain and first.max_duration < np.inf else None,
        demand=demand[order],
        service_time=at_sites("SERVICE_TIME"),
        coordinates=None if coordinates is None else coordinates[order],
        cost=cost[np.ix_(order, order)],
        interdiction=np.zeros((size, size)),
        depots=len(depots),
        windows=_windows(file, size)[order] if "TIME_WINDOW_SECTION" in file else None,
        release=at_sites("RELEASE_TIME"),
        fleet=() if plain else fleet,
        notes=tuple(notes),
    )


def _refuse_other_problems(file: VrplibFile) -> None:
    for key in file.entries:
        if key not in _KEYS:
            raise InputError(
                f"{file.place(key)}: {key} is not supported. Pickups, prizes and the like are not part of this "
                "problem. Correct its spelling, or remove it to solve without it."
            )
    if not _TYPE.fullmatch(file.text("TYPE", "CVRP").upper()):
        raise InputError(
            f"{file.place('TYPE')}: TYPE is {file.text('TYPE')!r}. "
            "Use one such as CVRP, SDVRP, CVRPTW, HFVRP, MDVRPTW or MTVRPTWR."
        )


def _costs(file: VrplibFile, size: int, rounding: str | None, notes: list[str]) -> Floats:
    kind = file.text("EDGE_WEIGHT_TYPE").upper()
    if kind == "EXPLICIT":
        return ROUNDINGS[rounding or "exact"](_explicit_costs(file, size))
    if kind not in _ROUNDINGS:
        raise InputError(
            f"{file.place('EDGE_WEIGHT_TYPE')}: EDGE_WEIGHT_TYPE is {kind!r}. Use {', '.join(_ROUNDINGS)} or EXPLICIT."
        )
    if "EDGE_WEIGHT_SECTION" in file:
        raise InputError(f"{file.place('EDGE_WEIGHT_SECTION')}: arcs are listed, so write EXPLICIT in place of {kind}.")
    coordinates = file.table("NODE_COORD_SECTION", size, 2, signed=True)
    if kind == "EUC_2D" and not rounding and np.any(coordinates % 1):
        notes.append(f"The coordinates in {file.label} have decimals, so its distances are not rounded.")
        kind = "EXACT_2D"
    return (ROUNDINGS[rounding] if rounding else _ROUNDINGS[kind])(distances(coordinates))


def _explicit_costs(file: VrplibFile, size: int) -> Floats:
    layout = file.text("EDGE_WEIGHT_FORMAT").upper()
    if layout not in _TRIANGLES:
        raise InputError(
            f"{file.place('EDGE_WEIGHT_FORMAT')}: EDGE_WEIGHT_FORMAT is {layout!r}. Use one of {', '.join(_TRIANGLES)}."
        )
    nodes = np.arange(size, dtype=np.int16)
    listed = np.isin(np.sign(nodes - nodes[:, None]), _TRIANGLES[layout])
    stream = file.stream("EDGE_WEIGHT_SECTION")
    stream.expect(int(listed.sum()), f"the arcs between {size} nodes as {layout}")
    stream.refuse(stream.values < 0, "an arc costs {}. It cannot be negative.")
    cost = np.zeros((size, size))
    cost[listed] = stream.values
    np.fill_diagonal(cost, 0)
    return np.where(listed, cost, cost.T)


def _depots(file: VrplibFile, demand: Floats) -> Ints:
    """In the order of their numbers, counted from 0."""
    depots = np.zeros(1, dtype=np.int64)
    if "DEPOT_SECTION" in file:
        stream = file.stream("DEPOT_SECTION")
        listed = stream.values != -1
        if not listed.any():
            raise stream.fault(0, "DEPOT_SECTION lists no node. Name the depot, or remove the section.")
        known = np.isin(stream.values - file.first_node(), np.arange(len(demand)))
        stream.refuse(listed & ~known, "the depot is node {}, which the file does not have.")
        depots = np.unique(stream.values[listed]).astype(np.int64) - file.first_node()
    for depot in depots[demand[depots] > 0].tolist():
        raise file.stream("DEMAND_SECTION").fault(
            2 * depot,
            f"the depot, node {depot + file.first_node()}, has a demand of {demand[depot]:g}. "
            "Make it 0, or name the right node in DEPOT_SECTION.",
        )
    return depots


def _windows(file: VrplibFile, size: int) -> Floats:
    windows = file.table("TIME_WINDOW_SECTION", size, 2)
    stream = file.stream("TIME_WINDOW_SECTION")
    backwards = stream.values[2::3] < stream.values[1::3]
    stream.refuse(backwards, "the window of node {} ends before it starts. Give the earlier time first.", step=3)
    return windows
