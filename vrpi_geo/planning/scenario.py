"""Planning on roads, in stages."""

import threading
from collections.abc import Hashable, Iterator
from contextlib import contextmanager
from functools import cached_property
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from vrpi_geo.errors import InputError
from vrpi_geo.memo import FORGETFUL
from vrpi_geo.model import Instance
from vrpi_geo.planning.compiling import compile_search_ahead
from vrpi_geo.planning.configure import configure
from vrpi_geo.planning.destination import check_destination
from vrpi_geo.planning.fleet import truck_tables
from vrpi_geo.planning.plan import Plan
from vrpi_geo.planning.prepared import Prepared
from vrpi_geo.planning.profiles import Profiles, load_profiles, road_rules
from vrpi_geo.planning.provenance import input_file, input_files, provenance
from vrpi_geo.planning.saved import load_plan
from vrpi_geo.planning.watching import OnImprovement
from vrpi_geo.reduction.road_graph import Terrain
from vrpi_geo.risk.assess import assess
from vrpi_geo.risk.road_risk import RoadRisk
from vrpi_geo.risk.trucks import check_trucks
from vrpi_geo.roads.load import downloaded_files, load_roads
from vrpi_geo.roads.network import RoadNetwork
from vrpi_geo.roads.trucks import loosest
from vrpi_geo.settings.scenario import MATRIX_ONLY, Settings
from vrpi_geo.settings.shorthand import is_frame
from vrpi_geo.settings.solver import default_workers
from vrpi_geo.sites.load import load_places
from vrpi_geo.sites.places import Places

if TYPE_CHECKING:
    import geopandas


class Scenario:
    """Roads, sites, hazards and trucks, worked out stage by stage. Each stage runs once, when it is first asked for.

    Args:
        scenario: A scenario file, or a folder that holds ``scenario.toml``.
        settings: The keywords of :func:`plan`, which win over the file.

    Raises:
        InputError: For a bad setting. A fault in an input file is raised by the stage that reads it.

    >>> scenario = Scenario(generate_scenario("town", sites=3, edges=300))
    >>> scenario.instance.to_networkx().number_of_nodes()
    4
    """

    def __init__(self, scenario: str | PathLike[str] | None = None, /, **settings: Any) -> None:
        objects = {key: settings[key] for key in ("roads", "sites", "start_from") if _is_object(settings.get(key))}
        self._file = None if scenario is None else Path(scenario)
        if self._file and self._file.is_dir():
            self._file /= "scenario.toml"
        self._objects = objects
        self.settings: Settings = configure(self._file, settings, objects)
        """The scenario's keys with the keywords laid over them."""
        if foreign := sorted(MATRIX_ONLY & self.settings.model_fields_set):
            raise InputError(f"{foreign[0]} applies only to a matrix instance. Leave it out on roads.")
        check_trucks(self.settings.risk, [table.name or "" for table in self.settings.fleet])
        self._memo = FORGETFUL
        self._refreshed: set[Hashable] = set()

    @cached_property
    def roads(self) -> RoadNetwork:
        """The roads that a truck may use, as arrays, before any site or hazard is put on them."""
        around, graph = self.places.lonlat if self._has_sites else None, self._objects.get("roads")
        with self._road_settings() as settings:
            return load_roads(loosest(road_rules(settings)), around, graph, margin=settings.max_snap, memo=self._memo)

    @cached_property
    def places(self) -> Places:
        """The depots and then the sites, as arrays. It needs no roads."""
        depots = [table.depot for table in self.settings.fleet if table.depot is not None]
        return load_places(self.settings, self._objects.get("sites"), depots)

    @cached_property
    def risk(self) -> RoadRisk:
        """The hazard layers laid on ``roads``, as arrays. It needs no sites."""
        return assess(self.roads, self.settings.risk, self._memo)

    @property
    def terrain(self) -> Terrain:
        """The places snapped to the roads, and the risk on those roads, as arrays."""
        return self._profiles.terrain

    def roads_frame(self) -> "geopandas.GeoDataFrame":
        """A line for each stretch of road, with its own ``probability`` and its best ``reach`` from a depot."""
        from vrpi_geo.report.frames import roads_frame

        return roads_frame(self.terrain)

    @property
    def instance(self) -> Instance:
        """The complete graph of the depots and the sites that can be served, with the fleet."""
        return self._prepared.problem.instance

    def plan(self, *, on_improvement: OnImprovement | None = None, cancel: threading.Event | None = None) -> Plan:
        """Solve, and write the folder ``out`` if that is set.

        Args:
            on_improvement: Called with an :class:`Improvement` whenever the solver has found a better plan.
            cancel: Set this event, from any thread, to end solving early. The best plan so far is returned.

        Returns:
            The plan, which has passed the checker.

        Raises:
            InputError: For bad input.
            NoPlanError: Where the objective that was asked for has no plan.
        """
        out = self.settings.out
        if out:
            check_destination(out, self.settings, [*input_files(self.settings), *filter(None, [self._file])])
        if min(self.settings.workers or 2, default_workers()) > 1:
            compile_search_ahead()
        made = self._prepared.plan(on_improvement, cancel, for_drivers=True)
        if out:
            made.save(out)
        return made

    @cached_property
    def _prepared(self) -> Prepared:
        return prepare(self)

    @cached_property
    def _profiles(self) -> Profiles:
        return self._reduce(whole=False)

    @property
    def _has_sites(self) -> bool:
        return self.settings.sites is not None or "sites" in self._objects

    @contextmanager
    def _road_settings(self) -> Iterator[Settings]:
        """The settings to load roads with. A download is refreshed only once, so all stages work on the same roads."""
        settings, source = self.settings, (self.settings.place, self.settings.bbox)
        yield settings.model_copy(update={"refresh_roads": False}) if source in self._refreshed else settings
        if settings.refresh_roads:
            self._refreshed.add(source)

    def _reduce(self, whole: bool) -> Profiles:
        with self._road_settings() as settings:
            return load_profiles(settings, self.places, self._objects.get("roads"), whole, self._memo)


def prepare(scenario: Scenario, whole: bool = False) -> Prepared:
    """Read the scenario's files. ``whole`` keeps all roads of a large extract, for callers that go on to close some."""
    settings, objects = scenario.settings, scenario._objects
    truck_tables(settings)  # a missing capacity is told before any time is spent
    earlier = load_plan(settings.start_from) if settings.start_from else objects.get("start_from")
    in_memory: list[str] = [key for key in ("roads", "sites") if key in objects]
    in_memory += ["risk"] if any(layer.data is not None for layer in settings.risk) else []
    origin = provenance(settings, in_memory)
    profiles = scenario._reduce(whole) if whole else scenario._profiles
    if "roads" not in objects:
        origin["inputs"] += map(input_file, downloaded_files(loosest(road_rules(settings)), scenario.places.lonlat))
    return Prepared(settings, profiles.terrain, origin, earlier, profiles)


def plan(
    scenario: str | PathLike[str] | None = None,
    /,
    *,
    on_improvement: OnImprovement | None = None,
    cancel: threading.Event | None = None,
    **settings: Any,
) -> Plan:
    """Plan on roads, from a scenario file, from keywords, or from both; a keyword wins.

    Args:
        scenario: A scenario file, or a folder that holds ``scenario.toml``.
        on_improvement: Called with an :class:`Improvement` whenever the solver has found a better plan.
        cancel: Set this event, from any thread, to end solving early. The best plan so far is returned.
        settings: Any key of a scenario, in the same units: minutes for durations, seconds for ``time_limit``, and 0 to
            1 for chances. ``roads`` may also be an osmnx graph or a GeoDataFrame of lines, ``sites`` a DataFrame or
            GeoDataFrame, each entry of ``risk`` a GeoDataFrame, and ``start_from`` a Plan. Files are written only if
            ``out`` is set.

    Returns:
        The plan, which has passed the checker. Its loads are in the units of ``capacity``.

    Raises:
        InputError: For bad input.
        NoPlanError: Where the objective that was asked for has no plan.

    >>> made = plan(generate_scenario("town", sites=3, edges=300), vehicles=20, time_limit=5)
    >>> [site.status for site in made.sites]
    ['met', 'met', 'met']
    """
    return Scenario(scenario, **settings).plan(on_improvement=on_improvement, cancel=cancel)


def _is_object(value: Any) -> bool:
    return is_frame(value) or hasattr(value, "edges") or isinstance(value, Plan)
