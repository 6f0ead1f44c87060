"""The bundled scenario."""

from importlib import resources
from os import PathLike
from pathlib import Path

from vrpi_geo.files import replacing
from vrpi_geo.progress import log


def copy_demo(folder: str | PathLike[str] = "demo") -> Path:
    """Copy the bundled scenario into a folder, and return the path of its ``scenario.toml``.

    It is a made-up tsunami exercise on the real roads of Coquimbo and La Serena, Chile. A file that is already in the
    folder stays as it is, so edits are safe.

    >>> copy_demo("exercise").as_posix()
    'exercise/scenario.toml'
    """
    edited = []
    for source in resources.files("vrpi_geo").joinpath("demo").iterdir():
        if not source.is_file():
            continue
        copy, content = Path(folder, source.name), source.read_bytes()
        if not copy.exists():
            with replacing(copy) as draft:
                draft.write_bytes(content)
        elif copy.read_bytes() != content:
            edited.append(source.name)
    if edited:
        log.warning("Using your own %s in %s. Delete a file to get the demo's back.", ", ".join(sorted(edited)), folder)
    return Path(folder, "scenario.toml")
