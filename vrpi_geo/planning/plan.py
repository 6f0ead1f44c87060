"""A plan, with what can be made of it."""

import json
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Self

from pydantic import PrivateAttr

from vrpi_geo.errors import InputError
from vrpi_geo.model import Instance
from vrpi_geo.planning.provenance import relative_to
from vrpi_geo.progress import step
from vrpi_geo.record.plan import PlanRecord
from vrpi_geo.report.summary import summary

if TYPE_CHECKING:
    import folium
    import geopandas

    from vrpi_geo.planning.problem import PlanningProblem
    from vrpi_geo.reduction.road_graph import Terrain


class Plan(PlanRecord):
    """A checked plan. Its attributes are the keys of ``plan.json``.

    Loads and deliveries are in the units of demand, travel in ``unit``, durations in minutes, positions in degrees.
    A plan that was opened from a file has its routes, but not the road network under them.

    >>> made = solve_matrix(generate_instance(sites=2))
    >>> made.status, [site.status for site in made.sites]
    ('optimal', ['met', 'met'])
    """

    _terrain: "Terrain | None" = PrivateAttr(None)
    _instance: Instance | None = PrivateAttr(None)
    """Kept only where its legs are to be written."""

    def summary(self) -> str:
        """Return the plan in a few lines of plain text, as the command line prints it."""
        return summary(self)

    def map(self, *, tiles: str | None = None) -> "folium.Map":
        """Make the interactive map, which works with no connection.

        Args:
            tiles: An online base map to add: a provider's name, such as ``"OpenTopoMap"``, or the address of its tiles.

        Returns:
            A folium map. A notebook shows it, and its ``save`` writes it to a file.

        Raises:
            InputError: If ``tiles`` cannot be used.
        """
        from vrpi_geo.report.map import build_map

        return build_map(self, self._terrain, tiles or self.settings.get("tiles"))

    def save(
        self,
        folder: str | PathLike[str],
        *,
        language: str | None = None,
        translations: str | PathLike[str] | None = None,
    ) -> list[Path]:
        """Write ``plan.json``, the map and the papers for the drivers and the warehouse, all or none.

        Args:
            folder: It is made if it is missing. Files of an earlier plan that this one lacks are removed.
            language: Of the papers, such as ``"fr"``, in place of the plan's own ``language`` and ``translations``.
            translations: A gettext catalogue for the language.

        Returns:
            The paths of the files.

        Raises:
            InputError: If the folder cannot be written, or the language or its catalogue cannot be used.
        """
        from vrpi_geo.report.folder import write_folder

        settings, words = dict(self.settings), None
        if language is not None:
            settings = {key: value for key, value in settings.items() if key != "translations"} | {"language": language}
        if translations is not None:
            settings["translations"] = Path(translations).resolve().as_posix()
        if self.unit:
            from vrpi_geo.report.papers.language import Language

            words = Language.of(settings)
        elif settings != self.settings:
            raise InputError("A plan for a matrix instance has no drivers' papers, so it takes no language.")
        record = relative_to(self.model_copy(update={"settings": settings}), Path(folder))
        roads, tiles = bool(settings.get("export_roads")) and self._terrain is not None, settings.get("tiles")
        with step(f"Writing the plan to {folder}"):
            return write_folder(
                record, Path(folder), self._terrain, tiles, roads=roads, legs=self._instance, language=words
            )

    def to_json(self, folder: str | PathLike[str] = ".") -> str:
        """Return the content of ``plan.json``.

        Args:
            folder: Where the text is to be kept. The paths of the inputs are written relative to it.
        """
        return json.dumps(relative_to(self, Path(folder)).model_dump(mode="json"), separators=(",", ":"))

    def routes_frame(self) -> "geopandas.GeoDataFrame":
        """Return a line for each trip, in longitude and latitude, with the properties of ``routes.geojson``."""
        from vrpi_geo.report.frames import routes_frame

        return routes_frame(self)

    def sites_frame(self) -> "geopandas.GeoDataFrame":
        """Return a point for each site, in longitude and latitude, with its demand, chances and status."""
        from vrpi_geo.report.frames import sites_frame

        return sites_frame(self)

    def roads_frame(self) -> "geopandas.GeoDataFrame":
        """Return a line for each stretch of road, as :meth:`Scenario.roads_frame` does.

        Raises:
            InputError: If the plan has no roads with it, because it is for a matrix or was opened from a file.
        """
        from vrpi_geo.report.frames import roads_frame

        if self._terrain is None:
            raise InputError(
                "This plan has no roads with it: it was made from a matrix, or opened from a file. Plan again."
            )
        return roads_frame(self._terrain)

    def _made_from(self, problem: "PlanningProblem") -> Self:
        self._terrain = problem.terrain
        self._instance = problem.whole if self.settings.get("export_legs") else None
        return self

    def __repr__(self) -> str:
        return f"<Plan: {self.objective} {self.value:g}, {self.status}, {len(self.routes)} routes>"

    def __str__(self) -> str:
        return self.summary()
