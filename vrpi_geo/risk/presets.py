"""Ready-made settings for common products, each with the ground that it stands on."""

from dataclasses import dataclass
from typing import Any

from vrpi_geo.reading.cells import words
from vrpi_geo.reading.headers import Heading
from vrpi_geo.settings.risk import LayerSettings, PresetName

UNKNOWN_GRADES = ("Not Analysed", "Unknown", "Not Applicable")
"""Copernicus grades that say nothing about a road."""


@dataclass(frozen=True)
class Preset:
    keys: dict[str, Any]
    heading: Heading
    """The column that it reads unless ``field`` names one."""
    ground: str


PRESETS: dict[PresetName, Preset] = {
    "flood_depth": Preset(
        {"curve": ((0.3, 0.0), (1.1, 1.0)), "exempt": ("bridge",)},
        Heading("depth depthm waterdepth flooddepth maxdepth", "depth"),
        "reads water depth in metres. That 1.1 m stops a heavy vehicle is published (Contreras-Jara et al. 2018); "
        "the straight rise from 0.3 m is an assumption.",
    ),
    "copernicus_grading": Preset(
        {
            "classes": {
                **dict.fromkeys(("Destroyed", "Completely Destroyed"), 1.0),
                **dict.fromkeys(("Damaged", "Highly Damaged"), 0.5),
                **dict.fromkeys(("Possibly damaged", "Possibly Affected", "Moderately Damaged"), 0.2),
                **dict.fromkeys(("No visible damage", "Not Affected", "Negligible to slight damage"), 0.0),
                **dict.fromkeys(UNKNOWN_GRADES, 0.0),
            },
            "lines": "along",
        },
        Heading("damagegra damagegrade damagegrading grading"),
        "is an assumption: Copernicus publishes grades of damage, not the chance that a truck is stopped.",
    ),
    "shaking_intensity": Preset(
        {"curve": ((6.0, 0.0), (7.0, 0.02), (8.0, 0.1), (9.0, 0.3), (10.0, 0.5))},
        Heading("mmi intensity paramvalue value"),
        "is an assumption: no published curve is known from shaking intensity (MMI) to the closure of roads.",
    ),
}

_METRES = {"cm": 0.01, "mm": 0.001, "ft": 0.3048, "feet": 0.3048, "inch": 0.0254, "inches": 0.0254}


def metres_per_unit(name: str) -> float:
    """The unit of depth that a name such as ``depth_cm`` states; 1 if it states none."""
    return next((_METRES[word] for word in words(name) if word in _METRES), 1.0)


def reads_metres(settings: LayerSettings) -> bool:
    """Whether the curve is the one that the preset for flood depth brings."""
    return settings.preset == "flood_depth" and settings.curve == PRESETS["flood_depth"].keys["curve"]


def apply_preset(settings: LayerSettings) -> tuple[LayerSettings, tuple[str, ...]]:
    """The settings with their preset's keys where they have none of their own, and a note on its ground."""
    if settings.preset is None:
        return settings, ()
    preset = PRESETS[settings.preset]
    keys = {key: value for key, value in preset.keys.items() if getattr(settings, key) is None}
    if settings.classes and "classes" in preset.keys:
        keys["classes"] = preset.keys["classes"] | settings.classes
    elif settings.probability is not None or settings.classes or settings.curve:
        return settings.model_copy(update={key: keys[key] for key in keys.keys() - {"classes", "curve"}}), ()
    return settings.model_copy(update=keys), (f"the preset {settings.preset} {preset.ground}",)
