import json
from datetime import UTC, date, datetime

import pytest

from ccconsole.formats.cdm.message import Covariance, Message, SpaceObject
from ccconsole.formats.cdm.notice import notice_text
from ccconsole.formats.read import message_text
from tests.formats.samples import (
    MESSAGE,
    SUMMARY_ROW,
    TCA,
    as_csv,
    as_flat_xml,
    as_xlsx,
    flat_record,
    messages,
    only,
    rejection,
)

CREATED = datetime(2026, 3, 12, 14, 2, 11, tzinfo=UTC)
EXCLUSION = "Exclusion Volume Radius"
SUMMARY = Message(
    message_id="1000000042",
    originator="Space-Track summary",
    created=CREATED,
    tca=TCA,
    objects=(
        SpaceObject("90001", "DEMO-1", kind="PAYLOAD", radius_m=5, radius_key=EXCLUSION, radar_size="LARGE"),
        SpaceObject("90007", "ROCKET BODY 7", kind="ROCKET BODY", radius_m=3, radius_key=EXCLUSION),
    ),
    miss_m=1275,
    pc_reported=0.00061,
)
TABLES = {
    "json": lambda rows: json.dumps(rows, indent=1),
    "json-lines": lambda rows: "\n".join(map(json.dumps, rows)),
    "xml": as_flat_xml,
    "kvn": lambda rows: "".join(f"{key} = {value or ''}\n" for row in rows for key, value in row.items()),
    "csv": as_csv,
    "tabs": lambda rows: as_csv(rows, "\t"),
    "bars": lambda rows: as_csv(rows, "|"),
    "semicolons": lambda rows: "sep=;\nWeek 11;;\n" + as_csv(rows, ";", ",") + ";;\nExported today\n",
    "joined": lambda rows: "".join(as_csv([row]) for row in rows),
    "xlsx": lambda rows: as_xlsx(rows, above=[["Week 11"], []]),
}


@pytest.mark.parametrize("table", TABLES)
def test_summaries_read_the_same_in_every_syntax_and_keep_only_their_own_row(table):
    found = messages(TABLES[table]([SUMMARY_ROW] * 3))
    assert found == [SUMMARY] * 3
    assert message_text(found[1]).count("DEMO-1") == 1


@pytest.mark.parametrize("table", TABLES)
def test_one_bad_row_does_not_cost_the_others(table):
    rows = [SUMMARY_ROW, SUMMARY_ROW | {"PC": "high"}, SUMMARY_ROW]
    assert 'PC is "high"; expected a number' in rejection(TABLES[table](rows), beside=2).cause


@pytest.mark.parametrize(
    ("table", "line", "place"),
    [("json", 24, "record 2: "), ("csv", 3, "record 2: "), ("xlsx", None, 'sheet "Week 11" row 5: ')],
)
def test_a_rejection_names_its_row(table, line, place):
    found = rejection(TABLES[table]([SUMMARY_ROW, SUMMARY_ROW | {"TCA": None}]), beside=1)
    assert (found.line, found.cause) == (line, place + "TCA is empty; a value is required")


def test_a_summary_may_have_no_pc():
    assert only(json.dumps(SUMMARY_ROW | {"PC": None})).pc_reported is None


def test_a_cdm_record_without_states_is_no_summary():
    record = {key: value for key, value in flat_record(MESSAGE).items() if key not in ("SAT1_X", "SAT2_X")}
    assert rejection(json.dumps(record)).cause == "X of OBJECT1 is missing"


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"TCA": "01/02/2024 10:00:00"}, "the order of day, month and year is ambiguous"),
        ({"TCA": "29:55.0"}, "a spreadsheet has cut off the date"),
        ({"TCA": "2026-03-13 21:29"}, "the seconds are missing"),
        ({"TCA": "46094.8958"}, "day number"),
        ({"MIN_RNG": "1,275"}, "may be a decimal or thousands"),
        ({"SAT_1_ID": "90,001"}, "format the column as text"),
        ({"SAT_1_ID": "2.7E+08"}, "format the column as text"),
    ],
)
def test_what_a_spreadsheet_has_spoilt_is_rejected(change, cause):
    assert cause in rejection(as_csv([SUMMARY_ROW | change])).cause


def test_a_date_cell_with_no_time_is_rejected():
    assert "time of day is missing" in rejection(as_xlsx([SUMMARY_ROW | {"TCA": date(2026, 3, 13)}])).cause


def test_the_rest_of_the_table_says_what_a_comma_means():
    text = as_csv([SUMMARY_ROW], ";", ",")
    assert only(text.replace("1275", "1,275")).miss_m == 1.275
    assert "thousands" in rejection(text.replace("1275", "1.275")).cause


def test_a_unit_in_the_header_or_under_it_is_converted():
    header, row = as_csv([SUMMARY_ROW | {"MIN_RNG": "1.275"}]).splitlines()
    assert only(f"{header.replace('MIN_RNG', 'Min rng (km)')}\n{row}\n") == SUMMARY
    assert only(f"{header}\n,,,UTC,km{',' * 11}\n{row}\nTotal,,,,1.275{',' * 11}\n") == SUMMARY


def test_a_row_whose_cells_have_slipped_is_rejected():
    text = as_csv([SUMMARY_ROW] * 2)
    assert "17 cells where the header has 16" in rejection(text.replace("DEMO-1", "DEMO,1", 1), beside=1).cause
    assert "quote is never closed" in rejection(text.replace("DEMO-1", '"DEMO', 1), beside=1).cause
    assert "cut short" in rejection(text[:-30], beside=1).cause


def test_damaged_json_costs_only_its_own_record():
    text = json.dumps([SUMMARY_ROW] * 3, indent=1)
    assert "cut short" in rejection(text[:-40], beside=2).cause
    assert rejection(text.replace('"Y",', '"Y"', 1), beside=2).line == 6
    assert rejection(text.replace('"Y",', '"Y,', 1), beside=2).cause.startswith("record 1: the JSON is damaged")
    assert "lacks" in rejection(json.dumps([SUMMARY_ROW, {"TCA": "2026"}]), beside=1).cause


def test_a_fraction_beside_a_time_is_in_milliseconds():
    record = flat_record(MESSAGE) | {"TCA": "2026-03-13 21:29:55", "TCA_FRACTION": "23", "CREATION_DATE_FRACTION": "0"}
    assert only(json.dumps(record)) == MESSAGE


def test_a_unit_column_is_converted_and_numbers_need_no_quotes():
    assert only(json.dumps(flat_record(MESSAGE) | {"SAT2_X": 7000150.5, "SAT2_X_UNIT": "m"})) == MESSAGE


NOTICE = {
    "primary_id": "090001",
    "primary_name": "DEMO [1]",
    "secondary_id": "A0412",
    "secondary_name": "",
    "created": CREATED,
    "tca": TCA,
    "rtn_m": (30, -40, 120),
    "primary_sigmas_m": (2, 30, 4),
    "secondary_sigmas_m": None,
}


def test_a_typed_notice_reads_as_a_message_with_no_states():
    primary = SpaceObject("90001", "DEMO [1]", covariance=Covariance("RTN", (4, 0, 900, 0, 0, 16)))
    objects = primary, SpaceObject("100412", "100412")
    expected = Message(None, "Typed notice", CREATED, TCA, objects, miss_m=130, rtn_m=(30, -40, 120))
    assert only(notice_text(**NOTICE)) == expected


def test_a_notice_that_is_wrong_or_cut_short_is_rejected():
    assert "PRIMARY_SIGMA_T" in rejection(notice_text(**NOTICE | {"primary_sigmas_m": (2, -30, 4)})).cause
    assert "cut short" in rejection(notice_text(**NOTICE).removesuffix("0.0 [m]\n")).cause
