"""The app on a folder, in a thread of this process, with a client that behaves as its page does."""

import json
import threading
import time
from contextlib import contextmanager
from http.client import HTTPConnection
from types import SimpleNamespace
from urllib.parse import urlsplit

from vrpi_geo.app.server import Server

PATIENCE = 120
"""Seconds. The first plan of a test run may have to compile the solver."""


class Client:
    def __init__(self, address):
        self.address, parts = address, urlsplit(address)
        self.port, self.token = parts.port, parts.query.removeprefix("token=")

    def send(self, method, path, body=None, headers=None, token=True):
        connection = HTTPConnection("127.0.0.1", self.port, timeout=PATIENCE)
        cookie = {"Cookie": f"vrpi-geo-{self.port}={self.token}"} if token else {}
        connection.request(method, path, body, cookie | (headers or {}))
        answer = connection.getresponse()
        content = answer.read()
        connection.close()
        value = json.loads(content) if answer.headers["Content-Type"] == "application/json" else content
        return SimpleNamespace(status=answer.status, headers=answer.headers, value=value)

    def get(self, path):
        answer = self.send("GET", f"/api/{path}")
        assert answer.status == 200, answer.value
        return answer.value

    def post(self, path, **body):
        return self.send("POST", f"/api/{path}", json.dumps(body))

    def try_edit(self, do, **edit):
        return self.post("edit", **{"do": do, "revision": self.get("state")["revision"], **edit})

    def edit(self, do, **edit):
        answer = self.try_edit(do, **edit)
        assert answer.status == 200, answer.value
        return answer.value["state"]

    def settled(self):
        """The status once all work is done and every plan is saved."""
        until, status = time.monotonic() + PATIENCE, self.get("status")
        while status["job"] or not all(plan["saved"] or plan["fault"] for plan in status["plans"]):
            assert time.monotonic() < until, status
            status = self.get(f"status?after={status['version']}")
        return status

    def plan(self):
        self.post("plan")
        status = self.settled()
        assert status["failure"] is None
        return status["plans"][0]


@contextmanager
def serving(path):
    server = Server(path)
    thread = threading.Thread(target=server.run, args=(False,), daemon=True)
    thread.start()
    client = Client(server.address)
    client.get("state")
    try:
        yield client
    finally:
        server.stop()
        thread.join(PATIENCE)
