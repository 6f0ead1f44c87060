"""Settings for goods."""

from pydantic import Field

from vrpi_geo.settings.base import Group


class GoodSettings(Group):
    """One ``[[goods]]`` table."""

    name: str = Field(min_length=1, description="The name of this good in the plan.")
    column: str | None = Field(
        None, description="The column of the site list that holds its demand. Default: the good's name."
    )
    factor: float = Field(
        1.0, gt=0, description="That column is multiplied by this, such as the litres for each person."
    )
    unit: str | None = Field(None, description="The name of its unit, such as l, kg or boxes.")
    weight: float = Field(1.0, gt=0, description="The weight of one unit, in the units of capacity.")
    volume: float = Field(0.0, ge=0, description="The cubic metres of one unit.")
    supply: float | None = Field(None, ge=0, description="The units in stock, at all depots together.")
    priority: float = Field(
        1.0, ge=0, description="How much this good counts in a shortage, compared with the same weight of other goods."
    )
    whole_units: bool | None = Field(None, description="Load whole numbers only. Default: the scenario's whole_units.")
