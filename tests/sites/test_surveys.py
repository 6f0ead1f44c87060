"""Lists of sites as surveys publish them."""

import numpy as np
import pytest

from tests.reading.files import write
from vrpi_geo.errors import InputError
from vrpi_geo.inspection import inspect_file
from vrpi_geo.settings.shorthand import spelled_out
from vrpi_geo.settings.validation import validated
from vrpi_geo.sites.load import load_places


@pytest.fixture
def load(tmp_path):
    def run(text, **options):
        return load_places(validated({"sites": write(tmp_path, "s.csv", text), "depot": "46,11"} | options))

    return run


@pytest.mark.parametrize("tag", ["#affected +idps +ind", "#Affected+ind+idps", "#affected +ind"])
def test_an_hxl_tag_in_any_spelling(load, tag):
    text = "Lat,Long,Affected,IDPs\n#geo +lat,#geo +lon,#affected +hh,#affected +idps +ind\n46,11.1,60,300\n"
    assert load(text, demand_column=tag).demand.sum() == 300


def test_the_groups_of_a_form_are_no_part_of_a_name(load):
    places = load("camp/name,camp/gps,needs/priority,needs/demand,id,_id\nA,46.1 11.1 0 5,3,20,x,901\n")
    assert (places.ids[1], places.names[1], places.priority[1], places.demand.sum()) == ("x", "A", 3, 20)


def test_a_guessed_column_of_ids_that_repeats_is_set_aside(load):
    text = "Site ID,name,lat,lon\n3,Store,46,11\n1,East,46,11.1\n1,West,46,11.2\n"
    places = load(text, demand=1, depot="3")
    assert (places.ids, places.names) == (("1", "2", "3"), ("Store", "East", "West"))
    assert "'Site ID' is not used" in places.notes[0]
    with pytest.raises(InputError, match="duplicate"):
        load(text, demand=1, id_column="Site ID")
    assert load(text.replace("Site ID", "id"), demand=1, id_column="").ids == ("depot", "1", "2", "3")


def test_sites_without_a_position_are_kept_apart_with_their_demand(load):
    text = "id,lat,lon,demand\nA,46,11.1,300\nB,,,120\nC,0,0,40\nD,unknown,unknown,5\nE,,,0\nF,46,11.2,1\n"
    places = load(text, demand_factor=2)
    assert (places.ids, places.unplaced.ids) == (("depot", "A", "F"), ("B", "C", "D"))
    np.testing.assert_array_equal(places.unplaced.demand.ravel(), [240, 80, 10])
    assert "330 is not served" in places.notes[0] and "'E' (row 6)" in places.notes[1]
    with pytest.raises(InputError, match="row 3: 'B' has no coordinates"):
        load(text, depot="B")


def test_inspect_proposes_a_full_column_of_totals_as_demand(tmp_path):
    text = (
        "name,lat,lon,Households cut off,Host population of the district,Households,Total number of individuals\n"
        "A,46,11.1,N/a,9000,60,300\nB,46,11.2,15,9000,40,200\nC,46,11.3,N/a,9000,20,100\n"
    )
    (finding,) = inspect_file(write(tmp_path, "s.csv", text)).findings
    assert 'demand_column = "Total number of individuals"' in finding.settings


def test_settings_ignore_case_and_padding():
    layer = {"file": " a.tif ", "preset": "Flood Depth", "overlap": "MAX ", "per_km": " True", "exempt": [" bridge"]}
    typed = {"cost": " Distance", "capacity": " 5 ", "name": " Day 1 ", "roads_columns": {"Name": " x"}, "risk": layer}
    layer = {"file": "a.tif", "preset": "flood_depth", "overlap": "max", "per_km": True, "exempt": ["bridge"]}
    clean = {"cost": "distance", "capacity": 5, "name": "Day 1", "roads_columns": {"name": "x"}, "risk": [layer]}
    assert validated(spelled_out(typed)) == validated(clean)


def test_a_site_with_total_in_its_name_and_no_position_is_no_summary(load):
    assert load("id,lat,lon,demand\nTotal Garage,,,1\nB,46,11,1").unplaced.ids == ("Total Garage",)


def test_a_code_that_repeats_is_named_unless_it_is_that_of_a_district(load):
    def notes(codes):
        return load("pcode,lat,lon\n" + "".join(f"{code},46,11.1\n" for code in codes), demand=1).notes

    assert "'pcode' is not used" in notes("ABCC")[0]
    assert not notes("AAAA")


@pytest.mark.parametrize("shape", ["POINT (11.3 46.1)", "POLYGON ((11.2 46, 11.4 46, 11.4 46.2, 11.2 46.2, 11.2 46))"])
def test_a_row_with_no_coordinates_is_placed_by_its_shape(load, shape):
    places = load(f'name,lat,lon,WKT\nA,46,11.1,"{shape}"\nB,,,"{shape}"\n', demand=1)
    assert places.lonlat[1:] == pytest.approx(np.array([(11.1, 46), (11.3, 46.1)]))
