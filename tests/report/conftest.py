import os
from itertools import count

import pytest

from examples.make_maps import NO_CHROMIUM, chromium, find_chromium


@pytest.fixture(scope="module")
def browser():
    """Only one can run at a time, and the tests of several folders use it. So each test file has its own."""
    if find_chromium() is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(NO_CHROMIUM)
    with chromium() as running:
        yield running


@pytest.fixture
def show(browser, tmp_path):
    """Open a folium map from a file with all requests blocked. Any request or error fails the test."""
    context, faults, numbers = browser.new_context(offline=True, reduced_motion="reduce"), [], count()

    def guard(route):
        if route.request.is_navigation_request() and route.request.url.startswith("file:"):
            return route.continue_()
        faults.append(f"request for {route.request.url}")
        return route.abort()

    def open_map(folium_map, width=1280, height=800):
        path = tmp_path / f"{next(numbers)}.html"
        folium_map.save(path)
        page = context.new_page()
        page.set_viewport_size({"width": width, "height": height})
        page.on("pageerror", lambda error: faults.append(error.stack))
        page.on("console", lambda message: message.type == "error" and faults.append(message.text))
        page.goto(path.as_uri())
        page.evaluate(f"() => {{ window.leafletMap = window.{folium_map.get_name()}; }}")
        return page

    context.route("**/*", guard)
    open_map.faults = faults
    yield open_map
    context.close()
    assert faults == []
