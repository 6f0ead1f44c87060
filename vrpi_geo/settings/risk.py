"""Settings for risk."""

from itertools import pairwise
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, field_validator, model_validator
from pydantic.json_schema import SkipJsonSchema

from vrpi_geo.settings.base import Group


def _not_a_percentage(value: Any) -> Any:
    if isinstance(value, bool):
        raise ValueError("give a number between 0 and 1")
    try:
        number = float(value.removesuffix("%") if isinstance(value, str) else value)
    except (TypeError, ValueError, OverflowError):
        return value
    if 1 < number <= 100 or (isinstance(value, str) and value.endswith("%")):
        raise ValueError(f"{value} is not between 0 and 1. Is it a percentage? Then write {number / 100:g}")
    return value


def _listed(value: Any) -> Any:
    return (value,) if isinstance(value, str | int | float) else value


def _as_texts(values: Any) -> Any:
    values = _listed(values)
    if isinstance(values, list | tuple):
        return [str(value).lower() if isinstance(value, bool) else value for value in values]
    return values


Probability = Annotated[float, Field(ge=0, le=1), BeforeValidator(_not_a_percentage)]
Texts = Annotated[tuple[str, ...], BeforeValidator(_as_texts)]
PresetName = Literal["flood_depth", "copernicus_grading", "shaking_intensity"]
Draw = Literal["shared", "independent", "lasting"]


class LayerSettings(Group):
    """One ``[[risk]]`` table: a hazard layer, and how its values become probabilities."""

    file: Path | None = Field(None, description="The hazard file: a vector layer, a table of points or a raster.")
    data: SkipJsonSchema[Any] = Field(None, exclude=True, repr=False, description="A GeoDataFrame in place of a file.")
    layer: str | None = Field(
        None, description="The layer to read where the file has several; part of its name will do."
    )
    band: int | None = Field(None, ge=1, description="The band to read where a raster has several, from 1.")
    crs: str | None = Field(
        None, description="The coordinate system, such as EPSG:32637, if the file's is missing or wrong."
    )
    name: str | None = Field(None, description="The layer's name in the summary and on the map.")
    enabled: bool = Field(True, description="Set it to false to plan without this layer. The plan then says so.")
    probability: Probability | None = Field(
        None, description="One probability for every feature, or every cell above 0."
    )
    field: str | None = Field(
        None, description="The column that holds the probability, or the value for classes or curve."
    )
    classes: dict[str, Probability] | None = Field(None, min_length=1, description="A probability for each value.")
    curve: tuple[tuple[float, Probability], ...] | None = Field(
        None, min_length=2, description="[value, probability] pairs: linear between them, flat beyond."
    )
    preset: PresetName | None = Field(None, description="Ready-made settings; any key given beside it wins.")
    where: dict[str, Annotated[Texts, Field(min_length=1)]] | None = Field(
        None, description="Keep only features with one of these values in each column."
    )
    per_km: bool = Field(False, description="Probabilities are for each km driven, not for each entry.")
    exempt: Texts | None = Field(
        None, description="Roads that the layer spares: bridge, tunnel, embankment, ford, ferry, or a road class."
    )
    lines: Literal["across", "along", "exact", "contours"] | None = Field(
        None,
        description="What lines affect: every road that they come near (across, the default), only roads that run "
        "along them, only the roads of which they are copies (exact), or the bands between them (contours).",
    )
    radius: float = Field(25, gt=0, le=100_000, description="Metres by which points and lines are widened.")
    gap: float = Field(
        500, ge=0, le=100_000, description="A truck that leaves an area for fewer metres than this does not enter anew."
    )
    overlap: Literal["max", "combine"] = Field(
        "max", description="Where features overlap: the highest counts, or they combine as independent risks."
    )
    draw: Draw = Field(
        "shared",
        description="How chance acts on a zone: once for all trucks in a period (shared), for each passage by itself "
        "(independent), or once for the whole horizon (lasting).",
    )
    trucks: Annotated[Texts, Field(min_length=1)] | None = Field(
        None, description="The names of the kinds of truck that the layer applies to. Default: all."
    )

    @field_validator("curve")
    @classmethod
    def _rising(cls, curve: tuple[tuple[float, float], ...] | None) -> tuple[tuple[float, float], ...] | None:
        for (first, _), (second, _) in pairwise(curve or ()):
            if second <= first:
                raise ValueError(f"{second:g} follows {first:g}: list the [value, probability] pairs by rising value")
        return curve

    @model_validator(mode="after")
    def _one_source_of_probability(self) -> Self:
        given = [key for key in ("probability", "classes", "curve") if getattr(self, key) is not None]
        if self.probability is not None and self.field is not None:
            given.append("field")
        if len(given) > 1:
            raise ValueError(f"{' and '.join(given)} each say what the probability is: keep one of them")
        if self.file is not None and self.data is not None:
            raise ValueError("give file or data, not both")
        return self


class RiskSettings(Group):
    risk: tuple[LayerSettings, ...] = Field((), description="A hazard layer, as FILE or FILE=PROBABILITY.")
    loss_cost: float | None = Field(
        None, ge=0, description="The price of losing a truck, in minutes or km. Default: 480 minutes, or 300 km."
    )
    min_reliability: Probability | None = Field(
        None, description="The least reach of a stop with a load. Default: 0.2 on roads, 0 on a matrix."
    )
