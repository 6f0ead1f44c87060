"""JavaScript modules joined into one script, for a page that is a single file.

A browser loads no module from a file on disk, and it runs a module only after the page's other scripts. The layers that
a notebook user adds to a map need ours to have run first. So each module becomes a function that returns its exports.
"""

import posixpath
import re
from functools import cache
from importlib.resources import files

_IMPORT = re.compile(r'^import (\{[\w\s,]+\}) from "(\.[\w./]+)";\n', re.MULTILINE)
_EXPORT = re.compile(r"^export ((?:const|class|function\*?) (\w+))", re.MULTILINE)
_OTHER_FORMS = re.compile(r"^(?:import|export)\b.*|^const \{.*\bas\b.*", re.MULTILINE)
_TYPES = re.compile(r"^ */\*\*(?:(?!\*/).)*\*/\n", re.MULTILINE | re.DOTALL)


@cache
def bundle(entry: str) -> str:
    """An expression whose value holds the exports of a module, such as ``report/assets/start.js``.

    Modules may import only names, from relative paths and without cycles, and may export only constants, functions
    and classes where they declare them. Raises ValueError for anything else.
    """
    joined: dict[str, str] = {}
    _add(entry, joined, ())
    return (
        f'(() => {{\n"use strict";\nconst modules = {{}};\n{"".join(joined.values())}return modules["{entry}"];\n}})()'
    )


def _add(path: str, joined: dict[str, str], importers: tuple[str, ...]) -> None:
    """Add a module after all that it imports."""
    if path in importers:
        raise ValueError(f"These modules import each other: {' > '.join((*importers, path))}.")
    if path in joined:
        return

    def link(found: re.Match[str]) -> str:
        imported = posixpath.normpath(posixpath.join(posixpath.dirname(path), found[2]))
        _add(imported, joined, (*importers, path))
        return f'const {found[1]} = modules["{imported}"];\n'

    source = _IMPORT.sub(link, _TYPES.sub("", _source(path)))
    names = [name for _, name in _EXPORT.findall(source)]
    source = _EXPORT.sub(r"\1", source)
    if other := _OTHER_FORMS.search(source):
        raise ValueError(f"{path} has a form of import or export that cannot be joined: {other[0]}")
    joined[path] = f'modules["{path}"] = (() => {{\n{source}return {{ {", ".join(names)} }};\n}})();\n'


def _source(path: str) -> str:
    return files("vrpi_geo").joinpath(*path.split("/")).read_text(encoding="utf-8")
