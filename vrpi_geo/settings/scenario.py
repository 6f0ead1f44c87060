"""All settings in one flat model."""

from vrpi_geo.settings.base import Group
from vrpi_geo.settings.fleet import FleetSettings
from vrpi_geo.settings.matrix import MatrixSettings
from vrpi_geo.settings.output import OutputSettings
from vrpi_geo.settings.risk import RiskSettings
from vrpi_geo.settings.roads import RoadSettings
from vrpi_geo.settings.safety import SafetySettings
from vrpi_geo.settings.sites import SiteSettings
from vrpi_geo.settings.solver import SolverSettings

GROUPS: dict[str, type[Group]] = {
    "Roads": RoadSettings,
    "Sites": SiteSettings,
    "Matrix": MatrixSettings,
    "Risk": RiskSettings,
    "Safety": SafetySettings,
    "Fleet": FleetSettings,
    "Solver": SolverSettings,
    "Output": OutputSettings,
}


ROAD_ONLY = frozenset(
    {*RoadSettings.model_fields, *SiteSettings.model_fields, "risk", "loss_cost", "tiles", "export_roads", "goods"}
    | {"language", "translations"}
)
"""The keys that mean nothing to a matrix instance."""

MATRIX_ONLY = frozenset(MatrixSettings.model_fields)
"""The keys that mean nothing on roads."""

RUN_ONLY = frozenset(
    {"method", "time_limit", "iterations", "seed", "workers", "out", "tiles", "language", "translations"}
)
"""The keys that say how to solve and where to write, and leave the problem as it is."""


class Settings(
    OutputSettings,
    SolverSettings,
    FleetSettings,
    SafetySettings,
    RiskSettings,
    MatrixSettings,
    SiteSettings,
    RoadSettings,
):
    """A vrpi-geo scenario: every key of a scenario file."""
