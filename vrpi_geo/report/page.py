"""A folium map that needs no network, with its own styles, text and scripts."""

import base64
import re
from collections.abc import Sequence
from html import escape
from pathlib import Path
from typing import Any

import folium
from branca.element import Element
from xstatic.pkg import jquery, leaflet

from vrpi_geo.report.bundle import bundle
from vrpi_geo.report.markup import asset, script_json
from vrpi_geo.report.tiles import tile_source

STYLES = "page.css", "controls.css"
"""What every page needs, besides the style sheet of Leaflet."""


class Verbatim(Element):
    """Text that folium passes on as it is. It would run the text of its own elements as a template."""

    def __init__(self, text: str) -> None:
        super().__init__()
        self.text = text

    def render(self, **kwargs: Any) -> str:
        return self.text


class _Content(Element):
    """A child of the map that adds to the head, body and script of whichever figure the map is in."""

    def __init__(self, header: str, html: str, script: str) -> None:
        super().__init__()
        self.parts = {"header": header, "html": html, "script": script}

    def render(self, **kwargs: Any) -> str:
        for part, text in self.parts.items():
            getattr(self.get_root(), part).add_child(Verbatim(text), name=self.get_name())
        return ""


def offline_map(
    title: str,
    body: str,
    data: dict[str, Any],
    *,
    script: str,
    styles: Sequence[str] = (),
    tiles: str | None = None,
) -> folium.Map:
    """A map with everything inlined.

    ``body`` is HTML from ``markup.render``. ``styles`` are source text. ``script`` is the path in the package of a
    module, whose function ``start`` is called with the Leaflet map and ``data``.
    """
    page = folium.Map(tiles=None, zoom_snap=0, zoom_delta=0.75, wheel_px_per_zoom_level=40, maxZoom=19, minZoom=1)
    page.default_js, page.default_css, page.glyphicons_css = [], [], ""
    header = (
        f"<title>{escape(title)}</title>\n"
        '<meta name="viewport" content="width=device-width, initial-scale=1">\n'
        '<link rel="icon" href="data:,">\n'
        f"{libraries()}<style>{''.join([*map(asset, STYLES), *styles])}</style>\n"
    )
    shared = {
        "tiles": tile_source(tiles),
        "pin": {"iconUrl": _image("marker-icon-2x.png"), "shadowUrl": _image("marker-shadow.png")},
    }
    call = f"{bundle(script)}.start({page.get_name()}, {script_json(shared | data)});\n"
    page.add_child(_Content(header, body, call))
    return page


def page_bytes(page: folium.Map) -> bytes:
    """The content of a map's HTML file."""
    return page.get_root().render().encode(errors="replace")


def libraries() -> str:
    """jQuery and Leaflet with its pictures, as elements for a page's head."""
    style = _library(leaflet.BASE_DIR, "leaflet.css")
    style = re.sub(r"url\(images/([\w.-]+)\)", lambda found: f"url({_image(found[1])})", style)
    return (
        f"<script>{_library(jquery.BASE_DIR, 'jquery.min.js')}</script>\n"
        f"<script>{_library(leaflet.BASE_DIR, 'leaflet.js')}</script>\n"
        f"<style>{style}</style>\n"
    )


def _library(folder: str, name: str) -> str:
    return re.sub(r"//# sourceMappingURL=\S+", "", Path(folder, name).read_text(encoding="utf-8"))


def _image(name: str) -> str:
    return "data:image/png;base64," + base64.b64encode(Path(leaflet.BASE_DIR, "images", name).read_bytes()).decode()
