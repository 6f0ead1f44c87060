"""Which sites have a service level, and how the settings beside it are read."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from vrpi_geo.arrays import Floats
from vrpi_geo.errors import InputError
from vrpi_geo.model import Instance
from vrpi_geo.settings.scenario import Settings


def with_service_levels(
    instance: Instance, settings: Settings, own: Floats | None = None
) -> tuple[Instance, list[str]]:
    """The instance with the levels that the plan is to reach, and warnings about settings that have no effect.

    ``own`` is the site column, with NaN where it is empty. An objective that is named wins over any level. So does a
    method that cannot plan for one, if only the column asks for it.

    Raises ``InputError`` where the objective is ``service`` and no site has a level.
    """
    levels = np.full(len(instance.ids), settings.service_level or 0.0)
    levels = levels if own is None else np.where(np.isnan(own), levels, own)
    levels[: instance.depots] = 0.0
    if not levels.any() and not settings.service_level:
        if settings.objective == "service":
            raise InputError(
                "The objective service needs a service level. Set service_level, such as 0.95, or give the list of "
                "sites a column of that name."
            )
        unused = "backups has no effect, because no site has a service level. Set service_level to plan backup loads."
        return instance, [unused] if settings.backups != Settings.model_fields["backups"].default else []
    source = f"service_level = {settings.service_level:g}" if settings.service_level else "The column service_level"
    if settings.objective not in ("auto", "service"):
        fix = "To plan for it, use --objective service."
        return instance, [f"{source} is not used, because the objective is {settings.objective}. {fix}"]
    if settings.method in ("exact", "thesis") and settings.objective == "auto" and not settings.service_level:
        fix = "To plan for it, use --method auto."
        return instance, [f"{source} is not used, because the method {settings.method} cannot honour it. {fix}"]
    leveled = replace(instance, service_level=levels, backups=settings.backups, cover_losses=False)
    return leveled, list(_notes(instance, settings))


def _notes(instance: Instance, settings: Settings) -> Iterator[str]:
    if instance.safety_stock.any():
        yield "Safety stock is not sent. A plan for a service level sends real demands, and backup loads."
    if settings.backups and not instance.split:
        yield "No backup loads are sent, because split = false allows each site only one stop."
    elif not instance.cover_losses and "backups" not in settings.model_fields_set:
        yield (
            "With a service level, a site may be sent backup loads on top of its demand, although cover_losses is "
            "false. To send none, set backups = 0."
        )
