"""The app in Chromium, used only through its page."""

import shutil

import pytest
from playwright.sync_api import expect

import vrpi_geo
from tests.app.world import lonlat

HOSTILE = "</script><img src=x onerror=alert(1)>{{7*7}}"
PASTE = """(field, text) => {
    const clipboardData = new DataTransfer();
    clipboardData.setData("text/plain", text);
    field.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true, cancelable: true }));
}"""


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def open_tab(page, name):
    page.get_by_role("tab", name=name).click()


def wait_for(page, words):
    page.get_by_text(words).first.wait_for()


def fill(page, label, text):
    page.get_by_label(label, exact=True).fill(text)
    page.keyboard.press("Tab")


def aim(page, tool, lon, lat):
    """Pick a position with the keyboard."""
    if tool:
        press(page, tool)
    page.locator("#go-to").fill(f"{lat:.6f}, {lon:.6f}")
    page.keyboard.press("Enter")
    page.keyboard.press("Enter")


def printed(page):
    """The text on paper, once the page has asked to print."""
    page.wait_for_function("() => window.printed")
    page.evaluate("() => { window.printed = false; dispatchEvent(new Event('beforeprint')); }")
    page.emulate_media(media="print")
    text = page.inner_text("body")
    page.emulate_media(media="screen")
    return text


def test_from_an_empty_folder_to_printed_sheets(visit, serve, world, tmp_path):
    page = visit(serve(tmp_path / "empty"))
    page.get_by_label("Choose files").set_input_files(
        [world / name for name in ("zones.geojson", "sites.csv", "roads.osm")]
    )
    for words in "16 km of road that a truck can use", "2 sites that need 20 in all", "It affects 4":
        wait_for(page, words)
        press(page, "Use this file")
    fill(page, "One carries of a new kind of truck", "ten")
    expect(page.locator("#fleet-grid .fault")).to_contain_text("'ten' is not a number")
    fill(page, "One carries of a new kind of truck", "10")
    wait_for(page, "Saved. Changed the trucks")
    press(page, "Make the plan")
    wait_for(page, "Plan 1 is up to date")
    open_tab(page, "Hand out")
    press(page, "Print all sheets")
    everything = printed(page)
    press(page, "Print the sheet of Truck 2")
    one = printed(page)
    assert all(words in everything for words in ("Truck 1", "Truck 2", "Road 2", "Road 3", "signature"))
    assert "Truck 2" in one and "Truck 1" not in one and "Hand out" not in one
    # Losing a truck costs 480 minutes by default, so the truck for A drives round the zone.
    assert sorted(round(trip.km) for trip in vrpi_geo.plan(tmp_path / "empty").routes) == [4, 20]


def test_edits_on_the_map_and_in_the_table(visit, app, world):
    page = visit(app)
    press(page, "Make the plan")
    wait_for(page, "Plan 1 is up to date")
    aim(page, "Close a road", *lonlat(3))
    expect(page.get_by_role("button", name="Close this road")).to_be_focused()
    page.keyboard.press("Enter")
    wait_for(page, "Drivers to call: 1")

    press(page, "Draw an area")
    for corner in (-1.2, -0.2), (-0.8, -0.2), (-1, 0.2):
        aim(page, None, *lonlat(*corner))
    page.get_by_label("Chance of stopping a truck").fill("20")
    press(page, "Save the area")
    wait_for(page, "Saved. Set Area 1 to 20 %")

    aim(page, "Add a site", *lonlat(0, 2))
    page.locator("#tool-name").fill(HOSTILE)
    press(page, "Add it")
    wait_for(page, f"Saved. Added {HOSTILE}")
    aim(page, "Move a site", *lonlat(0, 2))
    aim(page, None, *lonlat(0, 1))
    wait_for(page, f"Saved. Moved {HOSTILE}")

    open_tab(page, "Sites")
    page.locator("#sites-0-id").evaluate(PASTE, "Id\tDemand\r\nB\t3\r\n4\t2\r\n")
    wait_for(page, "Saved. Changed 2 sites")
    page.locator("#sites-1-demand").evaluate(PASTE, "5\nmany")
    wait_for(page, "The cells were not pasted (row 3, Demand)")
    page.locator("#sites-1-demand").evaluate(PASTE, "5\n6")
    expect(page.locator("#sites-2-demand")).to_have_value("6")
    page.keyboard.press("Control+z")
    expect(page.locator("#sites-2-demand")).to_have_value("3")

    open_tab(page, "Plan")
    wait_for(page, " is up to date")
    assert HOSTILE in page.inner_text("#changes") and page.locator("img").count() == 0
    plan = vrpi_geo.load_plan(world / "plans" / f"{app.settled()['plans'][0]['number']:03}")
    assert [(site.demand, site.chance) for site in plan.sites] == [(10, 1), (3, pytest.approx(0.8)), (2, 1)]
    assert plan.sites[2].position == pytest.approx(lonlat(0, 1), abs=1e-5)


def test_a_second_tab_follows_and_the_safer_plan_is_one_click_away(visit, app):
    app.edit("mark-road", point=lonlat(3), chance="60")
    first, second = visit(app), visit(app)
    press(first, "Make the plan")
    press(first, "Use the safer plan")
    wait_for(second, "was changed in another tab")
    wait_for(second, "Plan 2 is up to date")
    assert "max_risk" in app.get("state")["values"]
    assert "--max-risk" not in first.inner_text("body")


def test_the_flood_exercises_tuesday(visit, serve, real_data, tmp_path):
    folder = shutil.copytree(real_data / "field" / "flood", tmp_path / "flood", copy_function=shutil.copyfile)
    folder.chmod(0o755)
    app = serve(folder)
    app.edit("set", values={"iterations": "2000", "suggest_safer": "false"})
    page = visit(app)
    press(page, "Make the plan")
    wait_for(page, "Plan 1 is up to date")
    aim(page, "Close a road", 36.88749, -17.86303)
    press(page, "Close this road")
    wait_for(page, "Saved. Closed Unnamed bridge")
    days = [(folder / name).read_text("utf-8").splitlines() for name in ("villages.csv", "villages_tuesday.csv")]
    news = {cells[1]: cells[5] for line in set(days[1]) - set(days[0]) for cells in [line.split(",")]}
    assert len(news) == 2
    open_tab(page, "Sites")
    for name, demand in news.items():
        fill(page, f"Demand of {name}", demand)
        wait_for(page, f"Saved. Changed {name}")
    open_tab(page, "Plan")
    wait_for(page, " is up to date")
    expect(page.locator("#changes")).to_contain_text("Changes from plan 1")
    tuesday = vrpi_geo.load_plan(folder / "plans" / f"{app.settled()['plans'][0]['number']:03}")
    assert {site.name: f"{site.demand:g}" for site in tuesday.sites}.items() >= news.items()
    assert [layer.name for layer in tuesday.layers] == ["Flood", "Marked roads"]


def test_a_click_counts_although_the_form_changes_under_it(visit, app, tmp_path):
    """Leaving the field removes its red note, which moves the button between the press and the release."""
    (tmp_path / "bridge.csv").write_text("name,lon,lat\nBridge,{},{}\n".format(*lonlat(3)), encoding="utf-8")
    page = visit(app)
    open_tab(page, "Files")
    page.get_by_label("Choose files").set_input_files(tmp_path / "bridge.csv")
    press(page, "Use this file")
    wait_for(page, "Type a chance from 0 to 100 %")
    page.get_by_label("Chance of being stopped", exact=True).fill("100")
    page.get_by_role("button", name="Use this file").click(delay=400)
    wait_for(page, "Saved. Added the hazard bridge.csv")
