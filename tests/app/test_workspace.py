"""After any edit, a workspace gives what a new scenario gives, and redoes only what the edit touches."""

import json
import logging

import numpy as np
import pytest

from tests.app.world import lonlat, two_ways
from vrpi_geo import InputError, Scenario, generate_scenario
from vrpi_geo.planning.scenario import prepare
from vrpi_geo.planning.workspace import Workspace
from vrpi_geo.reduction.tracing import trace
from vrpi_geo.roads import crop
from vrpi_geo.roads.synthetic import write_town

MARKS = '\n[[risk]]\nfile = "marks.geojson"\nlines = "exact"\n'
FLEET = (
    '\n[[fleet]]\nname = "big"\ncapacity = 900\n[[fleet]]\nname = "slow"\ncapacity = 300\nspeeds = { primary = 9 }\n'
)


class Editor:
    """Changes a scenario's files, as the app or a text editor would."""

    def __init__(self, scenario):
        self.folder, self.workspace, self.marks = scenario.parent, Workspace(scenario), []
        self.save_marks()
        self.append(MARKS)

    def rewrite(self, name, change):
        before = (self.folder / name).read_text("utf-8")
        assert change(before) != before
        (self.folder / name).write_text(change(before), encoding="utf-8")

    def append(self, text):
        self.rewrite("scenario.toml", lambda before: before + text)

    def replace(self, old, new, name="scenario.toml"):
        self.rewrite(name, lambda before: before.replace(old, new, 1))

    def set(self, line):
        self.rewrite("scenario.toml", lambda before: f"{line}\n{before}")

    def save_marks(self):
        collection = {"type": "FeatureCollection", "features": self.marks}
        (self.folder / "marks.geojson").write_text(json.dumps(collection), encoding="utf-8")

    def mark(self, probability, site):
        """Mark the road in the middle of the way from the depot to a site."""
        reduction = self.workspace.prepared().profiles.reductions[0]
        network = reduction.terrain.risk.network
        (arcs,) = trace(reduction, [(0, site, reduction.legs.tag[reduction.legs.start[site]])])
        middle = network.lines[arcs[len(arcs) // 2] // 2].interpolate(0.5, normalized=True)
        road = self.workspace.road_at(*network.frame.to_lonlat(np.array(middle.coords))[0])
        self.marks.append(road.feature(probability))
        self.save_marks()

    def unmark(self):
        self.marks.pop(0)
        self.save_marks()

    def sites(self, change):
        def changed(text):
            rows = [line.split(",") for line in text.splitlines()]
            change(rows)
            return "".join(",".join(row) + "\n" for row in rows)

        self.rewrite("sites.csv", changed)

    def cell(self, row, column, change):
        self.sites(lambda rows: rows[row].__setitem__(column, str(change(rows[row][column]))))

    def hazards(self, change):
        def changed(text):
            change((collection := json.loads(text))["features"])
            return json.dumps(collection)

        self.rewrite("hazards.geojson", changed)


def move_east(features):
    for point in features[1]["geometry"]["coordinates"][0]:
        point[0] += 0.002


EDITS = {
    "close a road": lambda editor: editor.mark(1, 3),
    "close another": lambda editor: editor.mark(1, 5),
    "give a road a probability": lambda editor: editor.mark(0.3, 2),
    "open the first again": Editor.unmark,
    "change a demand": lambda editor: editor.cell(2, 5, lambda _: 17),
    "rename a site": lambda editor: editor.cell(2, 1, lambda _: "School"),
    "move a site": lambda editor: editor.cell(3, 3, lambda lat: float(lat) + 0.001),
    "add a site": lambda editor: editor.sites(lambda rows: rows.append(["N", "New", *rows[4][2:]])),
    "remove a site": lambda editor: editor.sites(lambda rows: rows.pop(2)),
    "make a depot": lambda editor: editor.sites(lambda rows: rows.insert(2, ["E", "E", "depot", *rows[5][3:5], "0"])),
    "reshape a hazard": lambda editor: editor.hazards(move_east),
    "change a probability": lambda editor: editor.hazards(lambda own: own[0]["properties"].update(probability=0.9)),
    "delete a hazard": lambda editor: editor.hazards(lambda own: own.pop()),
    "switch a layer off": lambda editor: editor.replace('"hazards.geojson"', '"hazards.geojson"\nenabled = false'),
    "switch it on": lambda editor: editor.replace("enabled = false", "enabled = true"),
    "change a layer's key": lambda editor: editor.replace("enabled = true", 'exempt = ["bridge"]'),
    "price the risk": lambda editor: editor.set("loss_cost = 5"),
    "limit the risk": lambda editor: editor.set("max_risk = 0.25"),
    "limit the time": lambda editor: editor.set("max_duration = 300"),
    "count km": lambda editor: editor.set('cost = "distance"'),
    "change a speed": lambda editor: editor.set("speeds = { residential = 7 }"),
    "add kinds of truck": lambda editor: (editor.replace("capacity = 1000", ""), editor.append(FLEET)),
    "close a road to both": lambda editor: editor.mark(1, 4),
    "keep a layer for one": lambda editor: editor.replace('lines = "exact"', 'lines = "exact"\ntrucks = ["big"]'),
    "replace the roads": lambda editor: write_town(editor.folder / "roads.osm.pbf", 420, 0),
}


def outcome(prepared):
    problem, profiles = prepared.problem, prepared.profiles
    legs, arcs = problem.whole.legs, []
    for reduction in profiles.reductions:
        own = reduction.legs
        origin, destination = np.divmod(np.repeat(np.arange(own.size**2), np.diff(own.start)), own.size)
        arcs += trace(reduction, list(zip(origin.tolist(), destination.tolist(), own.tag.tolist(), strict=True)))
    return {
        "legs": [column.tolist() for column in (legs.start, legs.cost, legs.survival, legs.travel, legs.duration)],
        "roads driven": [path.tolist() for path in arcs],
        "demands": [reduction.terrain.places.demands.tolist() for reduction in profiles.reductions],
        "words": (problem.places, problem.notes, problem.set_aside, problem.risk.zones, problem.backdrop()),
        "inputs": prepared.provenance,
    }


@pytest.mark.parametrize("cropped", [False, True])
def test_every_edit_gives_what_a_fresh_reduction_gives(tmp_path, monkeypatch, cropped):
    if cropped:
        monkeypatch.setattr(crop, "LARGE", 0)
    scenario = generate_scenario(tmp_path, sites=6, edges=400, hazards=4)
    editor = Editor(scenario)
    before = outcome(editor.workspace.prepared())
    for name in ("close a road", "move a site", "reshape a hazard", "replace the roads") if cropped else EDITS:
        EDITS[name](editor)
        after = outcome(editor.workspace.prepared())
        assert after == outcome(prepare(Scenario(scenario))), name
        assert after != before, name
        before = after


def test_only_the_stages_that_an_edit_touches_run_again(tmp_path, caplog):
    editor = Editor(generate_scenario(tmp_path, sites=6, edges=400, hazards=4))
    editor.workspace.prepared()

    def stages(edit):
        EDITS[edit](editor)
        with caplog.at_level(logging.DEBUG, "vrpi_geo"):
            caplog.clear()
            editor.workspace.prepared()
        return {word for word in ("Reading roads", "Laying hazards", "Laying marks", "Finding") if word in caplog.text}

    assert stages("change a demand") == set()
    assert stages("close a road") == {"Laying marks", "Finding"}
    assert stages("reshape a hazard") == {"Laying hazards", "Finding"}
    assert stages("switch a layer off") == {"Finding"}
    assert stages("switch it on") == set()


def test_a_closed_road_is_driven_round_and_a_layer_that_is_off_is_named(tmp_path):
    editor = Editor(two_ways(tmp_path, probability=0.01, capacity=20, iterations=50))
    first = editor.workspace.plan()
    assert first.routes[0].stops[0].arrival == pytest.approx(4, abs=0.01)
    editor.marks.append(editor.workspace.road_at(*lonlat(1, 0)).feature(1))
    editor.save_marks()
    editor.replace('"zones.geojson"', '"zones.geojson"\nenabled = false')
    repaired = editor.workspace.plan(first)
    assert repaired.routes[0].stops[0].arrival == pytest.approx(10, abs=0.01)
    assert any('switched off: "zones"' in warning for warning in repaired.warnings)


def test_a_bad_edit_is_refused_and_can_be_taken_back(tmp_path):
    editor = Editor(two_ways(tmp_path, capacity=20))
    before = outcome(editor.workspace.prepared())
    editor.replace("0.3", "30", "zones.geojson")
    with pytest.raises(InputError, match="30"):
        editor.workspace.prepared()
    editor.replace(": 30", ": 0.3", "zones.geojson")
    assert outcome(editor.workspace.prepared()) == before
