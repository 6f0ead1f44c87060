import html
import json
import re
import shutil
from pathlib import Path

import pytest

import vrpi_geo
from tests.report.village import AWKWARD, village_plan, working_day
from vrpi_geo.errors import InputError
from vrpi_geo.record.directions import RoadLines
from vrpi_geo.record.plan import PlanRecord
from vrpi_geo.report.papers import sheets
from vrpi_geo.report.papers.days import Dispatch
from vrpi_geo.report.papers.language import Language
from vrpi_geo.report.papers.sheets import driver_sheets, phone_pages


def pages_of(plan, language="en"):
    dispatch = Dispatch(plan, Language(language))
    return {name: page.decode() for name, page in phone_pages(dispatch, driver_sheets(dispatch)).items()}


def text_of(page):
    body = page.partition("<body")[2].partition("<script")[0]
    return " ".join(html.unescape(re.sub("<[^>]*>", " ", re.sub("</?(bdi|b)>", "", body))).split())


@pytest.fixture
def open_page(browser, tmp_path):
    """Open a truck's page at 360 px. Any error, or anything that its own policy refuses, fails the test."""
    context, faults = browser.new_context(offline=True, viewport={"width": 360, "height": 740}), []

    def opened(content, before=""):
        (path := tmp_path / "truck.html").write_text(content, "utf-8")
        page = context.new_page()
        page.on("pageerror", lambda error: faults.append(error.stack))
        page.on("console", lambda message: faults.append(message.text))
        page.add_init_script(before)
        page.goto(path.as_uri())
        return page

    yield opened
    context.close()
    assert faults == []


def test_a_sheet_tells_the_load_the_way_the_hazard_and_the_way_round(planned):
    page = pages_of(planned)["truck-1.html"]
    for words in (
        "Departure 07:00 Return 07:30 Distance 10 km",
        "Contact: +258 84 123 4567",
        "Arrival 07:05 Departure: 07:25 Unload 1,057 kg",
        "Set out on Road 1, heading east. Drive 5 km.",
        "2.8 A zones for 410 m. Chance of being stopped: 30%. If it is blocked, see A.",
        "The last junction before it is at km 2.0",
        "this way leads to stop 1 (A) in 5 km. It takes 2 min longer.",
        "As seen when driving towards the hazard, turn left on Road 2, heading north. Drive 4 km.",
        "Follow its directions from km 4.0.",
    ):
        assert words in text_of(page)
    assert 'href="geo:0.00000,10.04492' in page and 'href="tel:+258841234567"' in page
    assert re.search('<g class="name[^>]*><text[^>]*>Road 1<', page) and 'class="detour" d="m' in page


def test_a_day_has_every_trip_with_its_goods_and_waiting():
    pages = pages_of(working_day())
    assert list(pages) == ["truck-1.html", "truck-2.html"]
    for words in ("Trip 1 of 2", "Load at Depot: water 30 l · tents 2 units", "Wait until 09:00. Closes at 12:00."):
        assert words in text_of(pages["truck-1.html"])
    assert "Backup load" in pages["truck-2.html"] and "Backup load" not in pages["truck-1.html"]


def test_a_plan_without_directions_gives_its_roads_and_says_what_it_lacks():
    text = text_of(pages_of(village_plan())["truck-1.html"])
    for words in ("saved without its turns", "Set out on Ford Lane, heading east. Drive 2.2 km.", "Flood on this way."):
        assert words in text


def test_a_page_that_is_too_large_loses_other_roads_and_no_words(planned, monkeypatch):
    moves = [1_000_000, 0, *[1, 50, 1, -50] * 2000]
    plan = planned.model_copy(update={"surroundings": [RoadLines(rank=0, sizes=[4001], moves=moves)]})
    full = pages_of(plan)["truck-1.html"]
    monkeypatch.setattr(sheets, "LARGEST_SHEET", len(full.partition("<body")[2]) - 4000)
    smaller = pages_of(plan)["truck-1.html"]
    assert len(smaller) < len(full) - 2000 and text_of(smaller) == text_of(full)


@pytest.mark.parametrize("west", [0, 179.985])
def test_the_map_is_the_same_across_the_180th_meridian(west):
    route = re.findall('class="route" d="(.*?)"', pages_of(village_plan(west))["truck-1.html"])
    assert route[1:3] == ["m60 210 440 0", "m500 210 440 0"]


def test_a_plan_of_the_first_release_writes_its_papers(tmp_path):
    old = vrpi_geo.load_plan(Path(__file__).parents[1] / "app" / "samples" / "1.0.0" / "plan.json")
    assert {"truck-1.html", "truck-1.gpx", "dispatch.xlsx"} <= {path.name for path in old.save(tmp_path, language="es")}


def test_an_opened_plan_writes_the_same_papers_in_any_language(planned, tmp_path):
    planned.save(tmp_path / "first")
    planned.save(tmp_path / "direct", language="fr")
    vrpi_geo.load_plan(tmp_path / "first").save(tmp_path / "again", language="fr")
    for name in ("truck-1.html", "truck-1.gpx", "dispatch.xlsx"):
        first, direct, again = ((tmp_path / folder / name).read_bytes() for folder in ("first", "direct", "again"))
        assert first != direct == again


def test_a_catalogue_moves_with_its_plan_and_a_bad_one_changes_nothing(planned, tmp_path):
    (job := tmp_path / "job").mkdir()
    (job / "tr.po").write_text('msgid "Driver"\nmsgstr "Sürücü"\n', "utf-8")
    planned.save(job / "out", language="tr", translations=job / "tr.po")
    moved = Path(shutil.move(job, tmp_path / "moved"))
    vrpi_geo.load_plan(moved / "out").save(moved / "again")
    (moved / "tr.po").unlink()
    with pytest.raises(InputError, match=r"tr\.po was not found"):
        vrpi_geo.load_plan(moved / "out").save(moved / "again")
    assert "Sürücü" in (moved / "again" / "truck-1.html").read_text("utf-8")


@pytest.mark.parametrize("language", ["en", "ar"])
def test_awkward_names_stay_text_and_the_page_fits_a_phone(open_page, planned, language):
    name = " ".join(AWKWARD)
    record = planned.model_dump_json()
    for old in ("Road 1", "Road 2", "zones", "+258 84 123 4567", "kg"):
        record = re.sub(f'(?<=[:,[])"{re.escape(old)}"(?!:)', lambda _: json.dumps(name), record)
    for plan in (working_day(name=name), PlanRecord.model_validate_json(record)):
        page = open_page(pages_of(plan, language)["truck-1.html"])
        assert page.evaluate("[window.ran, document.images.length, document.scripts.length]") == [None, 0, 1]
        assert page.evaluate("[document.documentElement.scrollWidth, document.dir]") == [
            360,
            Language(language).direction,
        ]
        assert name in page.locator(".lines bdi").all_text_contents()


@pytest.mark.parametrize("before", ["", "Object.defineProperty(window, 'localStorage', {get() { throw Error(); }})"])
def test_ticks_survive_a_reload_with_or_without_storage(open_page, before):
    page = open_page(pages_of(working_day())["truck-1.html"], before)
    page.get_by_label("Stop 2").check()
    page.get_by_role("link", name="2", exact=True).click()
    page.reload()
    assert [box.is_checked() for box in page.locator("input").all()] == [False, False, True, False, False]
    assert not open_page(pages_of(village_plan())["truck-1.html"], before).locator(":checked").count()


def test_a_sheet_prints_in_black_and_white_on_a4_and_letter(open_page, planned):
    page = open_page(pages_of(planned)["truck-1.html"])
    page.emulate_media(media="print")
    styles = "[...document.querySelectorAll('.paper *')].map(one => getComputedStyle(one))"
    colours = page.evaluate(f"{styles}.flatMap(one => [one.color, one.backgroundColor, one.fill, one.stroke])")
    assert all(len(set(re.findall(r"\d+", colour)[:3])) <= 1 for colour in colours)
    assert page.locator(".signature").is_visible() and not page.locator("#print").is_visible()
    assert [len(re.findall(rb"/Type /Page\b", page.pdf(format=size))) for size in ("A4", "Letter")] == [2, 2]
