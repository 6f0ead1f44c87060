"""Settings for trucks and stock."""

from typing import Self

from pydantic import Field, model_validator

from vrpi_geo.settings.base import Group


class TruckSettings(Group):
    """One ``[[fleet]]`` table."""

    name: str | None = Field(None, description="What these trucks are called in the plan.")
    vehicles: int | None = Field(
        None, ge=1, le=10**9, description="How many trips they make. Default: as many as are needed."
    )
    capacity: float = Field(gt=0, description="What each carries, in the units of demand.")
    depot: str | None = Field(None, description="The id or name of their depot.")
    fixed_cost: float = Field(0.0, ge=0, description="The cost of using one, in the units of travel.")
    max_duration: float | None = Field(None, gt=0, description="Minutes for a trip, the way home included.")


class FleetSettings(Group):
    vehicles: int | None = Field(
        None, ge=1, le=10**9, description="How many trips can be made. Default: as many as are needed."
    )
    capacity: float | None = Field(None, gt=0, description="What one truck carries, in the units of demand.")
    fleet: tuple[TruckSettings, ...] = Field(
        (), description="A kind of truck, in place of vehicles and capacity: name=big, vehicles=2, capacity=9."
    )
    max_duration: float | None = Field(None, gt=0, description="Minutes for a trip, the way home included.")
    service_time: float = Field(0.0, ge=0, description="Minutes at each stop, for sites that give none of their own.")
    supply: float | None = Field(None, ge=0, description="The most that can be loaded, at all depots together.")
    whole_units: bool = Field(False, description="Load whole numbers only.")

    @model_validator(mode="after")
    def _refuse_two_fleets(self) -> Self:
        plain = [f"{key} = {value:g}" for key in ("vehicles", "capacity") if (value := getattr(self, key)) is not None]
        if self.fleet and plain:
            raise ValueError(
                f"the trucks are given twice, by {' and '.join(plain)} and by fleet. "
                "Give vehicles and capacity inside each fleet table, or leave the tables out"
            )
        return self
