"""What can go wrong, in words for someone who sees no terminal."""

import errno
import os
import re
from pathlib import Path

from vrpi_geo.errors import InputError, VrpiError

_OPTIONS = (
    (r"The option --max-risk [\d.]+ gives a safer plan\.", "A safer plan is offered in the tab Plan."),
    (r"plan with --objective fair", "choose to share it evenly under Choices"),
    (r"plan with --no-cover-losses", "choose one convoy under Choices"),
    (r"use --objective service", "choose to deliver as much as possible under Choices"),
    (r"Give one for all features \(--risk.*?set field\.", "Give one chance for all of it, or choose a column."),
    (r"plan again with --max-risk [\d.]+", "choose a lower limit under Choices"),
    (r"With --max-risk [\d.]+", "With a lower limit on risk"),
    (r"\s*Ctrl-C keeps the best plan so far", ""),
    (r"\s*Choose another folder with --out\.", ""),
)
_TO_PASTE = re.compile(r"(?s)\nSettings to paste into the scenario.*|\n+\[\[risk\]\]\n.*")
_OWN_FILE = re.compile(r"edits[/\\](sites|roads|areas)-[0-9a-f]+\.\w+")
_OWN_NAMES = {"sites": "The table of sites", "roads": "The marked roads", "areas": "The drawn areas"}


class FieldError(InputError):
    """Bad input that belongs beside one field of a form, or one cell of a table."""

    def __init__(self, message: str, field: str | None, row: int | None = None) -> None:
        super().__init__(message)
        self.field, self.row = field, row


class ConflictError(VrpiError):
    """The scenario has changed since the page last saw it."""

    def __init__(self) -> None:
        super().__init__(
            "This change was not saved, because the scenario has been changed in another tab or another program. "
            "The page now shows the newest version. Make the change again if you still need it."
        )


class TooLargeError(InputError):
    """A request is over its size limit."""


def plain(text: str, folder: Path) -> str:
    """A message without the folder's path, and without advice that only a terminal can follow."""
    text = text.replace(f"{folder}{os.sep}", "").replace(f"{folder.as_posix()}/", "")
    return _OWN_FILE.sub(lambda found: _OWN_NAMES[found[1]], for_the_page(_TO_PASTE.sub("", text)))


def for_the_page(text: str) -> str:
    """Text or HTML in which advice names the page's own choices in place of options."""
    for pattern, words in _OPTIONS:
        text = re.sub(pattern, words, text)
    return text


def explained(error: BaseException, folder: Path) -> str:
    """What happened, and what to do."""
    cause = error if isinstance(error, OSError) else error.__cause__
    if isinstance(cause, OSError) and cause.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
        return "The disk is full, so this was not saved. All that was saved before is safe. Make room, and try again."
    if isinstance(error, OSError):
        reason = f"{error.filename or folder}: {error.strerror or error}"
        return plain(f"{reason}. Nothing was changed. Check that you may write there, and try again.", folder)
    if isinstance(error, VrpiError):
        return plain(str(error), folder)
    if isinstance(error, MemoryError):
        return "The memory ran out. Try fewer sites or a smaller road file."
    return f"vrpi-geo has met a fault of its own ({type(error).__name__}). The window that started it has the details."
