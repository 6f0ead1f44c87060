"""Telling how far the estimates have come, and ending them early."""

import threading
from collections.abc import Collection, Iterator

from vrpi_geo.errors import VrpiError
from vrpi_geo.progress import Item, tracked


class Cancelled(VrpiError):
    """The caller ended the analysis before it had anything to show."""


def watched(items: Collection[Item], doing: str, cancel: threading.Event | None) -> Iterator[Item]:
    """The items, with their progress logged. Raises ``Cancelled`` once the event is set."""
    for item in tracked(items, doing):
        if cancel and cancel.is_set():
            raise Cancelled("The ranking was cancelled before its estimates were ready.")
        yield item
