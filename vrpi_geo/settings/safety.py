"""Settings that limit the risk that a plan may take."""

from pydantic import Field

from vrpi_geo.settings.base import Group
from vrpi_geo.settings.risk import Probability


class SafetySettings(Group):
    max_risk: Probability | None = Field(
        None, description="The highest chance of being stopped that is allowed on one trip, the way home included."
    )
    cover_losses: bool = Field(
        True,
        description="Load extra to make up for trucks that are stopped, so that each site gets its demand on average.",
    )
    service_level: Probability | None = Field(
        None, gt=0, description="The chance with which each site should get its whole demand, such as 0.95."
    )
    backups: int = Field(
        2, ge=0, le=6, description="The most backup loads that one site is sent to meet its service level."
    )
    suggest_safer: bool = Field(
        True, description="If a plan on roads is dangerous, take a little more time to look for a safer one."
    )
