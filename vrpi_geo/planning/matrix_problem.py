"""The routing problem of a matrix instance."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

from vrpi_geo import model
from vrpi_geo.errors import InputError
from vrpi_geo.matrix.detours import Detours
from vrpi_geo.matrix.fleet import own_fleet, within_depot_hours
from vrpi_geo.matrix.matrix import Matrix
from vrpi_geo.matrix.problem import matrix_instance
from vrpi_geo.planning.fleet import with_fleet
from vrpi_geo.planning.problem import PlanningProblem
from vrpi_geo.planning.rules import with_rules
from vrpi_geo.planning.service_levels import with_service_levels
from vrpi_geo.planning.service_matrix import with_ways_round
from vrpi_geo.record.plan import Passage, Place, Stop, Trip, ZoneEntry
from vrpi_geo.settings.scenario import Settings
from vrpi_geo.solve.shortfall import unservable


@dataclass(frozen=True, eq=False)
class MatrixProblem(PlanningProblem):
    settings: Settings
    matrix: Matrix
    """The matrix under whose risk trips are recorded."""
    detours: Detours

    def trips(self, vehicles: Sequence[model.Vehicle]) -> list[Trip]:
        return [
            self._trip(trip, self.instance.fleet[vehicle.vehicle_type].depot)
            for vehicle in vehicles
            for trip in vehicle.trips
        ]

    def zones(self, ids: set[str]) -> list[ZoneEntry]:
        arcs = sorted(tuple(map(int, zone.split("-"))) for zone in ids)
        return [
            ZoneEntry(id=f"{i}-{j}", name=f"arc {i} to {j}", layer="arcs", probability=self.matrix.interdiction[i, j])
            for i, j in arcs
        ]

    def blind(self) -> "MatrixProblem":
        closures = replace(self.matrix, interdiction=(self.matrix.interdiction >= 1).astype(float))
        return replace(matrix_problem(closures, self.settings), matrix=self.matrix)

    @cached_property
    def _is_timed(self) -> bool:
        """Whether anything depends on the clock, so that the plan should show times."""
        limited = any(kind.is_timed or kind.trips > 1 for kind in self.instance.fleet)
        has_hours = self.matrix.windows is not None or self.matrix.release is not None
        return limited or has_hours or bool(self.instance.service_time.any())

    def _trip(self, trip: model.Trip, depot: int) -> Trip:
        """A detour point is a stop with no load, on the way home too."""
        visits: list[tuple[int, bool]] = []
        ends = pairwise((depot, *trip.stops, depot))
        for (origin, destination), leg in zip(ends, trip.legs, strict=True):
            visits += [(node, False) for node in self.detours.via(origin, destination, self.instance.legs.tag[leg])]
            visits.append((destination, True))
        timed = self._is_timed
        here, reach, travel, service = depot, 1.0, 0.0, 0.0
        stops: list[Stop] = []
        zones = []
        for node, served in visits:
            if chance := self.matrix.interdiction[here, node]:
                zones.append(Passage(zone=f"{here}-{node}", probability=chance, before_stop=len(stops)))
            travel += self.matrix.cost[here, node]
            reach *= 1 - chance
            stops.append(Stop(site=str(node), load=0, reach=reach, arrival=travel + service if timed else None))
            service += self.instance.service_time[node] if served else 0
            here = node
        home = stops.pop()
        return Trip(
            vehicle="",
            depot=str(depot),
            travel_cost=travel,
            stops=stops,
            duration=home.arrival,
            survival=reach,
            zones=zones,
        )


def matrix_problem(matrix: Matrix, settings: Settings) -> MatrixProblem:
    """The matrix under these settings, which already hold its goal, and its fleet if that is a plain one."""
    trips = [settings.trips, *(table.trips or 1 for table in settings.fleet), *(kind.trips for kind in matrix.fleet)]
    instance, detours = matrix_instance(
        matrix,
        service_time=settings.service_time if "service_time" in settings.model_fields_set else None,
        supply=settings.supply,
        min_reliability=settings.min_reliability or 0.0,
        whole_units=settings.whole_units,
        epsilon=settings.epsilon,
        safe_ways_home=max(trips) > 1 or settings.max_risk is not None,
    )
    instance, notes = _with_trucks(with_rules(instance, settings), matrix, settings)
    instance = replace(instance, goods=(replace(instance.goods[0], unit=settings.unit or ""),))
    instance, level_notes = with_service_levels(instance, settings)
    notes += level_notes
    if instance.service_level.any():
        instance, detours = with_ways_round(instance, matrix, detours)
    positions = [None] * len(instance.ids) if matrix.coordinates is None else matrix.coordinates.tolist()
    places = tuple(Place(id=node, position=position) for node, position in zip(instance.ids, positions, strict=True))
    # These stay in the instance, so that ``cost`` is answered for the matrix as it was given.
    needy = instance.wanted("cost") > 0
    lost = {instance.ids[site]: reason for site, reason in unservable(instance).items() if needy[site]}
    solved = instance
    if settings.objective == "fair":  # The lowest share is that among the sites that can be reached.
        solved = instance.with_demand(instance.needs() * [[node not in lost] for node in instance.ids])
    return MatrixProblem(instance, solved, places, (*matrix.notes, *notes), settings, matrix, detours, set_aside=lost)


def _with_trucks(instance: model.Instance, matrix: Matrix, settings: Settings) -> tuple[model.Instance, list[str]]:
    """The instance with its own kinds of vehicle or with those of the settings, and notes on them."""
    if matrix.fleet and not settings.fleet:
        return replace(instance, fleet=own_fleet(matrix, settings)), []

    def find_depot(name: str) -> int:
        depots = instance.ids[: instance.depots]
        if name not in depots:
            has = "one depot, node 0" if len(depots) == 1 else f"the depots {', '.join(depots)}"
            raise InputError(f"A fleet has depot = {name!r}, but this matrix instance has {has}. Leave it out.")
        return depots.index(name)

    instance, notes = with_fleet(instance, settings, find_depot)
    if matrix.fleet:
        notes.append("The setting fleet replaces the instance's vehicles, with their costs, reloads and other limits.")
    return replace(instance, fleet=within_depot_hours(instance.fleet, matrix)), notes
