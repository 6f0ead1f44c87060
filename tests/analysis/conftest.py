from concurrent.futures import Executor, Future

import pytest

from tests.app.conftest import run
from tests.report.conftest import browser, show

__all__ = ["browser", "run", "show"]


class Serial(Executor):
    """Makes each run at once in this process, and keeps its title."""

    def __init__(self, failing=()):
        self.titles, self.failing = [], failing

    def submit(self, function, *arguments):
        future, title = Future(), arguments[-1].title
        self.titles.append(title)
        if title in self.failing:
            future.set_exception(MemoryError())
        else:
            future.set_result(function(*arguments))
        return future


@pytest.fixture
def serial():
    return Serial()
