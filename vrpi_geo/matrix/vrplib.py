"""Capacitated instances in the VRPLIB format, which extends TSPLIB 95."""

from collections.abc import Callable, Sequence

import numpy as np

from vrpi_geo.arrays import Floats
from vrpi_geo.errors import InputError
from vrpi_geo.matrix.matrix import MAX_SITES, Matrix, distances, nearest_integer
from vrpi_geo.matrix.number_stream import Line
from vrpi_geo.matrix.vrplib_file import VrplibFile

_KEYS = {
    *("NAME", "COMMENT", "TYPE", "DIMENSION", "CAPACITY", "VEHICLES", "DISTANCE", "VEHICLES_MAX_DURATION"),
    *("SERVICE_TIME", "EDGE_WEIGHT_TYPE", "EDGE_WEIGHT_FORMAT", "NODE_COORD_TYPE", "DISPLAY_DATA_TYPE"),
    *("NODE_COORD_SECTION", "DISPLAY_DATA_SECTION", "EDGE_WEIGHT_SECTION", "DEMAND_SECTION", "DEPOT_SECTION"),
    "SERVICE_TIME_SECTION",
}
_TYPES = ("CVRP", "ACVRP", "DCVRP", "SDVRP", "VRP")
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


def read_vrplib(lines: Sequence[Line], label: str) -> Matrix:
    """The depot becomes node 0, and the sites keep their order."""
    file = VrplibFile(lines, label)
    _refuse_other_problems(file)
    size = file.count("DIMENSION", MAX_SITES + 1)
    capacity = file.number("CAPACITY")
    if not capacity:
        raise InputError(f"{file.place('CAPACITY')}: CAPACITY is 0. It must be above 0.")
    notes: list[str] = []
    drawn = [key for key in ("NODE_COORD_SECTION", "DISPLAY_DATA_SECTION") if key in file]
    coordinates = file.table(drawn[0], size, 2, signed=True) if drawn else None
    cost = _costs(file, size, notes)
    demand = file.table("DEMAND_SECTION", size, 1)[:, 0]
    depot = _depot(file, demand)
    order = np.array([depot, *range(depot), *range(depot + 1, size)])
    if depot:
        notes.append(
            f"The depot, node {depot + file.first_node()} of {label}, is 0 in the plan. "
            "The sites are numbered from 1 in the file's order, with the depot left out."
        )
    limits = [file.number(key) for key in ("DISTANCE", "VEHICLES_MAX_DURATION") if key in file]
    service_time = _service_times(file, size)
    return Matrix(
        name=file.text("NAME", ""),
        vehicles=file.count("VEHICLES", 10**9) if "VEHICLES" in file else None,
        capacity=capacity,
        max_duration=min(filter(None, limits), default=None),  # published files write 0 for no limit
        demand=demand[order],
        service_time=None if service_time is None else np.concatenate([[0.0], service_time[order[1:]]]),
        coordinates=None if coordinates is None else coordinates[order],
        cost=cost[np.ix_(order, order)],
        interdiction=np.zeros((size, size)),
        notes=tuple(notes),
    )


def _refuse_other_problems(file: VrplibFile) -> None:
    for key in file.entries:
        if key not in _KEYS:
            raise InputError(
                f"{file.place(key)}: {key} cannot be honoured. Time windows, pickups, prizes and the like are not "
                "part of this problem. Correct its spelling, or remove it to solve without it."
            )
    if file.text("TYPE", "CVRP").upper() not in _TYPES:
        raise InputError(f"{file.place('TYPE')}: TYPE is {file.text('TYPE')!r}. Use one of {', '.join(_TYPES)}.")


def _costs(file: VrplibFile, size: int, notes: list[str]) -> Floats:
    kind = file.text("EDGE_WEIGHT_TYPE").upper()
    if kind == "EXPLICIT":
        return _explicit_costs(file, size)
    if kind not in _ROUNDINGS:
        raise InputError(
            f"{file.place('EDGE_WEIGHT_TYPE')}: EDGE_WEIGHT_TYPE is {kind!r}. Use {', '.join(_ROUNDINGS)} or EXPLICIT."
        )
    if "EDGE_WEIGHT_SECTION" in file:
        raise InputError(f"{file.place('EDGE_WEIGHT_SECTION')}: arcs are listed, so write EXPLICIT in place of {kind}.")
    coordinates = file.table("NODE_COORD_SECTION", size, 2, signed=True)
    if kind == "EUC_2D" and np.any(coordinates % 1):
        notes.append(f"The coordinates in {file.label} have decimals, so its distances are not rounded.")
        kind = "EXACT_2D"
    return _ROUNDINGS[kind](distances(coordinates))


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


def _depot(file: VrplibFile, demand: Floats) -> int:
    depot = 0
    if "DEPOT_SECTION" in file:
        stream = file.stream("DEPOT_SECTION")
        listed = stream.values[stream.values != -1]
        if len(listed) != 1:
            raise stream.fault(1, f"DEPOT_SECTION lists {len(listed)} nodes. A matrix instance has one depot.")
        depot = int(listed[0]) - file.first_node()
        if not (listed[0].is_integer() and 0 <= depot < len(demand)):
            raise stream.fault(0, f"the depot is node {listed[0]:g}, which the file does not have.")
    if demand[depot]:
        raise file.stream("DEMAND_SECTION").fault(
            2 * depot,
            f"the depot, node {depot + file.first_node()}, has a demand of {demand[depot]:g}. "
            "Make it 0, or name the right node in DEPOT_SECTION.",
        )
    return depot


def _service_times(file: VrplibFile, size: int) -> Floats | None:
    if "SERVICE_TIME_SECTION" in file:
        return file.table("SERVICE_TIME_SECTION", size, 1)[:, 0]
    return np.full(size, file.number("SERVICE_TIME")) if "SERVICE_TIME" in file else None
