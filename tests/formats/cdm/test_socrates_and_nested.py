"""SOCRATES's list, and the particulars of TraCSS's nested JSON."""

import json
from datetime import UTC, datetime
from random import Random

import pytest

from tests.formats.samples import (
    MESSAGE,
    SPLINTERS,
    as_csv,
    as_xlsx,
    flat_record,
    is_named,
    messages,
    nested_record,
    only,
    read,
    rejection,
)
from tests.reference import DATA, needs_data

ROW = {
    "NORAD_CAT_ID_1": "90001",
    "OBJECT_NAME_1": "DEMO-1 [+]",
    "DSE_1": "1.500",
    "NORAD_CAT_ID_2": "91007",
    "OBJECT_NAME_2": "DEMO DEB [-]",
    "DSE_2": "3.25",
    "TCA": "2026-03-13 12:00:00.250",
    "TCA_RANGE": "1.234",
    "TCA_RELATIVE_SPEED": "14.702",
    "MAX_PROB": "2.170E-06",
    "DILUTION": "0.408",
}


@pytest.mark.parametrize("write", [as_csv, lambda rows: as_csv(rows, ";", ","), as_xlsx, json.dumps])
def test_a_row_of_socrates_is_a_summary_as_old_as_its_newer_element_set(write):
    message = only(write([ROW]))
    assert [(item.id, item.name, item.state) for item in message.objects] == [
        ("90001", "DEMO-1", None),
        ("91007", "DEMO DEB", None),
    ]
    assert (message.miss_m, message.speed_m_s, message.pc_reported) == (1234, 14702, 2.17e-6)
    assert (message.originator, message.created) == ("SOCRATES", datetime(2026, 3, 12, 0, 0, 0, 250000, tzinfo=UTC))
    assert "maximum" in message.pc_reported_method


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"TCA_RANGE": "-1"}, "TCA_RANGE"),
        ({"MAX_PROB": "7"}, "MAX_PROB"),
        ({"DSE_1": "-1e50"}, "DSE_1"),
        ({"NORAD_CAT_ID_2": "90001"}, "the same object"),
    ],
)
def test_a_bad_row_of_socrates_costs_no_other(change, cause):
    assert cause in rejection(as_csv([ROW | change, ROW]), beside=1).cause


def test_a_damaged_list_gives_results_or_named_rejections():
    rng = Random(1)
    original = as_csv([ROW, ROW]).encode()
    for _ in range(200):
        at = rng.randrange(len(original))
        assert is_named(read(original[:at] + rng.choice(SPLINTERS) + original[at + rng.choice([0, 1, 400]) :]))


@needs_data
def test_the_shared_list_of_socrates():
    message = only((DATA / "faults" / "formats" / "socrates.csv").read_bytes())
    assert (message.miss_m, message.pc_reported, message.tca) == (18, 0.0217, datetime(2026, 3, 13, 12, tzinfo=UTC))


def test_a_bad_nested_record_costs_no_other():
    broken = nested_record(MESSAGE)
    del broken["body"]["segment"][1]["data"]["stateVector"]["X"]
    text = json.dumps({"tracssCdms": [nested_record(MESSAGE), broken, flat_record(MESSAGE)]})
    assert rejection(text, beside=2).cause == "record 2: X of OBJECT2 is missing"


def test_the_units_of_a_nested_record_are_used():
    record = nested_record(MESSAGE)
    record["body"]["relativeMetadataData"]["MISS_DISTANCE"] = {"units": "km", "value": "1.5"}
    record["body"]["segment"][0]["data"]["additionalParameters"]["HBR"] = {"units": "m", "Value": None}
    assert only(json.dumps(record)).miss_m == 1500


def test_a_wrapper_may_still_call_its_list_the_body():
    assert messages(json.dumps({"header": {"count": 1}, "body": [flat_record(MESSAGE)]})) == [MESSAGE]
