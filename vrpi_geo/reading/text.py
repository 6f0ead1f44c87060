"""Files to text, whatever their encoding and line ends."""

import codecs
import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from vrpi_geo.errors import InputError
from vrpi_geo.progress import log
from vrpi_geo.reading import limits
from vrpi_geo.reading.code_pages import decode_unmarked

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)


@contextmanager
def opening(path: Path) -> Iterator[None]:
    """Turn the system's errors about ``path`` into messages."""
    if "\0" in str(path):
        raise InputError(f"{str(path)!r} is not a file name. Remove the NUL character from it.")
    try:
        yield
    except FileNotFoundError:
        hint = "Check the name. Paths in a scenario are relative to the scenario's folder."
        if re.search(r"[\b\t\n\f\r]", str(path)):
            hint = "Between double quotes, a backslash has a special meaning. Write the path with / instead."
        raise InputError(f"{path}: there is no such file. {hint}") from None
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror or error}. Give a file that you may open.") from None


def read_head(path: Path, size: int = 4096) -> bytes:
    """The first ``size`` bytes of a file."""
    with opening(path), path.open("rb") as stream:
        return stream.read(size)


def read_bytes(path: Path, limit: int | None = None) -> bytes:
    """A whole file of at most ``limit`` bytes, by default the limit on text."""
    limit = limit or limits.MAX_TEXT_BYTES
    with opening(path):
        size = path.stat().st_size
    # A pipe has no size until it has been read.
    data = read_head(path, (size or limit) + 1) if size <= limit else b""
    limits.check_limit(str(path), size or len(data), limit, "bytes", "Check that it is the right file, or cut it down.")
    return data


def marked_encoding(data: bytes) -> str | None:
    """The encoding that a byte-order mark shows, or the zero bytes of UTF-16 without one."""
    for mark, name in _MARKS:
        if data.startswith(mark):
            return name
    even, odd = data[0:400:2], data[1:400:2]
    if odd.count(0) > len(odd) / 3 and even.count(0) <= len(even) / 20:
        return "utf-16-le"
    if even.count(0) > len(even) / 3 and odd.count(0) <= len(odd) / 20:
        return "utf-16-be"
    return None


def decode(data: bytes, label: str, encoding: str | None = None) -> tuple[str, tuple[str, ...]]:
    """The text with ``\\n`` for line ends, and a note if its code page had to be guessed."""
    stated = marked_encoding(data) or encoding
    notes: tuple[str, ...] = ()
    try:
        text = data.decode(stated or "utf-8")
    except UnicodeDecodeError as error:
        if stated:
            line = data.count(b"\n", 0, error.start) + 1
            raise InputError(f"{label}, line {line}: this is not {stated} text. Save the file as UTF-8.") from None
        text, page = decode_unmarked(data)
        word = re.findall(r"\w*[^\x00-\x7f]\w*", text[max(0, error.start - 20) : error.start + 20])
        notes = (
            f"{label} is not UTF-8 and was read as {page}, which gives {word[0] if word else ''!r}. "
            "If that is wrong, save the file as UTF-8.",
        )
    except (LookupError, ValueError):
        raise InputError(f"{label}: {stated!r} is not a known encoding. Give one such as utf-8 or cp1252.") from None
    # DOS tools end a file with Ctrl-Z, and some exports pad it with zeros.
    text = text.lstrip("\ufeff").rstrip("\x1a\0")
    if "\0" in text and (notes or text.count("\0") > len(text) / 10):
        raise InputError(f"{label} is not a text file, or is damaged. Check that it is the right file.")
    text = text.replace("\0", "")
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n"), notes


def read_text(path: Path, limit: int | None = None) -> str:
    """The text of a file of at most ``limit`` bytes. A guessed code page is logged as a warning."""
    text, notes = decode(read_bytes(Path(path), limit), str(path))
    for note in notes:
        log.warning("%s", note)
    return text
