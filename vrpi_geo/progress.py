"""Progress of long steps, sent to the ``vrpi_geo`` logger. Only the command line shows it by default."""

import logging
import time
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from typing import TypeVar

log = logging.getLogger("vrpi_geo")
Item = TypeVar("Item")

REPORT_SECONDS = 0.5
"""The least time between two reports of how far a step has come."""


@contextmanager
def step(doing: str) -> Iterator[None]:
    """Announce a step such as "Reading roads", and log its time at debug level."""
    log.info("%s", doing)
    began = time.perf_counter()
    yield
    log.debug("%s took %.2f s", doing, time.perf_counter() - began)


def tracked(items: Collection[Item], doing: str) -> Iterator[Item]:
    """Yield the items, and log the share that is done as "Reading roads: 40 %". A quick loop logs nothing.

    These records have the attribute ``share``, from 0 to 1, so that a handler can draw them or thin them out.
    """
    told, percent = time.monotonic(), -1
    for done, item in enumerate(items):
        if 100 * done // len(items) > percent and time.monotonic() - told >= REPORT_SECONDS:
            told, percent = time.monotonic(), 100 * done // len(items)
            log.info("%s: %d %%", doing, percent, extra={"share": done / len(items)})
        yield item
