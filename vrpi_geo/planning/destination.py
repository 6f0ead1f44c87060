"""Checking the output folder before any time is spent."""

from collections.abc import Iterable
from pathlib import Path

from vrpi_geo.errors import InputError
from vrpi_geo.report import folder as output
from vrpi_geo.settings.output import OutputSettings


def check_destination(folder: Path, settings: OutputSettings, inputs: Iterable[Path]) -> None:
    """Raise InputError if the plan could not be written there, or would take the place of one of its inputs.

    A language in which the papers cannot be written is refused here too.
    """
    output.check_folder(folder, settings.tiles)
    if settings.model_fields_set & {"language", "translations"}:
        from vrpi_geo.report.papers.language import Language

        Language(settings.language, settings.translations)
    names = [output.PLAN, output.MAP, output.ROUTES, output.MANIFEST, output.WORKBOOK]
    names += [output.ROADS] * settings.export_roads + [output.LEGS] * settings.export_legs
    replaced = [folder / name for name in names if (folder / name).exists()]
    for source in inputs:
        if source.exists() and any(source.samefile(path) for path in replaced):
            raise InputError(
                f"{source} is an input, and the plan would replace it. Rename it, or choose another --out."
            )
