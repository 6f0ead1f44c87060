"""JSON and TOML, with limits on size and nesting, and errors that give the place."""

import json
import math
import re
import tomllib
from collections import Counter
from pathlib import Path
from typing import Any

import numpy as np

from vrpi_geo.errors import InputError
from vrpi_geo.reading import limits
from vrpi_geo.reading.text import read_text

_JSON_STRING = re.compile(r'"(?:[^"\\]++|\\.)*+"?')
_TOML_STRING = re.compile(r'"(?:[^"\\\n]++|\\.)*+"?|\'[^\'\n]*+\'?|#.*')
_NOT_BRACKETS = bytes(set(range(256)) - set(b"[]{}"))
_NESTING_FIX = "Check that it is the right file."


def read_json(path: Path) -> Any:
    """The content of a JSON file. NaN, infinity and a key that stands twice are refused."""

    def unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        table = dict(pairs)
        if len(table) < len(pairs):
            key = Counter(key for key, _ in pairs).most_common(1)[0][0]
            raise InputError(f"{path}: the key {key!r} appears twice in one object. Remove one of them.")
        return table

    text = read_text(path)
    documents = parse_json(text, str(path), json.JSONDecoder(object_pairs_hook=unique))
    if len(documents) > 1:
        raise InputError(f"{path} holds {len(documents)} JSON values, one after another. Keep only one.")
    shapes = text.encode(errors="replace").translate(bytes.maketrans(b"123456789E", b"000000000e"))
    if any(sign in shapes for sign in (b"NaN", b"Infinity", b"e000", b"e+000", b"0" * 200)):
        _check_finite(documents[0], str(path), "")
    return documents[0]


def parse_json(text: str, label: str, decoder: json.JSONDecoder | None = None) -> list[Any]:
    """The JSON values in a text: one, or the several of a sequence (RFC 7464, or one on each line)."""
    _check_nesting(_JSON_STRING.sub("", text), label)
    decoder = decoder or json.JSONDecoder(strict=False)
    filled = re.compile(r"[^\s\x1e]")
    documents, end = [], 0
    while start := filled.search(text, end):
        try:
            document, end = decoder.raw_decode(text, start.start())
        except json.JSONDecodeError as error:
            near = text[max(0, error.pos - 20) : error.pos + 20].strip()
            fix = "Correct the JSON there." if text[error.pos :].strip() else "The file is incomplete. Get it again."
            raise InputError(
                f"{label}, line {error.lineno}, column {error.colno}: {error.msg} near {near!r}. {fix}"
            ) from None
        except InputError:
            raise
        except ValueError:
            raise InputError(f"{label} holds a number with thousands of digits. Shorten it.") from None
        documents.append(document)
        limits.check_shape(label, len(documents))
    if not documents:
        raise InputError(f"{label} is empty. Check that it was saved.")
    return documents


def read_toml(path: Path) -> dict[str, Any]:
    """The content of a TOML file. NaN and infinity are refused."""
    text = read_text(path, limit=limits.MAX_TOML_BYTES)
    bare = _TOML_STRING.sub("", text)
    _check_nesting(bare, str(path))
    dots = max((key.count(".") for key in re.findall(r"[\w. \t-]+", bare)), default=0)
    limits.check_limit(str(path), dots, limits.MAX_NESTING, "levels of nesting", _NESTING_FIX)
    try:
        document = tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(_toml_message(str(path), text, str(error))) from None
    _check_finite(document, str(path), "")
    return document


def _toml_message(label: str, text: str, cause: str) -> str:
    place = re.search(r" \(at line (\d+), column \d+\)", cause)
    lines = text.rstrip().split("\n")
    number = min(int(place[1]), len(lines)) if place else len(lines)
    line = lines[number - 1].strip()
    fixes = {
        r"\\": "Write a path with /, or put it in 'single quotes'.",
        "[“”‘’„]": 'Use straight quotes (") in place of curly ones.',
        "\xa0": "Replace the no-break space with a plain one.",
        r"\d\s*%": "Write a share as a number from 0 to 1, such as 0.3 for 30 %.",
        r"=\s*-?\d+,\d": "Write numbers with a decimal point and no thousands separator, and LAT,LON in quotes.",
    }
    usual = 'Write each setting once, as key = value, with text in "quotes".'
    fix = next((fix for sign, fix in fixes.items() if re.search(sign, line)), usual)
    return f"{label}, line {number}: {cause.partition(' (at ')[0]} in `{line[:120]}`. {fix}"


def _check_nesting(bare: str, label: str) -> None:
    """``bare`` is a document without its strings."""
    brackets = np.frombuffer(bare.encode(errors="replace").translate(None, _NOT_BRACKETS), dtype=np.uint8)
    opens = (brackets == ord("[")) | (brackets == ord("{"))
    depth = np.cumsum(opens.view(np.int8) * 2 - 1, dtype=np.int32).max(initial=0)
    limits.check_limit(label, int(depth), limits.MAX_NESTING, "levels of nesting", _NESTING_FIX)


def _check_finite(value: Any, label: str, place: str) -> None:
    if isinstance(value, dict):
        for key, item in value.items():
            _check_finite(item, label, f"{place}.{key}" if place else key)
    elif isinstance(value, list):
        for index, item in enumerate(value):
            _check_finite(item, label, f"{place}[{index}]")
    elif isinstance(value, int | float) and not abs(value) < 1e308:
        shown = "NaN" if isinstance(value, float) and math.isnan(value) else "infinite"
        raise InputError(f"{label}: {place or 'the value'} is {shown}. Give a finite number.")
