"""Settings for goods."""

from pydantic import Field

from vrpi_geo.settings.base import Group


class GoodSettings(Group):
    """One ``[[goods]]`` table."""

    name: str = Field(min_length=1, description="What this good is called in the plan.")
    column: str | None = Field(None, description="The column of the site list with its demand. Default: the name.")
    factor: float = Field(1.0, gt=0, description="Multiplies every demand, such as litres for each person.")
    unit: str | None = Field(None, description="The name of its unit, such as l, kg or boxes.")
    weight: float = Field(1.0, gt=0, description="The weight of one unit, in the units of capacity.")
    volume: float = Field(0.0, ge=0, description="The cubic metres of one unit.")
    supply: float | None = Field(None, ge=0, description="The most units that can be loaded, at all depots together.")
    priority: float = Field(1.0, ge=0, description="What a weight of 1 of this good is worth under fulfillment.")
    whole_units: bool | None = Field(None, description="Load whole numbers only. Default: the scenario's whole_units.")
