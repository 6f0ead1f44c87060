"""Run the demo and the app as a user would: from the installed package, in an empty folder."""

import os
import re
import subprocess
import sys
import tempfile
import urllib.request
from pathlib import Path
from urllib.parse import urljoin

COMMAND = Path(sys.executable).with_name("vrpi-geo")
OUTPUTS = ("plan.json", "map.html", "routes.geojson", "manifest.csv", "dispatch.xlsx", "truck-1.html", "truck-1.gpx")


def check_app(folder, environment):
    """The page and each script and style sheet that it names must be served."""
    words = [COMMAND, "app", "demo", "--port", "0", "--no-browser"]
    with subprocess.Popen(words, cwd=folder, env=environment, stdout=subprocess.PIPE, text=True) as server:
        try:
            address = server.stdout.readline().strip()
            browser = urllib.request.build_opener(urllib.request.ProxyHandler({}), urllib.request.HTTPCookieProcessor())
            page = browser.open(address, timeout=120).read().decode()
            parts = re.findall(r'<(?:script|link)[^>]* (?:src|href)="(?!data:)([^"]+)"', page)
            assert parts, "The app's page names no script."
            for part in parts:
                assert browser.open(urljoin(address, part), timeout=120).read(), f"{part} is empty."
        finally:
            server.terminate()


with tempfile.TemporaryDirectory() as scratch:
    own_cache = {**os.environ, "VRPI_GEO_CACHE": str(Path(scratch, "cache"))}
    subprocess.run([COMMAND, "demo"], cwd=scratch, env=own_cache, check=True)
    for name in OUTPUTS:
        assert Path(scratch, "demo", name).stat().st_size, f"{name} is empty."
    check_app(scratch, own_cache)
