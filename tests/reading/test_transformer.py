"""PROJ's network is on, as under conda, and its server has no grids."""

import json
import os
import subprocess
import sys
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest

PROGRAM = """
import json, pickle
from concurrent.futures import ThreadPoolExecutor
import numpy as np, pyproj
from vrpi_geo.reading.transformer import Transformer

tower = np.array([[651409.903, 313177.270]])
british = pickle.loads(pickle.dumps(Transformer("EPSG:27700")))
found = [british.to_lonlat(tower), ThreadPoolExecutor().submit(british.to_lonlat, tower).result()]
print(json.dumps([[points[0].tolist() for points in found], pyproj.network.is_network_enabled()]))
"""


def test_no_grid_is_fetched_and_the_programs_own_setting_stays(tmp_path):
    asked = []

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            asked.append(self.path)
            self.send_error(404)

    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        conda = {
            "PROJ_NETWORK": "ON",
            "PROJ_NETWORK_ENDPOINT": f"http://127.0.0.1:{server.server_port}",
            "PROJ_USER_WRITABLE_DIRECTORY": str(tmp_path),
            "no_proxy": "127.0.0.1",
        }
        ran = subprocess.run([sys.executable, "-c", PROGRAM], env=os.environ | conda, capture_output=True, check=True)
        server.shutdown()
    found, still_on = json.loads(ran.stdout)
    # Caister water tower, the Ordnance Survey's worked example: 52° 39' 28.8" N, 1° 42' 57.8" E.
    assert found == [pytest.approx([1.71606, 52.65800], abs=1e-4)] * 2
    assert still_on
    assert not asked
