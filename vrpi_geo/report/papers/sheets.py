"""Each truck's page. On a screen it is made for a phone, and printed it is the driver's sheet."""

import base64
import hashlib
import re
from functools import cache
from pathlib import Path

import jinja2
from markupsafe import Markup, escape

from vrpi_geo.record.plan import Place
from vrpi_geo.report.papers.days import Dispatch, name_of
from vrpi_geo.report.papers.drawing import SHAPES
from vrpi_geo.report.papers.itinerary import Itinerary
from vrpi_geo.report.papers.language import CLOSE, OPEN, plain, quoted
from vrpi_geo.report.papers.sketches import Backdrop, Sketches

_ASSETS = Path(__file__).with_name("assets")
STYLE = (_ASSETS / "paper.css").read_text("utf-8")
"""The look of a sheet. Every rule is for elements within ``.paper``, so it can stand in any page."""
_PAGE_STYLE = STYLE + (_ASSETS / "phone.css").read_text("utf-8")
_SCRIPT = (_ASSETS / "phone.js").read_text("utf-8")
LARGEST_SHEET = 470_000
"""Bytes. With its styles and script, a page then stays under 500 kB. A larger one is drawn with fewer other roads."""
_DETAILS = 1.0, 0.4, 0.1
_PHONE_NUMBER = re.compile(r"\+?[0-9][0-9 ().-]{5,18}[0-9]")


def _hashed(source: str) -> str:
    return f"'sha256-{base64.b64encode(hashlib.sha256(source.encode()).digest()).decode()}'"


CONTENT_SECURITY_POLICY = (
    f"default-src 'none'; script-src {_hashed(_SCRIPT)}; style-src {_hashed(_PAGE_STYLE)}; img-src data:; "
    "base-uri 'none'; form-action 'none'"
)
"""It is the same for every truck's page. The page states it itself, and a server can send it as a header."""


def driver_sheets(dispatch: Dispatch) -> list[Markup]:
    """An ``<article class="paper">`` for each truck, whose ``data-truck`` is its index. It needs ``STYLE``."""
    backdrop, template = Backdrop(dispatch.plan.surroundings), _environment().get_template("sheet.html")
    shared = {"dispatch": dispatch, "language": dispatch.language, "say": dispatch.language.say}
    sheets = []
    for index, day in enumerate(dispatch.days):
        itineraries = [Itinerary(dispatch, trip) for trip in day.rounds]
        for detail in _DETAILS:
            trips = [(one.trip, one, Sketches(one, backdrop, detail)) for one in itineraries]
            sheet = template.render(**shared, day=day, index=index, trips=trips)
            if len(sheet.encode(errors="replace")) <= LARGEST_SHEET:
                break
        sheets.append(Markup(sheet))
    return sheets


def phone_pages(dispatch: Dispatch, sheets: list[Markup]) -> dict[str, bytes]:
    """The content of each truck's page, by the name of its file. ``sheets`` are those of ``driver_sheets``."""
    template, pages = _environment().get_template("phone.html"), {}
    shared = {"policy": CONTENT_SECURITY_POLICY, "style": Markup(_PAGE_STYLE), "script": Markup(_SCRIPT)}
    for day, sheet in zip(dispatch.days, sheets, strict=True):
        # Ticks belong to one truck's stops and loads, so that a new plan starts with none.
        work = [(trip.departure, [(call.place.id, call.load) for call in trip.calls]) for trip in day.rounds]
        key = hashlib.sha256(ascii((dispatch.plan.name, day.stem, work)).encode()).hexdigest()[:16]
        title = plain(f"{day.name} · {dispatch.title}")
        page = template.render(
            **shared, language=dispatch.language, say=dispatch.language.say, title=title, sheet=sheet, key=key
        )
        pages[f"{day.stem}.html"] = page.encode(errors="replace")
    return pages


def _shown(value: object) -> object:
    """Every value of a template: escaped, with users' text in an element of its own."""
    if not isinstance(value, str) or isinstance(value, Markup):
        return value
    return Markup(str(escape(value)).replace(OPEN, "<bdi>").replace(CLOSE, "</bdi>"))


def _geo_link(position: tuple[float, float]) -> Markup:
    """Coordinates that open in a phone's map. They are written as map programs read them, in every language."""
    lon, lat = position
    link = Markup('<a class="geo" dir="ltr" href="geo:{0},{1}?q={0},{1}">{0}, {1}</a>')
    return link.format(f"{lat:.5f}", f"{lon:.5f}")


def _contact(text: str) -> Markup:
    """With each phone number as a link, and from left to right whatever stands round it."""
    parts, done, text = [], 0, plain(quoted(text))
    for found in _PHONE_NUMBER.finditer(text):
        link = Markup('<a dir="ltr" href="tel:{}">{}</a>').format(re.sub(r"\(0\)|[^+0-9]", "", found[0]), found[0])
        parts += [escape(text[done : found.start()]), link]
        done = found.end()
    return Markup("<bdi>{}</bdi>").format(Markup().join([*parts, escape(text[done:])]))


def _where(place: Place) -> Markup:
    return _geo_link(place.position) if place.position else Markup()


@cache
def _environment() -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(_ASSETS),
        autoescape=True,
        finalize=_shown,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters.update(name=name_of, where=_where, geo=_geo_link, contact=_contact, quoted=quoted)
    environment.globals["shapes"] = {look: Markup(shape) for look, shape in SHAPES.items()}
    return environment
