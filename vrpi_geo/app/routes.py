"""What the page can ask of the server."""

import asyncio
import inspect
import json
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from pydantic import BaseModel, NonNegativeInt, ValidationError
from starlette.applications import Starlette
from starlette.concurrency import run_in_threadpool
from starlette.requests import ClientDisconnect, Request
from starlette.responses import FileResponse, Response, StreamingResponse
from starlette.routing import Route
from xstatic.pkg import leaflet

from vrpi_geo.app import export, forms, intake, marks, previews, uploads, views
from vrpi_geo.app.edits import ANY_EDIT, FileForm, Point
from vrpi_geo.app.faults import ConflictError, TooLargeError, explained, plain
from vrpi_geo.app.session import Session
from vrpi_geo.app.state import scenario_state
from vrpi_geo.errors import VrpiError
from vrpi_geo.progress import log

MOST_REQUEST_BYTES = 20_000_000
"""For any request but an upload."""
PATIENCE = 0.5
"""Seconds for which a request for the status waits for news."""
_PACKAGE = Path(__file__).parents[1]
_TYPES = {".js": "text/javascript", ".css": "text/css"}
_STATIC = {
    path.relative_to(_PACKAGE).as_posix(): path
    for folder in ("app/assets", "report/assets", "report/papers/assets")
    for path in (_PACKAGE / folder).rglob("*")
    if path.suffix in _TYPES
} | {name: Path(leaflet.BASE_DIR, name) for name in ("leaflet.js", "leaflet.css")}
_STATUS = {ConflictError: 409, TooLargeError: 413, OSError: 507, VrpiError: 422}


class _Wish(BaseModel):
    """The few values that requests other than edits have."""

    afresh: bool = False
    place: str = ""
    file: str = ""
    truck: str | None = None
    point: Point = (0, 0)
    within: float = 30
    sizes: dict[str, NonNegativeInt] = {}


class Routes:
    """A method that is not ``async`` runs in a thread, so the server goes on answering while it works."""

    def __init__(self, session: Session) -> None:
        self.session, self.project, self.shelf = session, session.project, session.shelf

    def app(self) -> Starlette:
        get, post = partial(self._route, "GET"), partial(self._route, "POST")
        routes = [
            get("/", lambda _: FileResponse(_PACKAGE / "app/assets/index.html", media_type="text/html")),
            get("/static/{name:path}", self.static),
            get("/api/forms", lambda _: forms.description() | {"uploadLimit": uploads.MOST_BYTES}),
            get("/api/state", lambda _: self.state()),
            get("/api/status", self.status),
            get("/api/ground", lambda request: self.session.ground.view(request.query_params.get("roads", ""))),
            get("/api/draft", lambda _: self.session.draft),
            get("/api/plans/{number:int}", lambda request: self.session.plan_view(_number(request))),
            get("/api/plans/{number:int}/sheets", self.sheets),
            get("/api/plans/{number:int}/files/{name}", self.plan_file),
            get("/api/folder.zip", self.zip),
            post("/api/edit", self.edit),
            post("/api/plan", lambda request: self.session.plan(_wish(request).afresh)),
            post("/api/stop", lambda _: self.session.jobs.stop()),
            post("/api/road", self.road),
            post("/api/download-roads", lambda request: self.session.download_roads(_wish(request).place.strip())),
            post("/api/uploads", lambda request: uploads.places_for(self.project.confines, _wish(request).sizes)),
            post("/api/inspect", self.inspect),
            post("/api/choices", self.choices),
            post("/api/preview", self.preview),
            post("/api/plans/save", lambda _: self.shelf.write().result()),
            post(
                "/api/plans/{number:int}/hand-out",
                lambda request: self.shelf.hand_out(_number(request), _wish(request).truck),
            ),
            post("/api/plans/{number:int}/rank", lambda request: self.session.rank(_number(request))),
            self._route("PUT", "/api/upload", self.upload),
        ]
        return Starlette(routes=routes)

    def static(self, request: Request) -> Response:
        path = _STATIC.get(request.path_params["name"])
        return FileResponse(path, media_type=_TYPES[path.suffix]) if path else Response(status_code=404)

    def state(self) -> dict[str, Any]:
        with self.project.lock:
            return scenario_state(self.project)

    async def status(self, request: Request) -> dict[str, Any]:
        until = time.monotonic() + PATIENCE
        while request.query_params.get("after") == str(self.session.version) and time.monotonic() < until:
            await asyncio.sleep(0.02)
        return await run_in_threadpool(self.session.status)

    def edit(self, request: Request) -> dict[str, Any]:
        edit = ANY_EDIT.validate_json(request.state.body)
        with self.project.lock:
            return {"done": self.session.edit(partial(edit.save, self.session)), "state": self.state()}

    def road(self, request: Request) -> dict[str, Any] | None:
        wish = _wish(request)
        road = self.session.road_at(*wish.point, wish.within)
        return {"name": marks.road_name(road), "metres": road.metres, "points": road.lonlat} if road else None

    async def upload(self, request: Request) -> None:
        size = int(request.headers.get("content-length", 0))
        await uploads.receive(self.project.confines, request.query_params.get("to", ""), size, request.stream())

    def inspect(self, request: Request) -> dict[str, Any]:
        found = intake.inspected(self.project, _wish(request).file)
        for reading in found["readings"]:
            reading["description"] = self._plain("\n".join(reading["description"]))
        return found

    def choices(self, request: Request) -> dict[str, Any]:
        form = FileForm.model_validate_json(request.state.body)
        return previews.choices(self.project, form.use, form.file, form.values)

    def preview(self, request: Request) -> dict[str, Any]:
        form = FileForm.model_validate_json(request.state.body)
        shown = previews.preview(self.project, form.use, form.file, form.values, form.row)
        return shown | {"notes": [*map(self._plain, shown["notes"])]}

    def sheets(self, request: Request) -> str:
        return views.sheets(self.shelf.plan(_number(request)), self.session.ground, self.project.folder)

    def plan_file(self, request: Request) -> Response:
        """Always as a download: a page from the folder must never run as a part of the app."""
        number, name = _number(request), request.path_params["name"]
        if name not in self.shelf.files(number):
            return Response(status_code=404)
        return FileResponse(self.shelf.file(number, name), filename=name, media_type="application/octet-stream")

    def zip(self, _: Request) -> Response:
        self.shelf.write().result()
        headers = {"Content-Disposition": "attachment"}
        return StreamingResponse(export.zipped(self.project), headers=headers, media_type="application/zip")

    def _plain(self, text: str) -> str:
        return plain(text, self.project.folder)

    def _route(self, method: str, path: str, answer: Callable[[Request], Any]) -> Route:
        async def endpoint(request: Request) -> Response:
            try:
                if method == "POST":
                    request.state.body = await _body(request)
                waits = inspect.iscoroutinefunction(answer)
                result = await (answer(request) if waits else run_in_threadpool(answer, request))
                return result if isinstance(result, Response) else _json(result)
            except Exception as error:
                return self._refusal(error)

        return Route(path, endpoint, methods=[method])

    def _refusal(self, error: Exception) -> Response:
        if isinstance(error, ValidationError | IndexError | ClientDisconnect):
            return _json({"message": "The app did not understand this request. Load the page again."}, 400)
        status = next((status for kind, status in _STATUS.items() if isinstance(error, kind)), 500)
        if status == 500:
            log.error("A request to the app failed", exc_info=error)
        place = {key: getattr(error, key, None) for key in ("field", "row")}
        return _json({"message": explained(error, self.project.folder), **place}, status)


async def _body(request: Request) -> bytes:
    refusal = TooLargeError(f"This is over the limit of {MOST_REQUEST_BYTES // 10**6} MB. Drop it in as a file.")
    if int(request.headers.get("content-length", 0)) > MOST_REQUEST_BYTES:
        raise refusal
    body = bytearray()
    async for chunk in request.stream():
        body += chunk
        if len(body) > MOST_REQUEST_BYTES:
            raise refusal
    return bytes(body) or b"{}"


def _json(value: Any, status: int = 200) -> Response:
    return Response(json.dumps(value, separators=(",", ":"), default=str), status, media_type="application/json")


def _wish(request: Request) -> _Wish:
    return _Wish.model_validate_json(request.state.body)


def _number(request: Request) -> int:
    return int(request.path_params["number"])
