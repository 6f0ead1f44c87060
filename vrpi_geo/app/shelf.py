"""Every plan that was made, each in a numbered folder under ``plans/`` with a note on how it came about."""

import threading
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from datetime import datetime
from pathlib import Path
from typing import Any

from pydantic import BaseModel, ValidationError

from vrpi_geo.app.confines import Confines
from vrpi_geo.app.faults import explained
from vrpi_geo.errors import InputError
from vrpi_geo.files import replacing
from vrpi_geo.planning.plan import Plan
from vrpi_geo.planning.saved import load_plan
from vrpi_geo.record.plan import by_vehicle
from vrpi_geo.report import findings
from vrpi_geo.report.text import count, percent

PLANS, NOTE = "plans", "note.json"


class Note(BaseModel):
    number: int = 0
    made: str = ""
    revision: str
    scenario: str
    """The scenario's text when the plan was made."""
    since: int | None = None
    """The plan that it was repaired from, and that its changes are counted from."""
    edits: list[str] = []
    """What was done since that plan."""
    handed_out: bool = False
    """Whether all drivers have it."""
    given_to: list[str] = []
    """The trucks whose own sheet or files were taken from it."""
    headline: str = ""


class Shelf:
    """A plan is shown at once and written in the background. One that cannot be written stays in memory."""

    def __init__(self, confines: Confines, on_change: Callable[[], None]) -> None:
        self._confines, self._on_change = confines, on_change
        self.notes: dict[int, Note] = {}
        self._plans: dict[int, Plan] = {}
        self._unsaved: dict[int, str | None] = {}
        """Why each could not be written; None while it is being tried."""
        self._writer = ThreadPoolExecutor(1, "vrpi-geo shelf")
        self._lock = threading.Lock()
        for number in self._numbers():
            with suppress(OSError, InputError, ValidationError):
                note = Note.model_validate_json(self.file(number, NOTE).read_bytes())
                self.notes[number] = note.model_copy(update={"number": number})

    @property
    def newest(self) -> Note | None:
        return self.notes[max(self.notes)] if self.notes else None

    @property
    def baseline(self) -> Note | None:
        """The plan that edits repair: the newest one that was handed out or made from scratch."""
        return next((note for note in reversed(self._listed()) if note.handed_out or note.since is None), self.newest)

    def scenarios(self) -> list[str]:
        return [note.scenario for note in self._listed()]

    def add(self, plan: Plan, note: Note) -> None:
        with self._lock:
            note.number = max([0, *self.notes, *self._numbers()]) + 1
            note.made, note.headline = datetime.now().astimezone().isoformat(timespec="seconds"), _headline(plan)
            # The number is on every paper, so that a driver can tell a new sheet from an old one.
            plan = plan.model_copy(update={"name": f"{findings.title(plan)} (plan {note.number})"})
            kept = {*self._unsaved, note.since}
            self._plans = {number: old for number, old in self._plans.items() if number in kept} | {note.number: plan}
            self._unsaved[note.number] = None
            self.notes = self.notes | {note.number: note}

    def plan(self, number: int) -> Plan:
        if number not in self.notes:
            raise InputError(f"There is no plan {number}.")
        return self._plans.get(number) or load_plan(self.file(number, "plan.json"))

    def file(self, number: int, name: str = "") -> Path:
        return self._confines.inside(f"{PLANS}/{number:03}/{name}")

    def files(self, number: int) -> list[str]:
        """The names of a plan's files that can be handed on."""
        names = (path.name for path in self.file(number).glob("*") if path.is_file())
        return sorted(name for name in names if name != NOTE and not name.startswith("."))

    def hand_out(self, number: int, truck: str | None) -> None:
        """Note that one truck has this plan. Once all have it, changes are counted from it and from no newer one."""
        trucks = {findings.truck(trip) for trip in self.plan(number).routes}
        own = self.notes[number]
        if truck in trucks:
            own.given_to = sorted({*own.given_to, truck})
            self._writer.submit(self._update_note, own).result()
        for note in self._listed() if truck is None or trucks <= set(own.given_to) else ():
            if note.number >= number and note.handed_out != (note.number == number):
                note.handed_out = note.number == number
                self._writer.submit(self._update_note, note).result()
        self._on_change()

    def write(self) -> Future[None]:
        """Write every plan that is not on the disk yet."""
        return self._writer.submit(self._write_plans)

    def close(self) -> None:
        self.write()
        self._writer.shutdown()

    def view(self) -> list[dict[str, Any]]:
        """The notes, the newest first."""
        unsaved = dict(self._unsaved)
        return [
            note.model_dump(exclude={"scenario"})
            | {"saved": note.number not in unsaved, "fault": unsaved.get(note.number)}
            for note in reversed(self._listed())
        ]

    def _listed(self) -> list[Note]:
        return [note for _, note in sorted(self.notes.items())]

    def _numbers(self) -> list[int]:
        names = (path.name for path in (self._confines.folder / PLANS).glob("*"))
        return [int(name) for name in names if name.isascii() and name.isdecimal()]

    def _write_plans(self) -> None:
        for number in list(self._unsaved):
            try:
                self._plans[number].save(self.file(number))
                self._write_note(self.notes[number])
            except Exception as error:
                self._unsaved[number] = explained(error, self._confines.folder)
            else:
                with self._lock:
                    del self._unsaved[number]
            self._on_change()

    def _update_note(self, note: Note) -> None:
        """The note of a plan that is not on the disk yet is written with that plan."""
        if note.number not in self._unsaved:
            self._write_note(note)

    def _write_note(self, note: Note) -> None:
        with replacing(self.file(note.number, NOTE)) as draft:
            draft.write_text(note.model_dump_json(indent=1), "utf-8")


def _headline(plan: Plan) -> str:
    demand = sum(site.demand for site in plan.sites)
    arrives = sum(min(site.expected, site.demand) for site in plan.sites) / demand if demand else 1.0
    return f"{count(len(by_vehicle(plan.routes)), 'truck')}; {percent(arrives)} of the demand arrives on average"
