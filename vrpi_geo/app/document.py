"""A scenario's TOML, changed key by key with its layout and comments kept."""

import difflib
import re
import tomllib
from collections.abc import Mapping
from typing import Any

import tomlkit
from tomlkit.items import AoT

from vrpi_geo.settings.shorthand import spelled_out

_STRING_OR_COMMENT = re.compile(r'"""(?:\\.|.)*?"""|\'\'\'.*?\'\'\'|"(?:[^"\\\n]|\\.)*"|\'[^\'\n]*\'|(#[^\n]*)', re.S)


class Document:
    """A value of None removes its key."""

    def __init__(self, text: str) -> None:
        self._newline = "\r\n" if "\r\n" in text else "\n"
        self._before = text.replace("\r\n", "\n").removesuffix("\n") + "\n"
        self._toml = tomlkit.parse(self._before)

    @property
    def values(self) -> dict[str, Any]:
        """The keys as plain values, with ``risk``, ``fleet`` and ``goods`` as lists of tables."""
        return spelled_out(self._toml.unwrap())

    def rows(self, table: str) -> list[dict[str, Any]]:
        return self.values.get(table, [])

    def set(self, changes: Mapping[str, Any]) -> None:
        _change(self._toml, changes)

    def set_row(self, table: str, row: int, changes: Mapping[str, Any]) -> None:
        """Change one of the tables under a key such as ``fleet``. A row past the last adds one."""
        tables = self._tables(table)
        if row < len(tables):
            _change(tables[row], changes)
        else:
            tables.append(_new_table(changes))

    def remove_row(self, table: str, row: int) -> None:
        tables = self._tables(table)
        del tables[row]
        if not tables:
            del self._toml[table]

    def text(self) -> str:
        written = tomlkit.dumps(self._toml)
        tidied = _with_comments_kept(self._before, written)
        same = _meaning(tidied) == tomllib.loads(written)
        return (tidied if same else written).lstrip("\n").replace("\n", self._newline)

    def _tables(self, key: str) -> AoT:
        """Short forms such as ``goods = ["water"]`` are first written out as tables."""
        if not isinstance(self._toml.get(key), AoT):
            tables = AoT([_new_table(row) for row in self.rows(key)])
            self._toml.pop(key, None)
            self._toml[key] = tables
        return self._toml[key]  # type: ignore[return-value]


def inline(value: Any) -> str:
    """A value as it stands after the equals sign."""
    return str(tomlkit.item(_item(value)).as_string())


def _item(value: Any) -> Any:
    if not isinstance(value, Mapping):
        return value
    table = tomlkit.inline_table()
    table.update(value)
    return table


def _new_table(values: Mapping[str, Any]) -> Any:
    table = tomlkit.table()
    _change(table, values)
    return table


def _change(table: Any, changes: Mapping[str, Any]) -> None:
    for key, value in changes.items():
        if value is None:
            table.pop(key, None)
        elif table.get(key) != value or isinstance(value, bool):
            table[key] = _item(value)


def _meaning(text: str) -> dict[str, Any] | None:
    try:
        return tomllib.loads(text)
    except tomllib.TOMLDecodeError:
        return None


def _comments(text: str) -> dict[int, str]:
    """The comment of each line that has one."""
    return {text.count("\n", 0, found.start()): found[1] for found in _STRING_OR_COMMENT.finditer(text) if found[1]}


def _with_comments_kept(before: str, after: str) -> str:
    """Put back the comments that went with a key or a table, and put no new line between a table and its comment."""
    old, new = before.split("\n"), after.split("\n")
    left = set(_comments(after).values())
    lost = {line: comment for line, comment in _comments(before).items() if comment not in left}
    lines: list[str] = []
    for action, start, end, new_start, new_end in difflib.SequenceMatcher(None, old, new, False).get_opcodes():
        added = new[new_start:new_end]
        if action == "equal":
            lines += added
            continue
        at = len(lines)
        before_table = next((line for line in new[new_end:] if line.strip()), "").lstrip().startswith("[")
        if action == "insert" and before_table:
            at = next((n for n in range(at, 0, -1) if lines[n - 1].strip()[:1] not in ("", "#")), at)
            while at < len(lines) and added and not added[-1]:
                added.pop()
        lines[at:at] = [*(lost[line] for line in range(start, end) if line in lost), *added]
    spaced = re.sub(r"(?m)^([^#\n].*\n)(?=\[\[)", r"\1\n", "\n".join(lines))
    return spaced if before.count("[[") < after.count("[[") else "\n".join(lines)
