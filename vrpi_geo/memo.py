"""The latest results of costly stages, kept in memory under all that they were made from."""

import threading
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator
from functools import partial
from itertools import count
from pathlib import Path
from typing import Any, TypeVar

from vrpi_geo.files import file_hash

Result = TypeVar("Result")


class Memo:
    """Any thread may use it. Two that ask for the same missing result each make it, and both get the first.

    A key may hold the result of an earlier stage, which is compared by identity. So when one stage is made anew, all
    that depend on it are too.
    """

    def __init__(self, keeps: bool = True) -> None:
        self.keeps = keeps
        self._stages: dict[str, dict[Hashable, Any]] = defaultdict(dict)
        self._lock = threading.Lock()

    def get(
        self,
        stage: str,
        key: Hashable,
        make: Callable[[], Result],
        room: int = 2,
        files: Callable[[], list[Path]] = list,
    ) -> Result:
        """What ``make`` returns, which must depend only on ``key`` and on the content of the ``files``.

        The stage keeps the ``room`` results that were used last. A key of None keeps nothing.
        """
        if not self.keeps or key is None:
            return make()
        content, kept = _content(files), self._stages[stage]
        with self._lock:
            if (key, content) in kept:
                kept[key, content] = found = kept.pop((key, content))
                return found  # type: ignore[no-any-return]
        made = make()
        if content is None or content != _content(files):  # A file was saved while it was being read.
            return made
        with self._lock:
            made = kept.setdefault((key, content), made)
            for old in list(kept)[:-room]:
                del kept[old]
        return made

    def each(
        self, stage: str, key: Hashable, results: Iterator[Result], files: Callable[[], list[Path]] = list
    ) -> Iterator[Result]:
        """As ``get``, for a few results in a row. The iterator is advanced only for those that are not kept."""
        numbered = enumerate(results)

        def advance(wanted: int) -> Result | None:
            return next((result for number, result in numbered if number == wanted), None)

        for wanted in count():
            if (result := self.get(stage, (key, wanted), partial(advance, wanted), wanted + 4, files)) is None:
                return
            yield result


FORGETFUL = Memo(keeps=False)
"""For work that is done once, and whose memory is needed afterwards."""


def _content(files: Callable[[], list[Path]]) -> tuple[tuple[Path, str], ...] | None:
    """None where a file cannot be read. The stage itself then says what is wrong with it."""
    try:
        return tuple((file, file_hash(file)) for file in files())
    except (OSError, ValueError):
        return None
