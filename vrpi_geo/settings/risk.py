"""Settings for risk."""

from pathlib import Path

from pydantic import Field

from vrpi_geo.settings.base import Group


class LayerSettings(Group):
    """One ``[[risk]]`` table."""

    file: Path | None = Field(None, description="The hazard file.")
    name: str | None = Field(None, description="The layer's name in the summary and on the map.")
    probability: float | None = Field(None, ge=0, le=1, description="One probability for every feature.")


class RiskSettings(Group):
    risk: tuple[LayerSettings, ...] = Field((), description="A hazard layer, as FILE or FILE=PROBABILITY.")
    loss_cost: float | None = Field(
        None, ge=0, description="The price of losing a truck, in minutes or km. Default: 480 minutes, or 300 km."
    )
    min_reliability: float | None = Field(
        None, ge=0, le=1, description="The least reach of a stop with a load. Default: 0.2 on roads, 0 on a matrix."
    )
