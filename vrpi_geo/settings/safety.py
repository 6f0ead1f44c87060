"""Settings that limit the risk that a plan may take."""

from pydantic import Field

from vrpi_geo.settings.base import Group
from vrpi_geo.settings.risk import Probability


class SafetySettings(Group):
    max_risk: Probability | None = Field(
        None, description="The highest chance that one trip is stopped, the way home included."
    )
    cover_losses: bool = Field(
        True, description="Load more than a site needs, so that it gets its demand on average although trucks are lost."
    )
    service_level: Probability | None = Field(
        None, gt=0, description="The chance with which each site should get its whole demand, such as 0.95."
    )
    backups: int = Field(2, ge=0, le=6, description="The most spare loads that a site is sent for its service level.")
    suggest_safer: bool = Field(
        True, description="Where a plan on roads is dangerous, spend a short extra solve on finding a safer one."
    )
