"""The map in a real browser."""

import html
import re
from functools import cache
from itertools import combinations

import folium
import pytest
from playwright.sync_api import expect

from tests.report.village import AWKWARD, at, village_plan, village_terrain, working_day
from vrpi_geo.report import road_drawing
from vrpi_geo.report.map import build_map

terrain = cache(village_terrain)

SCREEN_POINT = """([lon, lat]) => {
    lon += 360 * Math.round((leafletMap.getCenter().lng - lon) / 360);
    const box = leafletMap.getContainer().getBoundingClientRect();
    const point = leafletMap.latLngToContainerPoint([lat, lon]);
    return [box.left + point.x, box.top + point.y];
}"""
COLOURS_NEAR = """([pane, x, y]) => {
    const canvas = document.querySelector(`.leaflet-${pane}-pane canvas`), box = canvas.getBoundingClientRect();
    const { data } = canvas.getContext("2d").getImageData(x - box.left - 10, y - box.top - 10, 21, 21);
    const colours = [];
    for (let at = 0; at < data.length; at += 4) {
        if (data[at + 3] > 40) colours.push(`rgb(${data.slice(at, at + 3).join(", ")})`);
    }
    return colours;
}"""


def village_map(**changes):
    return build_map(village_plan(**changes), terrain())


def colours_near(page, pane, *spot):
    """The colours painted in one pane within ten pixels of a point of the grid."""
    return set(page.evaluate(COLOURS_NEAR, [pane, *page.evaluate(SCREEN_POINT, at(*spot))]))


def legend_colour(page, percent):
    """The colour that the legend in sight shows for a percentage."""
    scale = page.locator("#switches .scale:visible").first
    ticks = [int(text.rstrip("%")) for text in scale.locator(".ticks span").all_inner_texts()]
    band = next(band for band in range(len(ticks) - 1) if (ticks[band] - percent) * (ticks[band + 1] - percent) <= 0)
    return colour_of(scale.locator(".bar i").nth(band))


def colour_of(swatch):
    return swatch.evaluate("swatch => getComputedStyle(swatch).backgroundColor")


def truck_colours(page):
    return [colour_of(stripe) for stripe in page.locator(".truck .stripe").all()]


def test_roads_have_the_colours_that_the_legend_gives(show):
    page = show(village_map())
    beyond_the_flood, in_the_flood, safe = (3.5, -0.7), (2.7, 0), (0.5, 0.7)
    assert legend_colour(page, 80) != legend_colour(page, 100)
    assert legend_colour(page, 80) in colours_near(page, "roads", *beyond_the_flood)
    assert legend_colour(page, 100) in colours_near(page, "roads", *safe)
    scale = {colour_of(swatch) for swatch in page.locator("#switches .bar i").all()}
    closed, cut_off = colours_near(page, "roads", 1, -0.7), colours_near(page, "roads", 1, -1.5)
    assert closed and cut_off and not closed & cut_off and not (closed | cut_off) & scale

    page.get_by_text("Being stopped", exact=True).click()
    assert legend_colour(page, 20) in colours_near(page, "roads", *in_the_flood)
    assert legend_colour(page, 0) in colours_near(page, "roads", *beyond_the_flood)
    page.get_by_text("None", exact=True).click()
    assert not colours_near(page, "roads", *in_the_flood) & scale


def test_every_switch_changes_its_layer(show):
    page = show(village_map())
    for name, pane, spot in [
        ("Flood", "hazards", (2.7, 0.3)),
        ("Slide", "hazards", (0.9, -0.7)),
        ("Risk-blind plan", "blind", (3.3, 0)),
        ("All trucks", "routes", (3.3, 0)),
    ]:
        for on in (False, True):
            page.get_by_label(name).set_checked(on)
            assert bool(colours_near(page, pane, *spot)) == on, name

    painted = len(page.evaluate(COLOURS_NEAR, ["routes", *page.evaluate(SCREEN_POINT, at(3.3, 0))]))
    page.get_by_label("Ways home").check()
    assert len(page.evaluate(COLOURS_NEAR, ["routes", *page.evaluate(SCREEN_POINT, at(3.3, 0))])) > painted

    page.get_by_label("Colour by chance").check()
    assert legend_colour(page, 80) in colours_near(page, "routes", 3.3, 0)
    assert legend_colour(page, 80) not in colours_near(page, "routes", 1.5, 0)

    assert page.locator(".place .name:visible").count() == 5
    page.get_by_label("Site names").uncheck()
    assert page.locator(".place .name:visible").all_inner_texts() == ["Depot"]


def test_trucks_on_one_road_are_both_seen_and_one_can_be_picked(show):
    page = show(village_map())
    first, second = truck_colours(page)
    assert {first, second} <= colours_near(page, "routes", 1.5, 0)

    page.mouse.click(*page.evaluate(SCREEN_POINT, at(2, 0.5)))
    expect(page.locator(".truck[open]")).to_contain_text("Truck 2")
    assert {first, second} & colours_near(page, "picked", 1.5, 0) == {second}
    assert float(page.locator(".leaflet-routes-pane").evaluate("pane => getComputedStyle(pane).opacity")) < 0.3
    assert set(page.locator(".place.dimmed .name").all_text_contents()) == {"School", "Camp", "Farm"}

    page.get_by_text("Show all trucks").click()
    assert page.locator(".place.dimmed, .truck[open]").count() == 0
    assert not colours_near(page, "picked", 1.5, 0)


def test_sites_and_hazards_explain_themselves(show):
    page = show(village_map())
    page.mouse.click(*page.evaluate(SCREEN_POINT, at(2.7, 0.3)))
    expect(page.locator(".leaflet-popup")).to_contain_text(re.compile(r"Flood\s*20 % chance"))
    camp, school = (page.locator(f".place[title={name}] .mark") for name in ("Camp", "School"))
    assert (camp.inner_text(), school.inner_text()) == ("2", "1")
    assert camp.bounding_box()["width"] > school.bounding_box()["width"]
    shapes = page.locator(".place .mark").evaluate_all(
        "marks => marks.map(m => getComputedStyle(m, '::before').clipPath)"
    )
    assert len(set(shapes)) == 4

    camp.click()
    card = page.locator(".leaflet-popup", has_text="Camp")
    words = (
        "Camp Short Too few trucks. Chance of getting its whole demand 0 % Chance of getting nothing 20 % Demand 80 "
        "Arrives on average 32 After Load Chance of arriving Truck 1 1 h 05 min 40 80 %"
    )
    assert " ".join(card.locator(".card").inner_text().split()) == words
    card.get_by_text("Truck 1").click()
    expect(page.locator(".truck[open]")).to_contain_text("Truck 1")

    # A zone that is too small to see gets a sign.
    page.evaluate("() => { leafletMap.setView([-0.007, 0.01], 15, { animate: false }); }")
    assert not colours_near(page, "spots", 1, -0.7)
    page.evaluate("() => { leafletMap.setZoom(12, { animate: false }); }")
    assert colours_near(page, "spots", 1, -0.7)
    page.get_by_label("Slide").uncheck()
    assert not colours_near(page, "spots", 1, -0.7)

    # From far away the slide is about seven pixels from the routes. Its sign must not seem to block them.
    page.get_by_label("Slide").check()
    page.get_by_label("Flood").uncheck()
    page.evaluate("() => { leafletMap.setZoom(9.5, { animate: false }); }")
    assert 0 < len(page.evaluate(COLOURS_NEAR, ["spots", *page.evaluate(SCREEN_POINT, at(1, -0.7))])) < 100


def test_the_panel_works_by_keyboard(show):
    page = show(village_map())
    page.locator(".truck summary").first.focus()
    for key in ("Enter", "Tab", "Tab", "Enter"):
        page.keyboard.press(key)
    expect(page.locator(".leaflet-popup h3")).to_have_text("School")
    page.keyboard.press("Escape")
    expect(page.locator(".truck[open], .leaflet-popup")).to_have_count(0)


def test_the_panel_folds_away_on_a_phone(show):
    page = show(village_map(), 390, 800)
    assert page.locator("#panel").bounding_box()["height"] < 90
    page.locator("#fold").click()
    page.get_by_role("button", name="Farm").first.click()
    expect(page.locator(".leaflet-popup")).to_contain_text("cut off by a slide")
    expect(page.locator("#contents")).to_be_hidden()
    assert page.evaluate("document.documentElement.scrollWidth") == 390


def test_printing_gives_all_sheets_or_only_that_of_the_picked_truck(show):
    page = show(village_map())

    def printed():
        page.evaluate("dispatchEvent(new Event('beforeprint'))")
        return page.evaluate("[...document.querySelectorAll('#sheets > :not([hidden])')].map(one => one.dataset.truck)")

    assert printed() == [None, "0", "1"]
    page.locator(".truck summary").last.click()
    assert printed() == ["1"]
    page.emulate_media(media="print")
    on_paper = page.locator("body").inner_text()
    assert "Clinic" in on_paper and "Camp" not in on_paper
    page.keyboard.press("Escape")
    assert printed() == [None, "0", "1"]
    assert [colour_of(key) for key in page.locator("#overview .trucks i").all()] == truck_colours(page)


@pytest.mark.parametrize("name", [" ".join(AWKWARD[:5]), AWKWARD[5]], ids=["code", "long"])
def test_awkward_names_are_shown_as_typed(show, name):
    page = show(build_map(working_day(name=name), village_terrain(name=name)))
    page.mouse.move(*page.evaluate(SCREEN_POINT, at(2, 0.5)))
    assert page.locator(".leaflet-tooltip > div > *").all_text_contents()[:2] == [f"{name}, trip 2", name]
    page.fill("#search", name[:12])
    page.locator(".truck summary").first.click()
    page.locator(".truck[open] [data-place]").last.click()
    assert page.title() == name
    for shown in (
        "#panel h1",
        ".truck b",
        ".truck ol bdi",
        "#switches [name=hazard-0] + bdi",
        ".name",
        "#results .what",
        ".card h3",
        "#overview .trucks bdi",
    ):
        assert page.locator(shown).first.text_content() == name, shown
    assert page.locator(".leaflet-control-attribution").text_content().endswith(name)
    assert page.evaluate("window.ran") is None
    assert page.locator("#panel").evaluate("panel => panel.scrollWidth <= panel.clientWidth")


def test_a_site_or_a_truck_is_found_by_keyboard(show):
    sites = village_plan().sites
    sites[2] = sites[2].model_copy(update={"name": "Çadır São João"})
    page = show(village_map(sites=sites))
    page.fill("#search", "joao CADIR")
    page.keyboard.press("Enter")
    expect(page.locator(".leaflet-popup h3")).to_have_text("Çadır São João")
    page.fill("#search", "truck")
    for key in ("ArrowDown", "ArrowDown", "Enter"):
        page.keyboard.press(key)
    expect(page.locator(".truck[open]")).to_contain_text("Truck 2")
    page.fill("#search", "nowhere")
    expect(page.get_by_role("search")).to_have_text("No site or truck has that name.")


def test_sites_on_one_spot_do_not_cover_each_other(show):
    sites = village_plan().sites
    page = show(village_map(sites=[*sites, *(sites[0].model_copy(update={"id": id, "name": id}) for id in "abcdef")]))
    boxes = [mark.bounding_box() for mark in page.locator(".place .mark").all()]
    discs = [(complex(box["x"], box["y"]) + box["width"] * (0.5 + 0.5j), box["width"] / 2) for box in boxes]
    assert all(abs(one - other) >= radius + its for (one, radius), (other, its) in combinations(discs, 2))
    assert page.locator(".place.moved").count() == 6


def test_the_map_opens_on_the_routes_and_one_button_shows_all_sites(show):
    sites = village_plan().sites
    sites[3] = sites[3].model_copy(update={"position": at(1, -5)})
    page = show(village_map(sites=sites))
    farm = page.locator(".place .mark.unreachable")
    expect(farm).not_to_be_in_viewport()
    page.get_by_role("button", name="Show all sites").click()
    expect(farm).to_be_in_viewport()


def test_a_working_day_is_shown_by_truck(show):
    page = show(build_map(working_day(), terrain()))
    assert page.locator(".tiles b").all_inner_texts() == ["1 of 4", "3 of 4", "0.72 of 2"]
    expect(page.locator(".safer")).to_contain_text("--max-risk 0.25")
    big, small = truck_colours(page)
    assert {big, small} & colours_near(page, "routes", 2, 0.5) == {big}
    assert sorted(page.locator(".tag").all_inner_texts()) == ["big", "small"]
    assert page.locator(".place:has(.backup:visible)").get_attribute("title") == "Camp"
    assert page.locator(".place .unsure ~ .name").all_text_contents() == ["Camp", "Clinic"]

    # The axis runs from 07:00 to 10:00. The second trip leaves at 08:30, and waits from 08:38 to 09:00.
    axis = page.locator(".truck .timeline").first.bounding_box()
    for bar, minutes in ((".trip >> nth=1", (90, 48)), (".waiting", (98, 22))):
        box = page.locator(f".truck rect{bar}").bounding_box()
        shown = 180 * (box["x"] - axis["x"]) / axis["width"], 180 * box["width"] / axis["width"]
        assert shown == pytest.approx(minutes, abs=1)

    page.locator("#switches > summary").click()
    page.mouse.click(*page.evaluate(SCREEN_POINT, at(2, 0.5)))
    assert page.locator(".place:not(.dimmed) .mark.met").all_inner_texts() == ["1.1", "1.2", "2.1"]
    expect(page.locator(".truck[open]")).to_contain_text("At 08:05 · 20 l of water, 2 units of tents")
    page.get_by_role("button", name="Trip 2").click()
    assert page.locator(".place:not(.dimmed) .mark.met").all_inner_texts() == ["1"]
    expect(page.locator("#all-trucks")).to_contain_text("big, trip 2")

    page.get_by_role("button", name="Show all sites").click()
    page.locator(".point .hand-over").click()
    expect(page.locator(".leaflet-popup")).to_contain_text(re.compile(r"Farm.*hand-over point\s*1.8 km", re.DOTALL))


def test_a_plan_with_no_route_explains_why(show):
    sites = [village_plan().sites[3].model_copy(update={"id": "3", "name": "3"})]
    page = show(village_map(routes=[], sites=sites, risk_blind=None))
    expect(page.locator("#panel")).to_contain_text("every site with demand is set aside")
    expect(page.locator(".place .mark.unreachable")).to_be_in_viewport()
    # A bare id would be taken for the number of a stop.
    assert "Site 3" in page.locator(".place .name").all_text_contents()


def test_the_map_has_no_seam_at_the_180th_meridian(show):
    page = show(build_map(village_plan(179.984), village_terrain(179.984)))
    assert page.evaluate("leafletMap.getZoom()") > 12
    assert legend_colour(page, 80) in colours_near(page, "roads", 3.5, -0.7, 179.984)
    assert truck_colours(page)[0] in colours_near(page, "routes", 3.3, 0, 179.984)


def test_a_notebook_user_can_add_to_the_map(show):
    folium_map = build_map(village_plan(), None)
    own = folium.FeatureGroup("My layer").add_to(folium_map)
    folium.Marker(at(1, 0.5)[::-1], popup="My marker").add_to(own)
    folium.Marker(at(3, 0.5)[::-1], icon=folium.Icon(color="green")).add_to(own)
    line = {"type": "LineString", "coordinates": [at(0, -1), at(3, -1)]}
    feature = {"type": "Feature", "properties": {"a": 1}, "geometry": line}
    folium.GeoJson({"type": "FeatureCollection", "features": [feature]}, tooltip=folium.GeoJsonTooltip(["a"])).add_to(
        folium_map
    )
    folium.LayerControl(collapsed=False, position="bottomright").add_to(folium_map)
    page = show(folium_map)
    page.locator("img.leaflet-marker-icon").click()
    expect(page.locator(".leaflet-popup")).to_contain_text("My marker")
    assert page.locator("path.leaflet-interactive, .pin").count() == 2
    page.get_by_label("My layer").uncheck()
    assert page.locator(".pin").count() == 0
    assert html.unescape(folium_map._repr_html_()).count('id="panel"') == 1


def test_tiles_are_asked_for_only_when_given(show):
    page = show(build_map(village_plan(), None, "http://127.0.0.1/{z}/{x}/{y}.png"))
    assert page.locator("img.leaflet-tile").first.get_attribute("src").startswith("http://127.0.0.1/1")
    page.get_by_label("Online base map").uncheck()
    assert page.locator("img.leaflet-tile").count() == 0
    page.close()
    show.faults[:] = [fault for fault in show.faults if not re.search("127.0.0.1|Failed to load resource", fault)]


def test_a_huge_network_loses_roads_far_from_the_routes_and_says_so(show, monkeypatch):
    monkeypatch.setattr(road_drawing, "MOST_EDGES", len(terrain().risk.network.tail) - 3)
    page = show(village_map())
    expect(page.locator("#panel")).to_contain_text("far from the routes are left out")
    assert colours_near(page, "roads", 0.2, 0)
    assert not colours_near(page, "roads", 1, -1.5)
