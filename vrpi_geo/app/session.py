"""One open scenario: what is worked out after each edit, and what the page is told about it."""

import shutil
import time
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from itertools import count
from pathlib import Path
from typing import Any

from vrpi_geo.analysis.critical import Cancelled, rank
from vrpi_geo.app import uploads, views
from vrpi_geo.app.document import Document
from vrpi_geo.app.faults import explained, plain
from vrpi_geo.app.ground import Ground, roads_of
from vrpi_geo.app.intake import OF_THE_ROADS
from vrpi_geo.app.jobs import Job, Jobs
from vrpi_geo.app.project import Project
from vrpi_geo.app.shelf import Note, Shelf
from vrpi_geo.app.site_edits import read_places
from vrpi_geo.app.state import needs
from vrpi_geo.app.warming import Warming
from vrpi_geo.errors import InputError
from vrpi_geo.files import replacing
from vrpi_geo.planning.danger import Losses
from vrpi_geo.planning.plan import Plan
from vrpi_geo.planning.watching import Improvement
from vrpi_geo.planning.workspace import Workspace
from vrpi_geo.risk.assess import assess
from vrpi_geo.risk.picking import Road
from vrpi_geo.roads.load import downloaded_files, load_roads
from vrpi_geo.settings.roads import RoadSettings

_QUIET_REPAIR_SECONDS = 5.0
"""A repair shows the best plan so far only after this time. Most have ended by then."""
_DRAFT_SHARE = 0.15
"""The share of the solver's time that may go into showing the best plan so far."""


class Session:
    def __init__(self, path: Path) -> None:
        self.version = 0
        """It rises whenever ``status`` has news."""
        self._versions = count(1)
        self.project = Project(path)
        self.shelf = Shelf(self.project.confines, self._tell)
        self.project.also_needed = self.shelf.scenarios
        self.ground = Ground()
        self.draft: dict[str, Any] | None = None
        """The best plan so far of the running job, as the page shows it."""
        self.ranking: dict[str, Any] | None = None
        self.warming = Warming()
        self.jobs = Jobs(self._tell, partial(explained, folder=self.project.folder))
        self._workspace = Workspace(self.project.file)
        self._revision = self.project.revision()
        self._edits: list[str] = []
        """What was done since the newest plan."""
        self._follows_edits = bool(self.shelf.notes)
        self.jobs.start("look", self._look)

    def status(self) -> dict[str, Any]:
        """What changes while the page waits. Asking for it is also how an edit from outside is noticed."""
        version = self.version
        if (revision := self.project.revision()) != self._revision:
            self._after("Changed outside the app")
        job = self.jobs.newest
        return {
            "version": version,
            "revision": revision,
            "job": job.view() | {"step": plain(job.step, self.project.folder)} if job else None,
            "failure": self.jobs.failure,
            "compiling": self.warming.compiling,
            "ground": self.ground.key,
            "draft": draft["key"] if (draft := self.draft) and job and not job.superseded else None,
            "plans": self.shelf.view(),
            "ranking": self.ranking,
        }

    def edit(self, save: Callable[[], str]) -> str:
        """Make an edit, which returns what it did, and bring the map and the plan into step."""
        with self.project.lock:
            label = save()
            self._after(label)
        return label

    def plan(self, afresh: bool = False) -> None:
        self._follows_edits = True
        self.jobs.start("plan", partial(self._plan, afresh=afresh))

    def rank(self, number: int) -> None:
        """Work out which road to repair first."""
        if self.jobs.newest or number not in self.shelf.notes or self.shelf.notes[number].revision != self._revision:
            raise InputError("Repairs are ranked for a plan that is finished and up to date. Plan first.")
        self.jobs.start("rank", partial(self._rank, number))

    def download_roads(self, place: str) -> None:
        """Fetch the roads of a place, of the scenario's own area, or round its sites. Nothing else goes online."""
        self.jobs.start("download", partial(self._download, place))

    def road_at(self, lon: float, lat: float, within: float) -> Road | None:
        return self._workspace.road_at(lon, lat, within) if self.project.settings().roads else None

    def plan_view(self, number: int) -> dict[str, Any]:
        plan, since, earlier = self.shelf.plan(number), self.shelf.notes[number].since, None
        with suppress(InputError):
            earlier = self.shelf.plan(since) if since else None
        return views.shown_plan(plan, earlier, self.ground, self.project.folder)

    def close(self, seconds: float = 3.0) -> bool:
        """Stop solving and save the best plan. False if work that cannot be stopped is still running."""
        ended = self.jobs.end(seconds)
        self.shelf.close()
        return ended and not self.warming.is_alive()

    def _tell(self) -> None:
        self.version = next(self._versions)

    def _after(self, label: str) -> None:
        with self.project.lock:
            if (revision := self.project.revision()) == self._revision:
                return
            self._revision, self.ranking = revision, None
            self._edits.append(label)
            self.jobs.start(*(("plan", self._plan) if self._follows_edits else ("look", self._look)))

    def _show(self, ground: Ground) -> None:
        self.ground = ground
        self._tell()

    def _look(self, job: Job) -> bool:
        """Put the roads and the hazards on the map, as far as the scenario has them. True if it can be planned."""
        settings = self.project.settings()
        missing, places = needs(self.project, settings)
        if settings.roads is None:
            self._show(Ground())
        elif places and 0 < places.depots < len(places.ids):
            scenario = self._workspace.scenario()
            if not self.ground.drawing or not self.ground.colours:
                self._show(self.ground.with_roads(scenario.roads, places.lonlat))
            terrain = scenario.terrain
            self._show(self.ground.with_risk(terrain.risk, terrain))
        else:
            network = roads_of(settings)
            self._show(self.ground.with_roads(network).with_risk(assess(network, settings.risk)))
        return not missing and not job.cancel.is_set()

    def _plan(self, job: Job, afresh: bool = False) -> None:
        self.draft = None
        with self.project.lock:
            note, edits = Note(revision=self.project.revision(), scenario=self.project.text()), len(self._edits)
        if not self._look(job):
            return
        start, newest = None if afresh else self._start(note), self.shelf.newest
        carried = newest.edits if newest and newest.since == note.since else []
        note.edits = [*carried, *self._edits[:edits]] if start else []
        # Extra solves would double the wait after each edit. A safer plan is sought only when the danger is new.
        keys: dict[str, Any] = {"compare": False} if start else {}
        keys |= {"suggest_safer": False} if start and Losses.of(start).dangerous else {}
        if note.since and self.shelf.notes[note.since].revision == note.revision:
            keys |= {"iterations": 1}  # The edits were undone, so the drivers keep the plan that they have.
        plan = self._workspace.plan(start, self._watcher(job, start), job.cancel, **keys)
        with self.project.lock:
            if job.superseded:
                return
            del self._edits[:edits]
            self.shelf.add(plan, note)
            self.draft, self.ranking = None, None
        self.shelf.write()

    def _start(self, note: Note) -> Plan | None:
        """The plan to repair, if there is one that can be read and the method can start from it."""
        if (baseline := self.shelf.baseline) and self.project.settings().method in ("auto", "grasp"):
            with suppress(InputError):
                plan, note.since = self.shelf.plan(baseline.number), baseline.number
                return plan
        return None

    def _watcher(self, job: Job, start: Plan | None) -> Callable[[Improvement], None]:
        quiet_until = time.monotonic() + (_QUIET_REPAIR_SECONDS if start else 0.0)

        def show(found: Improvement) -> None:
            nonlocal quiet_until
            if (began := time.monotonic()) >= quiet_until and not job.cancel.is_set():
                view = views.shown_plan(found.plan(), start, self.ground, self.project.folder)
                self.draft = view | {"key": f"draft-{next(self._versions)}"}
                quiet_until = began + (time.monotonic() - began) / _DRAFT_SHARE
                self._tell()

        return show

    def _rank(self, number: int, job: Job) -> None:
        self.project.settings()  # It refuses a scenario that has come to name a file outside the folder.
        with suppress(Cancelled):
            ranking = rank(self._workspace.prepared(whole=True), self.shelf.plan(number), cancel=job.cancel)
            if not job.superseded:
                self.ranking = {"plan": number, "lists": views.ranked_repairs(ranking, self.ground.centre or 0.0)}

    def _download(self, place: str, job: Job) -> None:
        settings = self.project.settings()
        area = {"place": place} if place else {"place": settings.place, "bbox": settings.bbox}
        wanted = RoadSettings.model_validate(area)
        around = read_places(settings).lonlat if settings.sites else None
        if around is None and not any(area.values()):
            raise InputError("Type the name of a town or district, or add the sites first.")
        load_roads(wanted, around, whole=True)
        kept = downloaded_files(wanted, around)  # type: ignore[arg-type]
        if not kept:
            raise InputError("The roads were downloaded, but the cache folder could not keep them. Make room there.")
        if job.cancel.is_set() and not job.superseded:
            return
        [name] = uploads.places_for(self.project.confines, {"roads.osm.pbf": kept[0].stat().st_size}).values()
        with replacing(self.project.confines.inside(name)) as draft:
            shutil.copyfile(kept[0], draft)

        def use(document: Document) -> str:
            document.set(dict.fromkeys(OF_THE_ROADS) | {"roads": name})
            return "Downloaded the roads"

        self.edit(partial(self.project.edit, None, use))
