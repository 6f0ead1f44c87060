"""Asking Overpass and Nominatim through osmnx, by their rules, so that every failure is noticed and ends in time."""

import os
import socket
import threading
import time
from collections import OrderedDict
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from email.utils import mktime_tz, parsedate_tz
from typing import Any, NamedTuple

import numpy as np
import osmnx
import requests
import shapely
from osmnx import _nominatim, _overpass

from vrpi_geo.errors import InputError
from vrpi_geo.progress import log
from vrpi_geo.version import __version__

CONNECT_SECONDS = 10.0
WAITS = (30.0, 60.0, 120.0)
"""The least seconds before each new try at a busy server. Overpass asks for 30."""
LONGEST_WAIT = 600.0
"""Seconds. If a server asks for a longer wait, the download ends and the user is told."""
QUERY = (
    '(way["highway"]["highway"!~"^(steps|corridor|platform|proposed|construction)$"](poly:{outline!r});'
    'way["route"="ferry"]({box});)->.roads;'
    '(.roads;node(w.roads);rel(bw.roads)["type"~"^restriction"];rel(bw.roads)["route"="ferry"];);out;'
)
"""Roads and ferries with their nodes, turn restrictions and ferry routes, each with all its tags."""
_BUSY = (429, 502, 503, 504)
_MATCHES = 5
_borrowing = threading.Lock()


class Match(NamedTuple):
    """What Nominatim found for a name."""

    outline: Any
    """In degrees; a point where the place is mapped as one."""
    name: str
    others: list[str]
    """The names of the matches that ranked lower."""


def addresses() -> dict[str, str]:
    """The servers to ask: those named in the environment, else those in osmnx's settings."""
    return {
        "overpass_url": os.environ.get("VRPI_GEO_OVERPASS") or osmnx.settings.overpass_url,
        "nominatim_url": os.environ.get("VRPI_GEO_NOMINATIM") or osmnx.settings.nominatim_url,
    }


def identity() -> list[str]:
    """All that bears on a reply besides the area. Overpass's settings may name a date in the past."""
    return [*addresses().values(), osmnx.settings.overpass_settings, QUERY]


def find_place(name: str) -> Match:
    """The match that Nominatim ranks first, whatever its shape."""
    with _borrowed_osmnx("Nominatim"):
        found = _nominatim._download_nominatim_element(name, limit=_MATCHES)
        if not found:
            raise InputError(
                "Nominatim, the search for place names, does not know this place. "
                "Check its spelling, or add the country"
            )
        best = found[0]
        point = {"type": "Point", "coordinates": (float(best["lon"]), float(best["lat"]))}
        first, *others = dict.fromkeys(str(match.get("display_name", name))[:200] for match in found)
        return Match(shapely.geometry.shape(best.get("geojson") or point), first, others)


def queries(area: Any) -> list[str]:
    """The Overpass queries for the roads in a polygon, each small enough for a public server."""
    with _borrowed_osmnx("Overpass"):
        outlines = _overpass._make_overpass_polygon_coord_strs(area)
    corners = (np.array(outline.split(), dtype=float).reshape(-1, 2) for outline in outlines)
    boxes = (",".join(f"{degrees:.6f}" for degrees in (*own.min(axis=0), *own.max(axis=0))) for own in corners)
    return [QUERY.format(outline=outline, box=box) for outline, box in zip(outlines, boxes, strict=True)]


def road_elements(query: str) -> list[dict[str, Any]]:
    """The nodes, ways and relations that Overpass gives for a query.

    osmnx's public functions would make a graph of the reply, which drops tags and hides a time-out's remark.
    """
    with _borrowed_osmnx("Overpass"):
        reply = _overpass._overpass_request(OrderedDict(data=f"{osmnx.settings.overpass_settings};{query}"))
        if "remark" in reply:
            raise InputError(f"Overpass sent only part of the roads ({str(reply['remark'])[:200]!r})")
        elements: list[dict[str, Any]] = reply["elements"]
        nodes = {node["id"] for node in elements if node["type"] == "node"}
        if not all(nodes.issuperset(way["nodes"]) for way in elements if way["type"] == "way"):
            raise InputError("Overpass sent only part of the roads")
        return elements


@contextmanager
def _borrowed_osmnx(server: str) -> Iterator[None]:
    """Set osmnx's global settings for our requests, and put back afterwards all that it changes."""
    with _borrowing:
        settings = osmnx.settings
        ours = {
            **addresses(),
            "use_cache": False,
            "doh_url_template": None,
            "overpass_rate_limit": False,
            "http_user_agent": f"vrpi-geo/{__version__} {settings.http_user_agent}",
            "overpass_settings": _overpass._make_overpass_settings(),
            "requests_timeout": (CONNECT_SECONDS, 1.1 * settings.requests_timeout),
            "requests_kwargs": {**settings.requests_kwargs, "hooks": {"response": _check_reply}},
        }
        theirs, resolver = {key: getattr(settings, key) for key in ours}, socket.getaddrinfo
        vars(settings).update(ours)
        try:
            yield
        except InputError:
            raise
        except requests.Timeout:
            raise InputError(f"{server} did not answer in time") from None
        except requests.HTTPError as error:
            raise InputError(f"{server} {error}") from None
        except OSError:
            raise InputError(f"there is no connection to {server}, or it broke off") from None
        except (ValueError, LookupError, TypeError, AttributeError, shapely.errors.ShapelyError):
            raise InputError(f"{server} sent a reply that cannot be read") from None
        finally:
            vars(settings).update(theirs)
            socket.getaddrinfo = resolver


def _check_reply(response: Any, **sending: Any) -> Any:
    """See each reply before osmnx does, which would ask a busy server again for ever."""
    for least in WAITS:
        if response.status_code in _BUSY:
            response.close()
            if (wait := max(least, _asked_wait(response))) > LONGEST_WAIT:
                raise requests.HTTPError(f"is busy, and asks for a wait of {wait / 60:,.0f} minutes")
            log.info("The server is busy (HTTP %d); trying again in %.0f s", response.status_code, wait)
            time.sleep(wait)
            response = response.connection.send(response.request, **sending)
    if not response.ok:
        response.close()
        state = "stays busy" if response.status_code in _BUSY else "refused the request"
        raise requests.HTTPError(f"{state} (HTTP {response.status_code})")
    # The time-out applies to each read alone, so a reply that trickles in needs a limit of its own.
    allowed, began = 3 * sending["timeout"][1], time.monotonic()
    watchdog = threading.Timer(allowed, response.raw.shutdown)
    watchdog.start()
    try:
        _ = response.content
    finally:
        watchdog.cancel()
    if time.monotonic() - began >= allowed:
        raise requests.Timeout
    return response


def _asked_wait(response: Any) -> float:
    """The seconds in a reply's ``Retry-After``, which may be a number or a date; 0 where it has neither."""
    text = response.headers.get("Retry-After", "").strip()
    with suppress(ValueError, OverflowError):
        if moment := parsedate_tz(text):
            sent = parsedate_tz(response.headers.get("Date", ""))  # The laptop's clock may be wrong.
            return mktime_tz(moment) - (mktime_tz(sent) if sent else time.time())
        return max(0.0, float(text))
    return 0.0
