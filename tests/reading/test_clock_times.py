"""Times of day as people and spreadsheets write them."""

import datetime as dt

import pytest

from vrpi_geo.clock_times import clock_text, parse_clock, parse_shift

SPELLINGS = {
    8 * 60: ["8:00", " 08:00:00 ", "8", 8, 8.0, "8h", "8 Uhr", "8AM", "8 a. m.", "0800", "8.00", "0,333333333", "٨:٠٠"],
    8 * 60 + 30: [
        *("08h30", "8 h 30", "8.30", "8:30\u202fAM", "0830 hrs", "8時30分", "08:30:00.000+03:00", 8.5 / 24),
        *(dt.time(8, 30), dt.time(8, 29, 59, 999_999), dt.datetime(2025, 3, 1, 8, 30), dt.timedelta(hours=8.5)),
        *("2025-03-01T08:30:00+03:00", "1/3/2025 8:30", "01.03.2025, 08:30", "1-Mar-25 8:30", 45_717 + 8.5 / 24),
    ],
    17 * 60: ["5 pm", "5P.M.", "17:00 PM", "1700", 1700, "17h00", "March 1, 2025 5:00 PM", "3/1/2025 5 pm"],
    12 * 60: ["12 pm", "noon", 0.5, "0.50"],
    0: ["12 am", "0:00", 0, "midnight"],
    24 * 60: ["24:00", 24, "2400", dt.timedelta(days=1)],
}


@pytest.mark.parametrize("minutes", SPELLINGS)
def test_every_spelling_of_a_time(minutes):
    assert [parse_clock(time) for time in SPELLINGS[minutes]] == [minutes] * len(SPELLINGS[minutes])


def test_what_is_no_time_or_may_mean_two_is_refused():
    wrong = ["", "soon", "25:00", "24:01", "8:60", "13 am", "-1", 30, "2025-03-01", dt.date(2025, 3, 1), 45_717, True]
    for time in [*wrong, "8:00-12:00", "20 min", float("nan"), 8.5, "8.50", 600, "1020"]:
        with pytest.raises(ValueError, match="Write it as 08:30"):
            parse_clock(time)


def test_a_shift_may_run_past_midnight():
    for shift in ("07:00-17:00", "7 – 17", "7am to 5pm", "7-5 pm", "0700-1700", ["7:00", dt.time(17)]):
        assert parse_shift(shift) == (420, 1020)
    assert parse_shift("0600-1200") == (360, 720)
    assert parse_shift("22:00-06:00") == parse_shift("22-6") == (1320, 1800)
    assert parse_shift("08:00-00:00") == parse_shift("8:00-24:00") == (480, 1440)
    assert parse_shift("06:00-06:00") == (360, 1800)


@pytest.mark.parametrize(
    ("shift", "cause"), [("7:00", "start and an end"), ("7-late", "'late'"), ("9-5", "noon"), ("1-5 pm", "noon")]
)
def test_an_unclear_shift_is_refused(shift, cause):
    with pytest.raises(ValueError, match=cause):
        parse_shift(shift)


def test_times_are_shown_to_the_minute():
    assert [clock_text(time) for time in (0, 479.6, 1440, 1501)] == ["00:00", "08:00", "24:00", "01:01+1"]
