from contextlib import ExitStack

import pytest

from tests.app.world import write_world
from tests.report.conftest import browser as browser
from tests.webapp.serving import PATIENCE, serving

ROADS = [[(0, 0), (4, 0)], [(0, 0), (0, 3), (4, 3), (4, 0)], [(0, 0), (-2, 0)]]


@pytest.fixture
def world(tmp_path):
    """A is 4 km off by Road 1, through a zone of 0.1, or 10 km by Road 2. B is 2 km the other way."""
    sites = {"D": {"at": (0, 0)}, "A": {"at": (4, 0), "demand": 10}, "B": {"at": (-2, 0), "demand": 10}}
    keys = {"capacity": 10, "vehicles": 2, "cover_losses": False, "iterations": 200, "workers": 1}
    return write_world(tmp_path / "world", ROADS, sites, [(1, 0, 0.1)], **keys).parent


@pytest.fixture
def serve():
    with ExitStack() as stack:
        yield lambda path: stack.enter_context(serving(path))


@pytest.fixture
def app(serve, world):
    return serve(world)


@pytest.fixture
def visit(browser, serve):
    """Open the app's page. A request to another address, a fault in a script or a policy breach fails the test."""
    context, faults = browser.new_context(viewport={"width": 1366, "height": 768}, reduced_motion="reduce"), []
    context.set_default_timeout(PATIENCE * 500)
    context.add_init_script("window.print = () => { window.printed = true; }")

    def open_page(client):
        page, home = context.new_page(), f"http://127.0.0.1:{client.port}/"
        page.on("request", lambda request: request.url.startswith((home, "data:")) or faults.append(request.url))
        page.on("pageerror", lambda error: faults.append(error.stack))
        page.on("console", lambda message: "Content Security Policy" in message.text and faults.append(message.text))
        page.goto(client.address)
        page.get_by_role("tablist").wait_for()
        return page

    yield open_page
    context.close()
    assert faults == []
