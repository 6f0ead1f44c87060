import csv
from xml.sax.saxutils import quoteattr

import pytest

import vrpi_geo
from tests.analysis.worlds import ring_with_a_spur, three_ways

HOSTILE = "=1+1</script><img src=x onerror=alert(1)>{{7*7}}${x}"


def routes_drawn(page):
    return page.evaluate("document.querySelector('.leaflet-routes-pane canvas').toDataURL()")


@pytest.mark.parametrize("width", [1280, 390])
def test_picking_a_point_shows_that_plan(tmp_path, serial, show, width):
    page = show(vrpi_geo.frontier(three_ways(tmp_path, name=HOSTILE), points=2, executor=serial).map(), width)
    assert page.inner_text("h1") == HOSTILE
    assert "8 min" in page.inner_text(".picked-plan:visible")
    before = routes_drawn(page)
    page.click(".chart [data-plan='1']")
    assert "20 minutes more than plan 1" in page.inner_text(".picked-plan:visible")
    assert routes_drawn(page) != before


def test_names_stay_text_in_a_ranking_and_a_simulation(tmp_path, show):
    scenario = ring_with_a_spur(tmp_path, [(2, 3, 0.2)])
    for file, old, new in (("roads.osm", '"Road 3"', quoteattr(HOSTILE)), ("sites.csv", "\nB,", f"\n{HOSTILE},")):
        (tmp_path / file).write_text((tmp_path / file).read_text().replace(old, new))
    plan = vrpi_geo.plan(scenario)
    page = show(vrpi_geo.critical(plan, top=0, out=tmp_path).map())
    page.click("#panel [data-mark='1']")
    assert page.inner_text(".leaflet-popup").count(HOSTILE) == 3
    assert page.locator(".ringed").count() == 1
    vrpi_geo.simulate(plan, periods=10, out=tmp_path)
    for sheet in ("critical.csv", "simulation.csv"):
        cells = [cell for row in csv.reader((tmp_path / sheet).read_text("utf-8-sig").splitlines()) for cell in row]
        assert {cell for cell in cells if HOSTILE in cell} == {f"'{HOSTILE}"}
