"""The map's modules as a server would give them: unbundled, under a strict content security policy."""

import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import pytest
from playwright.sync_api import expect
from xstatic.pkg import leaflet

import vrpi_geo.report
from tests.lines import from_lines
from tests.report.test_page import colours_near, legend_colour
from tests.report.village import village_network, village_plan, village_terrain, working_day
from vrpi_geo.report import bundle, page
from vrpi_geo.report import map as plan_map
from vrpi_geo.report.hazard_areas import hazard_data
from vrpi_geo.report.markup import asset, render
from vrpi_geo.report.road_drawing import RoadDrawing

POLICY = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data:"
SCRIPT = """
import { Page } from "./page.js";
import { PlanMap } from "./plan.js";
window.leafletMap = L.map("map", { zoomSnap: 0, maxZoom: 19 }).setView([0, 0], 2);
window.plan = new PlanMap(new Page(leafletMap));
"""
SHOW = """([view, hazards, colours, keepView]) => {
    plan.page.setHazards(hazards, colours);
    plan.show(view, { keepView });
}"""


@pytest.fixture
def address():
    sheets = "".join(
        f'<link rel="stylesheet" href="{name}">' for name in ("leaflet.css", *page.STYLES, *plan_map.STYLES)
    )
    body = render(asset("layout.html"), html=dict.fromkeys(plan_map.PARTS, ""))
    scripts = '<script src="leaflet.js"></script><script type="module" src="app.js"></script>'
    index = f'<!DOCTYPE html><meta charset="utf-8"><link rel="icon" href="data:,">{sheets}<div id="map"></div>'
    files = {"app.js": SCRIPT.encode(), "index.html": (index + body + scripts).encode()}
    for path in (*Path(leaflet.BASE_DIR).glob("leaflet.*"), *Path(vrpi_geo.report.__file__).parent.glob("assets/*.*")):
        files[path.name] = path.read_bytes()

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            self.send_response(200)
            self.send_header("Content-Type", f"text/{self.path.split('.')[-1].replace('js', 'javascript')}")
            self.send_header("Content-Security-Policy", POLICY)
            self.end_headers()
            self.wfile.write(files[self.path[1:]])

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/index.html"
        server.shutdown()


def test_a_served_page_takes_the_roads_once_and_then_one_plan_after_another(browser, address):
    tab, faults = browser.new_page(reduced_motion="reduce"), []
    tab.on("pageerror", lambda error: faults.append(error.stack))
    tab.on("console", lambda message: message.type == "error" and faults.append(message.text))
    tab.goto(address)
    flooded, dry = village_terrain(), village_terrain(flood=0.0001)
    roads = RoadDrawing(village_network(), flooded.places.lonlat, 0.0)
    tab.evaluate("geometry => plan.page.setRoads(geometry)", roads.geometry())

    def show(plan, terrain, keep_view):
        view = plan_map.plan_view(plan, terrain.risk, 0.0)
        tab.evaluate(SHOW, [view, hazard_data(terrain.risk, 0.0), roads.colours(terrain), keep_view])

    show(village_plan(), flooded, False)
    tab.get_by_text("Being stopped", exact=True).click()
    # The flood lies from 2.4 to 3.0 on a road whose one line runs from 2 to 3.5.
    in_the_flood = [legend_colour(tab, 20) in colours_near(tab, "roads", x, 0) for x in (2.25, 2.5, 2.9, 3.15)]
    assert in_the_flood == [False, True, True, False]

    centre = tab.evaluate("leafletMap.getCenter()")
    show(working_day(), dry, True)
    assert tab.evaluate("leafletMap.getCenter()") == centre
    expect(tab.get_by_label("Being stopped")).to_be_checked()
    assert legend_colour(tab, 20) not in colours_near(tab, "roads", 2.7, 0)
    assert tab.locator(".place").count() == 5
    tab.locator(".truck summary").last.click()
    show(working_day(), dry, True)
    expect(tab.locator(".truck[open]")).to_contain_text("small")
    tab.close()
    assert faults == []


def test_a_drawing_refuses_a_terrain_of_other_roads():
    terrain = village_terrain(west=1.0)
    drawing = RoadDrawing(from_lines([[(1, 0), (1.04, 0)]], [{"highway": "primary"}]), terrain.places.lonlat, 0.0)
    with pytest.raises(ValueError, match="other roads"):
        drawing.colours(terrain)


@pytest.mark.parametrize(
    ("source", "words"),
    [
        ("export default 1;\n", "export default"),
        ("export let changing = 1;\n", "export let"),
        ('import * as all from "./b.js";\n', r"import \*"),
        ('import { b as c } from "./b.js";\n', "b as c"),
        ('import { a } from "./a.js";\n', "import each other"),
    ],
)
def test_a_module_that_cannot_be_joined_is_refused(monkeypatch, source, words):
    monkeypatch.setattr(bundle, "_source", {"a.js": source, "b.js": "export const b = 1;\n"}.get)
    with pytest.raises(ValueError, match=words):
        bundle.bundle("a.js")
