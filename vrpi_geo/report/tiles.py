"""The optional online base map."""

import difflib
import html
import re
from typing import Any
from urllib.parse import urlsplit

from vrpi_geo.errors import InputError

_EXAMPLE = "a name such as OpenTopoMap, or an address such as https://tiles.example.org/{z}/{x}/{y}.png"


def tile_source(tiles: str | None) -> dict[str, Any] | None:
    """Leaflet's address and options for a provider's name or an address template."""
    if not tiles:
        return None
    if re.match(r"https?://[^/\[\]]+/", tiles):
        fields = set(re.findall("{([^}]*)}", tiles.replace("{-y}", "{y}")))
        if not {"x", "y", "z"} <= fields <= {"x", "y", "z", "s", "r"}:
            raise InputError(f"tiles is {tiles!r}, but needs {{z}}, {{x}} and {{y}}, and any key filled in.")
        host = (urlsplit(tiles).hostname or "").removeprefix("{s}.")
        return {"url": tiles, "attribution": f"Tiles: {html.escape(host)}"}

    from xyzservices import providers

    try:
        provider = providers.query_name("OpenStreetMap Mapnik" if tiles.lower() == "openstreetmap" else tiles)
    except ValueError:
        near = difflib.get_close_matches(tiles, ["OpenStreetMap", *providers.flatten()], n=1)
        hint = f" Did you mean {near[0]}?" if near else ""
        raise InputError(f"tiles is {tiles!r}, which is no known base map.{hint} Give {_EXAMPLE}.") from None
    if provider.requires_token():
        raise InputError(f"tiles is {tiles!r}, which needs a key. Give its address with your key in it: {provider.url}")
    url = provider.build_url(fill_subdomain=True, scale_factor="{r}")
    return {"url": url, "attribution": provider.html_attribution, "maxNativeZoom": provider.get("max_zoom", 18)}
