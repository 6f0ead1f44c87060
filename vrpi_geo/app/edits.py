"""The edits that the page can ask for. Each is one step of undo."""

from functools import partial
from importlib import resources
from typing import Annotated, Any, Literal

from pydantic import BaseModel, ConfigDict, Field, NonNegativeInt, TypeAdapter

from vrpi_geo.app import intake, marks, previews, setting_edits, site_edits
from vrpi_geo.app.document import Document
from vrpi_geo.app.project import SCENARIO
from vrpi_geo.app.session import Session
from vrpi_geo.errors import InputError
from vrpi_geo.files import replacing

Point = tuple[Annotated[float, Field(ge=-540, le=540)], Annotated[float, Field(ge=-90, le=90)]]
"""Longitude and latitude."""
Table = Literal["sites", "fleet", "goods", "risk"]


class Edit(BaseModel):
    model_config = ConfigDict(allow_inf_nan=False)

    revision: str
    """The version of the scenario that the page was showing."""

    def save(self, session: Session) -> str:
        """Make the edit, and say what was done."""
        return session.project.edit(self.revision, partial(self.change, session))

    def change(self, session: Session, document: Document) -> str:
        raise NotImplementedError


class SetKeys(Edit):
    do: Literal["set"]
    values: dict[str, Any]

    def change(self, session: Session, document: Document) -> str:
        return setting_edits.set_keys(session.project, document, self.values)


class SetCells(Edit):
    do: Literal["cells"]
    table: Table
    rows: dict[NonNegativeInt, dict[str, str]] = Field(min_length=1)

    def change(self, session: Session, document: Document) -> str:
        if self.table == "sites":
            return site_edits.set_cells(session.project, document, self.rows)
        return setting_edits.set_rows(session.project, document, self.table, self.rows)


class RemoveRow(Edit):
    do: Literal["remove"]
    table: Table | marks.Kind
    row: NonNegativeInt

    def change(self, session: Session, document: Document) -> str:
        if self.table == "sites":
            return site_edits.remove_site(session.project, document, self.row)
        if self.table == "roads" or self.table == "areas":
            return marks.remove(session.project, document, self.table, self.row)
        return setting_edits.remove_row(session.project, document, self.table, self.row)


class Mark(Edit):
    chance: str
    """In percent. 100 closes."""
    name: str = ""


class MarkRoad(Mark):
    do: Literal["mark-road"]
    point: Point
    within: float = Field(30, gt=0, le=100_000)

    def change(self, session: Session, document: Document) -> str:
        if not (road := session.road_at(*self.point, self.within)):
            raise InputError("There is no road there. Zoom in, and click on the road itself.")
        return marks.mark_road(session.project, document, road, self.chance, self.name)


class AddArea(Mark):
    do: Literal["add-area"]
    points: list[Point]

    def change(self, session: Session, document: Document) -> str:
        return marks.add_area(session.project, document, self.points, self.chance, self.name)


class ChangeMark(Mark):
    do: Literal["change-mark"]
    table: marks.Kind
    row: NonNegativeInt
    points: list[Point] | None = None

    def change(self, session: Session, document: Document) -> str:
        return marks.change(session.project, document, self.table, self.row, self.chance, self.name, self.points)


class FileForm(BaseModel):
    """What a file is to be used for, and how it is read. ``row`` is a hazard layer that is being changed."""

    use: intake.Use
    file: str
    values: dict[str, Any] = {}
    row: NonNegativeInt | None = None


class UseFile(Edit, FileForm):
    do: Literal["use"]

    def change(self, session: Session, document: Document) -> str:
        previews.preview(session.project, self.use, self.file, self.values, self.row)
        return intake.bring_in(document, self.use, self.file, self.values, self.row)


class Travel(Edit):
    do: Literal["undo", "redo"]

    def save(self, session: Session) -> str:
        return session.project.go(self.revision, back=self.do == "undo")


class Restore(Edit):
    """Back to the scenario that an earlier plan was made from."""

    do: Literal["restore"]
    plan: int

    def save(self, session: Session) -> str:
        text = session.shelf.notes[self.plan].scenario
        return session.project.replace(self.revision, f"Went back to the inputs of plan {self.plan}", text)


class Adopt(Edit):
    """Another scenario file in the folder takes this one's place."""

    do: Literal["adopt"]
    file: str

    def save(self, session: Session) -> str:
        label = f"Opened {self.file.rpartition('/')[2]}"
        return session.project.replace(self.revision, label, intake.adopted(session.project, self.file))


class StartDemo(Edit):
    do: Literal["demo"]

    def save(self, session: Session) -> str:
        project, files = session.project, resources.files("vrpi_geo").joinpath("demo")
        contents = {file.name: file.read_bytes() for file in files.iterdir() if file.is_file()}
        text = contents.pop(SCENARIO).decode()
        for name, content in contents.items():
            if (path := project.confines.inside(name)).exists() and path.read_bytes() != content:
                raise InputError(f"This folder has a {name} of its own. Start the app on an empty folder for the demo.")
        for name, content in contents.items():
            if not (path := project.confines.inside(name)).exists():
                with replacing(path) as draft:
                    draft.write_bytes(content)
        return project.replace(self.revision, "Opened the demo", text)


_Any = SetKeys | SetCells | RemoveRow | MarkRoad | AddArea | ChangeMark | UseFile | Travel | Restore | Adopt | StartDemo
ANY_EDIT: TypeAdapter[Edit] = TypeAdapter(Annotated[_Any, Field(discriminator="do")])
