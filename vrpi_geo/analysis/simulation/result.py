"""A simulation, and the files that can be made of it."""

from collections.abc import Iterator
from os import PathLike
from pathlib import Path
from typing import Any

from vrpi_geo.analysis.simulation import words
from vrpi_geo.analysis.simulation.record import Figures, SimulationRecord
from vrpi_geo.report.publishing import publish
from vrpi_geo.report.spreadsheet import csv_bytes

FILES = JSON, CSV, ACTIONS = "simulation.json", "simulation.csv", "actions.csv"
_FIGURES = [key for key in Figures.model_fields if not key.endswith("_interval")]


class Simulation(SimulationRecord):
    """What each site and the fleet can expect. Its attributes are the keys of ``simulation.json``."""

    def save(self, folder: str | PathLike[str]) -> list[Path]:
        """Write ``simulation.json``, ``simulation.csv`` and ``actions.csv``, and return their paths."""
        files = {JSON: self.to_json().encode(), CSV: self._figures_sheet(), ACTIONS: self._actions_sheet()}
        return publish(Path(folder), files, "simulation")

    def _figures_sheet(self) -> bytes:
        header = [f"{key}{end}" for key in _FIGURES for end in ("", "_low", "_high")]
        rows: Iterator[list[Any]] = (
            [site.id, site.name, draw, site.demand, site.trucks, " + ".join(zone.name for zone in site.depends_on)]
            + [value for key in _FIGURES for value in (getattr(figures, key), *getattr(figures, f"{key}_interval"))]
            + [site.planned_shortage]
            for site in self.sites
            for draw, figures in (("independent", site), ("shared", site.shared), ("by_layer", site.by_layer))
        )
        return csv_bytes(["site", "name", "draw", "demand", "trucks", "depends_on", *header, "planned_shortage"], rows)

    def _actions_sheet(self) -> bytes:
        rows: Iterator[list[Any]] = (
            [site.id, site.name, site.planned_chance]
            + ([site.action.words, site.action.chance_after] if site.action else ["None is needed.", None])
            for site in words.by_urgency(self)
        )
        return csv_bytes(["site", "name", "chance", "action", "chance_after"], rows)

    def _blocks(self) -> list[list[str]]:
        return words.blocks(self)
