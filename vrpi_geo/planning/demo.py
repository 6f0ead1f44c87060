"""The bundled scenario."""

from importlib import resources
from os import PathLike
from pathlib import Path

from vrpi_geo.files import replacing
from vrpi_geo.progress import log


def copy_demo(folder: str | PathLike[str] = "demo") -> Path:
    """Copy the demo: a made-up tsunami exercise on the real roads of Coquimbo and La Serena, Chile.

    Args:
        folder: It is made if it is missing. A file that is already there stays as it is, so your edits are safe.

    Returns:
        The path of the copy's ``scenario.toml``.

    Raises:
        OSError: If the folder cannot be written.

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
