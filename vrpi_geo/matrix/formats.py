"""Reading a matrix instance, whose format is told by its content."""

import re
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from vrpi_geo.errors import InputError
from vrpi_geo.matrix.dimacs import read_dimacs
from vrpi_geo.matrix.document import matrix_from_document
from vrpi_geo.matrix.matrix import ROUNDINGS, Matrix
from vrpi_geo.matrix.vrplib import read_vrplib
from vrpi_geo.matrix.vrplib_file import KEYWORD
from vrpi_geo.reading.documents import read_json
from vrpi_geo.reading.text import read_head, read_text

_MARKS_AND_BLANKS = b"\xef\xbb\xbf\xfe\xff\x00 \t\r\n"
"""The bytes of byte-order marks and of white space, in UTF-8, UTF-16 and UTF-32."""


def read_matrix(source: Path | Mapping[str, Any], rounding: str | None = None) -> Matrix:
    """Read this project's JSON, VRPLIB or a DIMACS split-delivery file; or take the JSON's keys from a mapping.

    ``rounding`` is nearest, tenths or exact, and takes the place of the format's own rule for the costs of arcs.
    """
    if isinstance(source, Mapping):
        return _rounded(matrix_from_document(source, "The instance"), rounding)
    matrix = _read_file(source, rounding)
    return matrix if matrix.name else replace(matrix, name=source.stem)


def _rounded(matrix: Matrix, rounding: str | None) -> Matrix:
    return replace(matrix, cost=ROUNDINGS[rounding](matrix.cost)) if rounding else matrix


def _read_file(path: Path, rounding: str | None) -> Matrix:
    if read_head(path).lstrip(_MARKS_AND_BLANKS).startswith((b"{", b"[")):
        return _rounded(matrix_from_document(read_json(path), str(path)), rounding)
    text = read_text(path)
    # Some published files end with the end-of-file mark of DOS.
    stripped = enumerate((line.strip() for line in text.rstrip().removesuffix("\x1a").split("\n")), 1)
    lines = [(number, line) for number, line in stripped if line and not line.startswith("#")]
    if not lines:
        raise InputError(f"{path} is empty. Give an instance as JSON, VRPLIB or in the DIMACS split-delivery format.")
    number, first = lines[0]
    if KEYWORD.match(first):
        return read_vrplib(lines, str(path), rounding)
    if re.match(r"[-+]?\d", first):
        return read_dimacs(lines, str(path), rounding)
    raise InputError(
        f"{path}, line {number}: {first[:40]!r} is not the start of an instance. JSON starts with '{{', VRPLIB with a "
        "line such as 'NAME : x', and a DIMACS split-delivery file with the count of sites. "
        "For a scenario on roads, use the command plan."
    )
