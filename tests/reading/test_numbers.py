import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from vrpi_geo.errors import InputError
from vrpi_geo.reading.angles import parse_angle, parse_pair
from vrpi_geo.reading.numbers import parse_numbers


def where(index):
    return f"row {index + 2}"


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (["1,500", "2.5"], [1500, 2.5]),
        (["1,500", "2,5"], [1.5, 2.5]),
        (["1.500", "1.234.567"], [1500, 1234567]),
        (["1.234,5", "1 500", "1\u202f500", "1'500"], [1234.5, 1500, 1500, 1500]),
        (["12,34,567", "0,125", "1234,567"], [1234567, 0.125, 1234.567]),
        (["−3", "+4", "1e3", "١٢٫٥", "30 %"], [-3, 4, 1000, 12.5, 0.3]),
        ([None, "", " n/a ", float("nan"), 7, np.float32(0.5)], [np.nan] * 4 + [7, 0.5]),
    ],
)
def test_spellings(cells, expected):
    np.testing.assert_array_equal(parse_numbers(cells, where), expected)


@pytest.mark.parametrize("cell", ["1,500", "1.500"])
def test_an_ambiguous_number_needs_a_decimal_mark(cell):
    with pytest.raises(InputError, match=r"row 3: .* may be 1500 or 1\.5"):
        parse_numbers(["20", cell], where)
    assert sorted(parse_numbers([cell], where, mark)[0] for mark in ".,") == [1.5, 1500]


@pytest.mark.parametrize("cell", ["NaN", "inf", float("inf"), "12 kg", "1_000", "1,2,3", "10 20", "1e999", True, [1]])
def test_no_number(cell):
    with pytest.raises(InputError, match=r"row 2: .* is not a number"):
        parse_numbers([cell], where)


@given(st.integers(-(10**11), 10**11), st.sampled_from([",.", ".,", " ,", "'."]))
def test_any_grouping_reads_back(cents, marks):
    text = f"{cents / 100:,.2f}".translate(str.maketrans(",.", marks))
    assert parse_numbers([text], where)[0] == cents / 100


@pytest.mark.parametrize(
    ("cell", "degrees"),
    [
        ("-27,51", -27.51),
        ("27.51° S", -27.51),
        ("W27.51", -27.51),
        ("27°30'36\"N", 27.51),
        ("27º 30′ 36″ S", -27.51),
        ("27o30' 36\"", 27.51),
        ("27°30’36’’ E", 27.51),
        ("27 30 36 south", -27.51),
        ("27:30:36", 27.51),
        ("27d30m36s", 27.51),
        ("27°30.6'W", -27.51),
        ("-0°30'36\"", -0.51),
        (27.51, 27.51),
    ],
)
def test_angles(cell, degrees):
    assert parse_angle(cell).degrees == pytest.approx(degrees)


@pytest.mark.parametrize("cell", ["27°75'", "-27.5 N", "N 27 S", "27.5 85.3", "27.5 O", "north", "nan", "27.123.456"])
def test_no_angle(cell):
    assert parse_angle(cell) is None


@pytest.mark.parametrize(
    "cell",
    [
        "-27.5,85.25",
        "(-27.5, 85.25)",
        "-27.5 85.25 1300 5",
        "-27,5; 85,25",
        "-27,5 85,25",
        "-27,5, 85,25",
        "27.5S 85.25E",
        "S 27.5 E 85.25",
        "27°30'00\"S 85°15'00\"E",
        "-27° 30' 85° 15'",
    ],
)
def test_pairs(cell):
    assert [angle.degrees for angle in parse_pair(cell)] == [-27.5, 85.25]
