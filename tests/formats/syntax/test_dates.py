from datetime import UTC, datetime

import pytest

from ccconsole.formats.read import read_elements
from tests.formats.samples import SUMMARY_ROW, as_csv, as_xlsx, messages, read

ISO = "2026-02-27 08:00:00"


def table(write, *times):
    return write([SUMMARY_ROW | {"CREATED": ISO, "TCA": time} for time in times])


@pytest.mark.parametrize("write", [as_csv, as_xlsx])
@pytest.mark.parametrize(
    "times",
    [
        ("04/03/2026 21:29:55", "13/03/2026 00:00:01"),
        ("03/04/2026 21:29:55", "03/13/2026 00:00:01"),
        ("3/4/2026 9:29:55 PM", "3/13/2026 12:00:01 AM"),
        ("3/4/26 21:29:55", "3/13/26 0:00:01"),
        ("04/03/26 21:29:55", "13/03/26 0:00:01"),
        ("04-03-2026 21:29:55.000", "13-03-2026 00:00:01.000"),
    ],
)
def test_any_row_settles_the_order_of_day_and_month(write, times):
    expected = [datetime(2026, 3, 4, 21, 29, 55, tzinfo=UTC), datetime(2026, 3, 13, 0, 0, 1, tzinfo=UTC)]
    assert [message.tca for message in messages(table(write, *times))] == expected


def test_the_row_that_settles_it_may_be_the_last_of_many():
    first, *_ = messages(table(as_csv, *["04/03/2026 21:29:55"] * 1100, "13/03/2026 00:00:01"))
    assert first.tca.month == 3


@pytest.mark.parametrize(
    ("others", "read_count"),
    [((), 0), (("13/03/2026 00:00:01", "03/14/2026 00:00:01"), 2), (("03/03/2026 00:00:01",), 1)],
)
def test_a_date_that_no_row_settles_or_that_rows_dispute_is_refused(others, read_count):
    reading = read(table(as_csv, "04/03/2026 21:29:55", *others))
    (rejection,) = reading.rejections
    assert len(reading.messages) == read_count
    assert "ambiguous" in rejection.cause and rejection.line == 2


@pytest.mark.parametrize("others", [(), ("26/03/04 21:29:55",), ("25/12/14 21:29:55",)])
def test_a_year_of_two_digits_may_stand_first(others):
    reading = read(table(as_csv, "26/03/13 21:29:55", *others))
    assert not reading.messages and "ambiguous" in reading.rejections[0].cause


def test_a_catalogue_is_read_by_the_same_rule():
    heading = (
        "NORAD_CAT_ID,EPOCH,MEAN_MOTION,ECCENTRICITY,INCLINATION,RA_OF_ASC_NODE,ARG_OF_PERICENTER,MEAN_ANOMALY,BSTAR"
    )
    rows = [f"{number},{number:02}/03/2026 10:00:00,15,0.001,50,1,2,3,0" for number in (4, 13)]
    reading = read_elements("\n".join([heading, *rows, ""]).encode(), "sample")
    assert [(found.epoch.month, found.epoch.day) for found in reading.element_sets] == [(3, 4), (3, 13)]
