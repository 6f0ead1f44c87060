"""What edits do to the folder, and to the plan. A truck drives 1 km in a minute."""

import io
import tomllib
import zipfile

import pytest

import vrpi_geo
from tests.app.world import lonlat
from vrpi_geo.app.document import Document

SQUARE = [lonlat(2.8, -0.2), lonlat(3.2, -0.2), lonlat(3.2, 0.2), lonlat(2.8, 0.2)]


def newest(app, world):
    return vrpi_geo.load_plan(world / "plans" / f"{app.settled()['plans'][0]['number']:03}")


def km(plan):
    return round(sum(trip.km for trip in plan.routes))


def test_closing_a_road_repairs_the_plan_and_the_command_line_plans_the_same(app, world):
    app.plan()
    assert km(newest(app, world)) == 8 + 4
    app.edit("mark-road", point=lonlat(3), chance="100")
    repaired = newest(app, world)
    assert km(repaired) == km(vrpi_geo.plan(world)) == 20 + 4
    (call,) = app.get("plans/2")["drivers"]
    assert call.endswith("keeps its stops but takes other roads.")
    app.edit("undo")
    assert km(newest(app, world)) == 8 + 4
    app.edit("redo")
    assert km(newest(app, world)) == 20 + 4


def test_an_area_is_drawn_reshaped_switched_off_and_deleted(app, world):
    def reach():
        return vrpi_geo.plan(world).sites[0].chance

    app.edit("add-area", points=SQUARE, chance="12,5 %", name="Slide")
    assert reach() == pytest.approx(0.9 * 0.875)
    app.edit("cells", table="risk", rows={0: {"enabled": "false"}})
    assert reach() == pytest.approx(0.875)
    app.edit("change-mark", table="areas", row=0, chance="12.5", points=[[x, y + 0.01] for x, y in SQUARE])
    assert reach() == 1
    assert len(app.edit("remove", table="areas", row=0)["layers"]) == 1
    crossed = app.try_edit("add-area", points=[SQUARE[at] for at in (0, 2, 1, 3)], chance="5")
    assert "must not cross" in crossed.value["message"]


def test_the_users_files_and_comments_stay(serve, world):
    scenario = world / "scenario.toml"
    text = scenario.read_text("utf-8").replace("vehicles = 2", "vehicles = 2  # one is borrowed")
    scenario.write_text(f"# Monday\n{text}# from the police\n", "utf-8")
    brought = {path: path.read_bytes() for path in world.iterdir() if path != scenario}
    app = serve(world)
    app.edit("cells", table="sites", rows={1: {"demand": "4"}, 3: {"name": "=New", "lat": "0", "lon": "10.01"}})
    app.edit("cells", table="fleet", rows={0: {"name": "Lorry"}, 1: {"name": "Pickup", "capacity": "3"}})
    app.edit("remove", table="risk", row=0)
    assert {path: path.read_bytes() for path in brought} == brought
    assert all(words in scenario.read_text("utf-8") for words in ("# Monday", "# one is borrowed", "# from the police"))
    stages = vrpi_geo.Scenario(world)
    assert (stages.places.demand.tolist(), stages.places.names[-1]) == ([0, 4, 10, 0], "=New")
    assert [(kind.name, kind.vehicles, kind.capacity) for kind in stages.settings.fleet] == [
        ("Lorry", 2, 10),
        ("Pickup", None, 3),
    ]


@pytest.mark.parametrize(
    ("edit", "field", "words"),
    [
        ({"do": "cells", "table": "sites", "rows": {1: {"demand": "1,500"}}}, "demand", "may mean 1500 or 1.5"),
        ({"do": "cells", "table": "sites", "rows": {1: {"demand": "-3"}}}, "demand", "-3"),
        ({"do": "cells", "table": "sites", "rows": {1: {"lat": "95"}}}, "lat", "from -90 to 90"),
        ({"do": "cells", "table": "sites", "rows": {1: {"opens": "soon"}}}, "opens", "soon"),
        ({"do": "cells", "table": "fleet", "rows": {0: {"capacity": "3 t"}}}, "capacity", "no unit"),
        ({"do": "set", "values": {"max_risk": "150"}}, "max_risk", "from 0 to 100"),
        ({"do": "set", "values": {"shift": "morning"}}, "shift", "07:00"),
    ],
    ids=str,
)
def test_bad_input_names_its_field_and_changes_nothing(app, edit, field, words):
    before = app.get("state")
    answer = app.try_edit(**edit)
    assert (answer.status, answer.value["field"]) == (422, field)
    assert words in answer.value["message"]
    assert app.get("state") == before


def test_goods_get_columns_of_their_own(app, world):
    app.edit("cells", table="goods", rows={0: {"name": "rice"}})
    app.edit("cells", table="goods", rows={1: {"name": "tents", "weight": "5"}})
    app.edit("cells", table="sites", rows={2: {"good:rice": "0", "good:tents": "2"}})
    assert vrpi_geo.Scenario(world).places.demands.tolist() == [[0, 0], [10, 0], [0, 2]]


def test_a_new_scenario_starts_safe(serve, tmp_path):
    serve(tmp_path / "new").edit("set", values={"service_time": "25"})
    saved = tomllib.loads((tmp_path / "new/scenario.toml").read_text("utf-8"))
    assert saved == {"max_risk": 0.25, "cover_losses": False, "service_time": 25, "stop_cost": 25}


def test_earlier_plans_outlast_the_server_and_their_inputs_come_back(serve, world):
    app = serve(world)
    app.plan()
    app.edit("cells", table="sites", rows={1: {"demand": "4"}})
    app.settled()
    app.edit("cells", table="sites", rows={1: {"demand": "6"}})
    app.settled()
    later = serve(world)
    assert [plan["number"] for plan in later.get("status")["plans"]] == [3, 2, 1]
    assert later.edit("restore", plan=2)["sites"]["rows"][1]["demand"] == "4"


def test_the_zip_can_be_planned_elsewhere(serve, world, tmp_path):
    scenario = world / "scenario.toml"
    (world / "roads.osm").rename(tmp_path / "roads.osm")
    scenario.write_text(scenario.read_text("utf-8").replace("roads.osm", "../roads.osm"), "utf-8")
    app = serve(world)
    app.plan()
    zipfile.ZipFile(io.BytesIO(app.get("folder.zip"))).extractall(tmp_path / "far" / "away")
    assert km(vrpi_geo.plan(tmp_path / "far" / "away")) == km(vrpi_geo.load_plan(tmp_path / "far/away/plans/001")) == 12


def test_the_closed_road_is_the_one_to_repair(app):
    app.edit("mark-road", point=lonlat(-1), chance="100")
    app.post(f"plans/{app.plan()['number']}/rank")
    best = app.settled()["ranking"]["lists"]["repair"][0]
    assert (best["name"], best["sites"]) == ("Road 3", ["B"])


def test_stop_keeps_the_best_plan_so_far(serve, tmp_path):
    app = serve(vrpi_geo.generate_scenario(tmp_path, sites=40, edges=400, hazards=1))
    app.edit("set", values={"time_limit": "600", "workers": "1", "method": "grasp"})
    app.post("plan")
    while not (status := app.get("status"))["draft"]:
        assert status["job"], status
        app.get(f"status?after={status['version']}")
    app.post("stop")
    assert {site.status for site in newest(app, tmp_path).sites} == {"met"}


def test_a_key_that_is_added_stays_above_the_tables():
    document = Document('capacity = 1\r\n\r\n# The river\r\n[[risk]]\r\nfile = "a#b.tif"  # depth\r\n')
    document.set({"supply": 5})
    assert (
        document.text() == 'capacity = 1\r\nsupply = 5\r\n\r\n# The river\r\n[[risk]]\r\nfile = "a#b.tif"  # depth\r\n'
    )


def test_changes_count_from_the_plan_that_all_drivers_have(app):
    def since_after(demand):
        app.edit("cells", table="sites", rows={1: {"demand": demand}})
        return app.settled()["plans"][0]["since"]

    app.plan()
    assert since_after("9") == 1
    app.post("plans/2/hand-out", truck="Truck 1")
    assert since_after("8") == 1
    for truck in "Truck 1", "Truck 2":
        app.post("plans/3/hand-out", truck=truck)
    assert since_after("7") == 3
    assert "(plan 4)" in app.get("plans/4/sheets")
