"""Numbers in a text file, each of which knows its line."""

import math
from collections.abc import Sequence

import numpy as np

from vrpi_geo.arrays import Bools, Floats
from vrpi_geo.errors import InputError
from vrpi_geo.matrix.matrix import MAX_NUMBER

Line = tuple[int, str]
"""A line's number, from 1, and its text."""


class NumberStream:
    """The whitespace-separated numbers on some lines, of which there is at least one."""

    def __init__(self, lines: Sequence[Line], label: str) -> None:
        self._label = label
        self._line_numbers = [number for number, _ in lines]
        rows = [self._parse(number, text) for number, text in lines]
        self._ends = np.cumsum([len(row) for row in rows])
        self.values: Floats = np.concatenate(rows)

    def fault(self, index: int, problem: str) -> InputError:
        """An error at the line of one number, or at the last line if the numbers end before it."""
        row = min(int(np.searchsorted(self._ends, index, side="right")), len(self._ends) - 1)
        return InputError(f"{self._label}, line {self._line_numbers[row]}: {problem}")

    def expect(self, count: int, what: str) -> None:
        """Refuse any other count of numbers. ``what`` says what they should be."""
        found = len(self.values)
        if found < count:
            raise self.fault(
                found, f"{what} take {count:,} numbers, but they end after {found:,}. Is the file cut off?"
            )
        if found > count:
            raise self.fault(
                count, f"{what} take {count:,} numbers, but there are {found:,}. Check the count of nodes."
            )

    def refuse(self, wrong: Bools, problem: str, first: int = 0, step: int = 1) -> None:
        """Refuse the first number marked in ``wrong``, which covers ``values[first::step]``."""
        if wrong.any():
            index = first + step * int(wrong.argmax())
            raise self.fault(index, problem.format(f"{self.values[index]:g}"))

    def _parse(self, number: int, text: str) -> Floats:
        return np.array([read_number(word, f"{self._label}, line {number}") for word in text.split()])


def read_number(word: str, place: str) -> float:
    """One finite number, written with a decimal point."""
    try:
        value = float(word)
    except ValueError:
        value = math.nan
    if not abs(value) <= MAX_NUMBER:
        raise InputError(
            f"{place}: {word[:40]!r} is not a number up to {MAX_NUMBER:g}. "
            "Write numbers with a decimal point and no thousands separator, and put spaces between them."
        )
    return value
