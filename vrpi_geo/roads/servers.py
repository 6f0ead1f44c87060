"""Asking Overpass and Nominatim through osmnx, so that every failure is noticed and ends in bounded time."""

import os
import socket
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import osmnx
import requests
from osmnx import _errors, _overpass

from vrpi_geo.errors import InputError
from vrpi_geo.progress import log
from vrpi_geo.version import __version__

CONNECT_SECONDS = 10.0
WAITS = (2.0, 8.0, 20.0)
"""Seconds before each new try at a busy server."""
_BUSY = (429, 502, 503, 504)
_WAY_FILTERS = ['["highway"]["highway"!~"^(steps|corridor|platform|proposed|construction)$"]', '["route"="ferry"]']
_borrowing = threading.Lock()


def addresses() -> dict[str, str]:
    """The servers to ask: those named in the environment, else those in osmnx's settings."""
    return {
        "overpass_url": os.environ.get("VRPI_GEO_OVERPASS") or osmnx.settings.overpass_url,
        "nominatim_url": os.environ.get("VRPI_GEO_NOMINATIM") or osmnx.settings.nominatim_url,
    }


def identity() -> list[str]:
    """All that bears on a reply besides the question. Overpass's settings may name a date in the past."""
    return [*addresses().values(), osmnx.settings.overpass_settings]


def find_place(name: str) -> Any:
    """The outline of a place in degrees, or its point if it has none."""
    with _borrowed_osmnx("Nominatim"):
        try:
            try:
                found = osmnx.geocode_to_gdf(name)
            except TypeError:  # none of the results is a polygon
                found = osmnx.geocode_to_gdf(name, which_result=1)
        except _errors.InsufficientResponseError as error:
            if error.__cause__:  # the reply was no JSON
                raise
            raise InputError("Nominatim knows no such place; check its spelling, or add the country") from None
    log.info("Found %s", found.iloc[0].get("display_name", name))
    return found.geometry.iloc[0]


def road_elements(area: Any) -> list[dict[str, Any]]:
    """The ways and nodes of the roads in a polygon, as Overpass gives them.

    osmnx's public functions would make a graph of the replies, which drops tags and hides a time-out's remark.
    """
    with _borrowed_osmnx("Overpass"):
        replies = _overpass._download_overpass_network(area, "all", _WAY_FILTERS)
        return [element for reply in replies for element in _complete(reply)]


def _complete(reply: dict[str, Any]) -> list[dict[str, Any]]:
    if "remark" in reply:
        raise InputError(f"Overpass sent only part of the roads ({str(reply['remark'])[:200]!r})")
    return reply["elements"]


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
        except (ValueError, LookupError, TypeError, AttributeError):
            raise InputError(f"{server} sent a reply that cannot be read") from None
        finally:
            vars(settings).update(theirs)
            socket.getaddrinfo = resolver


def _check_reply(response: Any, **sending: Any) -> Any:
    """See each reply before osmnx does, which would ask a busy server again for ever."""
    for wait in WAITS:
        if response.status_code in _BUSY:
            log.info("The server is busy (HTTP %d); trying again in %.0f s", response.status_code, wait)
            response.close()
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
