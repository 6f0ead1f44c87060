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
    suggest_safer: bool = Field(
        True, description="Where a plan on roads is dangerous, spend a short extra solve on finding a safer one."
    )
