"""Progress of long steps, sent to the ``vrpi_geo`` logger. Only the command line shows it by default."""

import logging
import time
from collections.abc import Iterator
from contextlib import contextmanager

log = logging.getLogger("vrpi_geo")


@contextmanager
def step(doing: str) -> Iterator[None]:
    """Announce a step such as "Reading roads", and log its time at debug level."""
    log.info("%s", doing)
    began = time.perf_counter()
    yield
    log.debug("%s took %.2f s", doing, time.perf_counter() - began)
