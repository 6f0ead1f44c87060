import io
import shutil
import subprocess
from datetime import time

import numpy as np
import openpyxl
import pytest
from pytest import approx

from tests.report.village import AWKWARD, village_plan, working_day
from vrpi_geo.record.plan import PlanRecord
from vrpi_geo.report.papers.days import Dispatch
from vrpi_geo.report.papers.language import Language
from vrpi_geo.report.papers.loads import goods_of, issued, weight_unit
from vrpi_geo.report.papers.workbook import workbook_bytes


def book_of(plan, language="en"):
    return openpyxl.load_workbook(io.BytesIO(workbook_bytes(Dispatch(plan, Language(language)))))


def rows_of(sheet, *headings):
    first, *rows = sheet.values
    return [tuple(row[first.index(heading)] for heading in headings) for row in rows]


def plan_with(trips, demands, **keys):
    """``trips`` are the keys of each route, whose stops are pairs of a site and a load or the loads of goods."""

    def stop(site, load):
        return {"site": site, "reach": 1, **({"load": 0, "loads": load} if isinstance(load, dict) else {"load": load})}

    routes = [
        {"vehicle": str(number), "depot": "D", "travel_cost": 0, **trip, "stops": [stop(*one) for one in trip["stops"]]}
        for number, trip in enumerate(trips, 1)
    ]
    sites = [{"id": site, "demand": demand, "expected": 0, "status": "met"} for site, demand in demands.items()]
    totals = {"value": 0, "bound": None, "travel_cost": 0, "expected_delivered": 0}
    return PlanRecord(objective="cost", status="feasible", routes=routes, sites=sites, **totals, **keys)


def rounded(plan):
    return [[load[0] for load in trip] for trip in issued(plan, goods_of(plan))]


def test_each_trip_is_loaded_with_its_last_stop_first():
    rows = rows_of(
        book_of(working_day())["Loading"], "Truck", "Trip", "Loading order", "Site", "tents (units)", "Weight (kg)"
    )
    assert rows == [
        ("big", 1, 1, "Camp", 2, 40),
        ("big", 1, 2, "School", 0, 10),
        ("big", 2, 1, "Clinic", 1, 18),
        ("small", 1, 1, "Camp", 2, 40),
    ]


def test_the_depots_the_timetable_and_the_sites_are_those_of_the_plan():
    book = book_of(working_day())
    assert rows_of(book["Depots"], "Depot", "Goods", "To issue") == [("Depot", "water", 58), ("Depot", "tents", 5)]
    assert rows_of(book["Timetable"], "Place", "Arrival", "Start unloading", "Departure")[4:7] == [
        ("Depot", None, None, time(8, 30)),
        ("Clinic", time(8, 38), time(9, 0), time(9, 10)),
        ("Depot", time(9, 18), None, None),
    ]
    sites = rows_of(book["Sites"], "Site", "Status", "Chance of getting its whole demand", "Not sent: water (l)", "Why")
    assert sites[0] == ("Farm", "Set aside", 0, 12, "cut off by a slide")
    # The truck passes the ford twice before it gets to the clinic, and one draw holds for both.
    assert sites[3] == ("Clinic", "Sent its demand", 0.8, 0, None)


def test_an_arabic_workbook_runs_from_right_to_left_and_translates_the_cause():
    sheet = book_of(village_plan(), "ar").worksheets[-1]
    assert sheet.sheet_view.rightToLeft
    assert rows_of(sheet, "السبب", "التفاصيل بالإنجليزية")[0] == (
        "لا يوجد طريق مفتوح للذهاب والعودة.",
        "cut off by a slide",
    )


@pytest.mark.parametrize("name", [*AWKWARD[2:], "{=1+1}", "@SUM(A1)", "https://example.invalid", "007", "<r><t>&</r>"])
def test_awkward_names_stay_text(name):
    book = book_of(working_day(name=name))
    cells = [cell for sheet in book for row in sheet.rows for cell in row]
    assert not any(cell.data_type == "f" or cell.hyperlink for cell in cells)
    assert {site.strip() for (site,) in rows_of(book["Loading"], "Site")} == {name}


@pytest.mark.skipif(not shutil.which("soffice"), reason="LibreOffice is not installed")
def test_libreoffice_opens_it_with_the_totals_of_the_plan(tmp_path):
    (tmp_path / "dispatch.xlsx").write_bytes(workbook_bytes(Dispatch(working_day(name="=1+1"))))
    profile, every_sheet = (
        f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}",
        "44,34,76,1,,0,false,true,false,false,false,-1",
    )
    command = ["soffice", profile, "--headless", "--convert-to", f"csv:Text - txt - csv (StarCalc):{every_sheet}"]
    subprocess.run([*command, "dispatch.xlsx"], cwd=tmp_path, check=True, capture_output=True)
    lines = (tmp_path / "dispatch-Depots.csv").read_text("utf-8").splitlines()
    assert lines[1:] == ["=1+1,=1+1,=1+1,58,58,", "=1+1,tents,units,5,5,"]


def test_a_full_truck_is_not_rounded_over_its_capacity():
    trip = {"capacity": 100, "stops": [("A", 33.7), ("B", 33.6), ("C", 32.7)]}
    assert rounded(plan_with([trip], dict.fromkeys("ABC", 30))) == [[34, 33, 33]]


def test_a_demand_that_is_split_stays_whole():
    trips = [{"capacity": 100, "stops": [("A", load)]} for load in (10.4, 10.3, 10.3)]
    assert rounded(plan_with(trips, {"A": 31})) == [[11], [10], [10]]


def test_small_figures_keep_their_decimals_and_a_crumb_is_not_lost():
    trip = {"capacity": 10, "stops": [("A", 1.2345), ("B", 2.5), ("C", 0.001)]}
    assert rounded(plan_with([trip], {"A": 1.2, "B": 2.5, "C": 1})) == [[1.23, 2.5, 0.01]]


def test_the_one_supply_of_a_plan_is_not_exceeded():
    trips = [{"capacity": 100, "stops": [(site, 20.5)]} for site in "AB"]
    assert rounded(plan_with(trips, dict.fromkeys("AB", 30), settings={"supply": 41})) == [[21], [20]]


@pytest.mark.parametrize("seed", range(20))
def test_no_limit_is_broken_by_rounding_when_every_limit_is_tight(seed):
    random = np.random.default_rng(seed)
    loads = random.uniform(0, 1, (4, 3, 2)) * 10.0 ** random.integers(0, 4, 2)
    weight, volume = random.uniform(0.5, 50, (2, 2))
    trips = [
        {"capacity": (own @ weight).sum(), "volume": (own @ volume).sum()}
        | {"stops": [(site, dict(zip("xy", load, strict=True))) for site, load in zip("ABC", own, strict=True)]}
        for own in loads
    ]
    goods = [{"name": name, "weight": weight[at], "volume": volume[at]} for at, name in enumerate("xy")]
    goods[0]["supply"] = loads[..., 0].sum()
    plan = plan_with(
        trips, dict.fromkeys("ABC", 1), goods=goods, depots=[{"id": "D", "supplies": {"y": loads[..., 1].sum()}}]
    )
    result, steps = np.array(issued(plan, goods_of(plan))), [10.0**-good.decimals for good in goods_of(plan)]
    assert (np.abs(result - loads) < steps).all() and result / steps == approx((result / steps).round())
    assert (result.sum(axis=(0, 1)) <= loads.sum(axis=(0, 1)) + 1e-9).all()
    assert all(((result - loads) @ size).sum(axis=1).max() <= 1e-6 for size in (weight, volume))


@pytest.mark.parametrize(
    ("settings", "unit"),
    [
        ({"demand_column": "Total kg"}, "kg"),
        ({"demand_column": "Water (l)"}, "l"),
        ({"demand_column": "Total"}, ""),
        ({"demand_column": "kits", "demand_factor": 20}, ""),
    ],
)
def test_a_missing_unit_is_taken_from_the_heading_of_the_demands(settings, unit):
    assert weight_unit(village_plan(settings=settings)) == unit
