"""Tables of objects and of space weather."""

import json
import re
from datetime import UTC, datetime

import pytest

from ccconsole.formats.read import ALL_CONTENT, read_bytes, read_file
from ccconsole.formats.tables.records import SatcatRow, SizeRow
from tests.reference import DATA, needs_data
from tests.table_samples import SATCAT, SIZES, weather

SIZE_ROWS = (SizeRow("90001", 3.0, 0.0, 2000.0), SizeRow("91001", 0.5, 0.25, 1.7), SizeRow("91002", 0.05, 0.03, None))


def read(text, encoding="utf-8"):
    return read_bytes(text.encode(encoding), "table", ALL_CONTENT)


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        (SIZES, "utf-8"),
        (SIZES.replace("\n", "\r\n"), "utf-16"),
        (SIZES.replace(",", ";").replace(".", ","), "utf-8-sig"),
        (f"Radii and masses\n\n{SIZES},,,,,,\nEnd of table\n", "utf-8"),
        (SIZES.replace("\n9", "\n00009"), "utf-8"),
        (SIZES.replace("ID", " Id").replace("Sigma", " Sigma").replace("Source", " Source"), "utf-8"),
        (SIZES.replace("\n", "\n,m,m,,kg,kg,\n", 1) + "Total,3.55,,,2450,,\n", "utf-8"),
    ],
)
def test_nasas_table_as_people_save_it(text, encoding):
    reading = read(text, encoding)
    assert reading.table_rows == SIZE_ROWS
    assert not reading.rejections


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("91003,big,0,x,1,0,x", 'HBR is "big"'),
        ("91003,-1,0,x,1,0,x", "expected 0 or more"),
        ("91003,1,0,x,inf,0,x", 'MASS is "inf"'),
        ("rock,1,0,x,1,0,x", "expected a catalogue number"),
        ("91003,1", "2 cells"),
        ("connection reset", "1 cell"),
        ("a,b,c,d,e,f,g", "expected a catalogue number"),
        ('91003,"1,0,x,1,0,x', "quote"),
    ],
)
def test_a_malformed_row_is_named_and_the_others_are_read(row, cause):
    lines = SIZES.splitlines()
    reading = read("\n".join([*lines[:2], row, *lines[2:]]))
    assert reading.table_rows == SIZE_ROWS
    (rejection,) = reading.rejections
    assert rejection.line == 3
    assert cause in rejection.cause


def test_both_satcats():
    assert read(SATCAT).table_rows == (
        SatcatRow("91001", "ROCKET BODY", None, None),
        SatcatRow("91002", "PAYLOAD", "LARGE", 314.16),
    )
    record = {"NORAD_CAT_ID": "91001", "OBJECT_TYPE": "DEBRIS", "RCSVALUE": "0", "RCS_SIZE": "SMALL", "DECAY": None}
    assert read(json.dumps([record])).table_rows == (SatcatRow("91001", "DEBRIS", "SMALL", None),)


def test_element_sets_with_the_satcats_columns_are_no_table():
    record = {"NORAD_CAT_ID": "91001", "OBJECT_TYPE": "DEBRIS", "MEAN_MOTION": "15", "EPOCH": "2026-03-12T00:00:00"}
    assert not read(json.dumps([record])).table_rows


def test_a_storm_lasts_from_its_first_stormy_interval_to_its_last():
    day = datetime(2026, 3, 13, tzinfo=UTC)
    (row,) = read(weather(day, kps=(20, 43, 47, 63, 30, 30, 30, 30))).table_rows
    assert (row.storm_kp, row.is_forecast) == (6.3, True)
    assert (row.storm_start_s - day.timestamp(), row.storm_end_s - day.timestamp()) == (6 * 3600, 12 * 3600)


@pytest.mark.parametrize("form", [r"\3/\2/\1", r"\2/\3/\1", r"\3.\2.\1"])
def test_space_weather_with_a_spreadsheets_dates(form):
    text = weather(datetime(2026, 3, 11, tzinfo=UTC), days=3)
    reading = read(re.sub(r"(\d{4})-(\d\d)-(\d\d)", form, text))
    assert [row.day for row in reading.table_rows] == [20523, 20524, 20525]


def test_dates_whose_order_nothing_settles_are_refused():
    reading = read(weather(datetime(2026, 3, 11, tzinfo=UTC)).replace("2026-03-11", "11/03/2026"))
    assert not reading.table_rows
    assert "ambiguous" in reading.rejections[0].cause


@needs_data
@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "rows"),
    [
        ("tables/cara-size-mass-20260601.csv", 18002),
        ("tables/SW-Last5Years.csv", 2190),
        ("providers/celestrak-satcat-3rows.csv", 3),
        ("providers/spacetrack-satcat-25544.json", 1),
    ],
)
def test_real_tables(name, rows):
    _, reading = read_file(DATA / name, ALL_CONTENT)
    assert len(reading.table_rows) == rows
    assert not reading.rejections
