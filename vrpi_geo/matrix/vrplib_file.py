"""The layout of a VRPLIB file: ``KEY : value`` lines, and sections of numbers."""

import re
from collections.abc import Sequence

import numpy as np

from vrpi_geo.arrays import Floats
from vrpi_geo.errors import InputError
from vrpi_geo.matrix.number_stream import Line, NumberStream, read_number

KEYWORD = re.compile(r"([A-Z]\w*_SECTION)\b\s*:?(.*)|([A-Z]\w*)\s*:(.*)", re.IGNORECASE)


class VrplibFile:
    """The lines under each keyword. The vrplib package keeps no line numbers and does not read node numbers."""

    def __init__(self, lines: Sequence[Line], label: str) -> None:
        self.label = label
        self.entries: dict[str, list[Line]] = {}
        self._last_line = lines[-1][0]
        section: list[Line] | None = None
        for position, (number, text) in enumerate(lines):
            if text.upper() == "EOF":
                if position + 1 < len(lines):
                    raise InputError(f"{label}, line {lines[position + 1][0]}: text follows EOF. Remove one of them.")
            elif match := KEYWORD.match(text):
                key = (match[1] or match[3]).upper()
                if key in self.entries and key != "COMMENT":
                    raise InputError(f"{label}, line {number}: {key} is given twice. Keep one.")
                self.entries[key] = [(number, (match[2] or match[4] or "").strip().strip('"'))]
                section = self.entries[key] if match[1] else None
            elif section is None:
                raise InputError(f"{label}, line {number}: {text[:40]!r} is in no section and is not 'KEY : value'.")
            else:
                section.append((number, text))

    def __contains__(self, key: str) -> bool:
        return key in self.entries

    def place(self, key: str) -> str:
        """The file and line of a keyword, for messages."""
        return f"{self.label}, line {self._lines(key)[0][0]}"

    def text(self, key: str, default: str | None = None) -> str:
        """The value of a keyword, which must be there unless it has a default."""
        return default if default is not None and key not in self else self._lines(key)[0][1]

    def number(self, key: str) -> float:
        """A value of 0 or more."""
        value = read_number(self.text(key), self.place(key))
        if value < 0:
            raise InputError(f"{self.place(key)}: {key} is {value:g}. It cannot be negative.")
        return value

    def count(self, key: str, most: int) -> int:
        """A whole number from 1 to ``most``."""
        value = self.number(key)
        if not (value.is_integer() and 1 <= value <= most):
            raise InputError(f"{self.place(key)}: {key} is {value:g}. It must be a whole number from 1 to {most:,}.")
        return int(value)

    def stream(self, key: str) -> NumberStream:
        """The numbers of a section, however they are spread over lines."""
        return NumberStream(self._lines(key), self.label)

    def stated(self, key: str) -> str | None:
        """The section with this name, or else the keyword, whichever the file has."""
        return next((name for name in (f"{key}_SECTION", key) if name in self), None)

    def values(self, key: str, size: int, default: float | None) -> Floats:
        """A value for each node or vehicle, from its section or from one keyword. With no default it is required."""
        if f"{key}_SECTION" in self:
            return self.table(f"{key}_SECTION", size, 1)[:, 0]
        return np.full(size, self.number(key) if key in self or default is None else default, dtype=np.float64)

    def lists(self, key: str, vehicles: int) -> dict[int, tuple[str, list[int]]]:
        """A section whose lines hold a vehicle and any nodes: for each vehicle, from 0, its line's place and nodes."""
        found: dict[int, tuple[str, list[int]]] = {}
        for number, text in self.entries.get(key, ()):
            place = f"{self.label}, line {number}"
            if numbers := [read_number(word, place) for word in text.split()]:
                vehicle, *nodes = map(int, numbers)
                if [vehicle, *nodes] != numbers or not 1 <= vehicle <= vehicles or vehicle - 1 in found:
                    raise InputError(
                        f"{place}: {text[:40]!r} should be a vehicle from 1 to {vehicles} and its nodes. "
                        f"Give each vehicle one line in {key}."
                    )
                found[vehicle - 1] = place, nodes
        return found

    def table(self, key: str, size: int, width: int, signed: bool = False) -> Floats:
        """A section with a line for each node or vehicle, in the order of their numbers and without them."""
        of_vehicles = key.startswith(("VEHICLES_", "CAPACITY_"))
        item, total, first = ("vehicle", "VEHICLES", 1) if of_vehicles else ("node", "DIMENSION", self.first_node())
        for number, text in self._lines(key):
            if text and len(text.split()) != width + 1:
                raise InputError(
                    f"{self.label}, line {number}: {text[:40]!r} should be a {item}'s number and {width} more, "
                    f"like each line of {key}. Is the file cut off?"
                )
        stream = self.stream(key)
        stream.expect(size * (width + 1), f"the {size} {item}s of {key}")
        rows = stream.values.reshape(size, width + 1)
        nodes = rows[:, 0]
        known = np.isin(nodes, np.arange(size) + first)
        stream.refuse(~known, f"there is no {item} {{}}, since {total} is {size}.", step=width + 1)
        repeated = np.ones(size, dtype=bool)
        repeated[np.unique(nodes, return_index=True)[1]] = False
        stream.refuse(repeated, f"{item} {{}} is in {key} twice. Keep one line.", step=width + 1)
        if not signed:
            stream.refuse(stream.values < 0, f"{key} holds {{}}. It cannot be negative.")
        return rows[np.argsort(nodes), 1:]

    def first_node(self) -> int:
        """Nodes are numbered from 1, or in some files from 0."""
        return 0 if any(text.split()[:1] == ["0"] for _, text in self._lines("DEMAND_SECTION")) else 1

    def _lines(self, key: str) -> list[Line]:
        if key not in self:
            raise InputError(
                f"{self.label}, line {self._last_line}: the file ends without {key}. Is it cut off? If not, add it."
            )
        return self.entries[key]
