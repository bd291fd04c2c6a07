from datetime import UTC, datetime

import pytest

from ccconsole.formats.read import read_file
from tests.formats.samples import messages
from tests.reference import DATA, needs_data, real_message

pytestmark = needs_data


def test_every_real_file_that_is_not_damaged_is_read_without_a_note():
    paths = [path for path in (DATA / "cdm").glob("*/*") if path.parent.name != "damaged"]
    found = [message for path in paths for message in messages(path.read_bytes())]
    assert len(paths) >= 108 and len(found) == len(paths) + 13  # one table has 14 rows
    assert [message.notes for message in found if message.notes] == []


@pytest.mark.parametrize(
    ("name", "line", "cause"),
    [
        ("CDM-covariance-wrong-entry-format.txt", 65, 'CRDOT_T of OBJECT2 is "-4.152E-02 this-is-not-a-number'),
        ("CDM-missing-TCA.txt", 1, "TCA is missing"),
        ("CDM-missing-object2-state-vector.txt", 43, "X of OBJECT2 is missing"),
        ("CDMExample1InvalidTca.txt", 5, 'TCA is "2010-04-31T22:37:52.618"; there is no such date'),
        ("CDMExample_issue1319_mandatory_empty_value.xml", 88, "X of OBJECT1 is empty"),
    ],
)
def test_a_damaged_file_is_rejected_with_its_line_and_cause(name, line, cause):
    _, reading = read_file(DATA / "cdm" / "damaged" / name)
    (rejection,) = reading.rejections
    assert (reading.messages, rejection.line) == ((), line)
    assert rejection.cause.startswith(cause)


def test_the_standards_example_has_the_same_states_and_covariances_in_kvn_and_xml():
    kvn, xml = (real_message(f"standard/CDMExample1.{ending}") for ending in ("txt", "xml"))
    assert kvn.objects[0].state.position_m == (2570097.065, 2244654.904, 6281497.978)
    for one, other in zip(kvn.objects, xml.objects, strict=True):
        assert (one.state, one.covariance, one.designator) == (other.state, other.covariance, other.designator)


def test_space_tracks_json_gives_its_states_and_radii():
    message = real_message("spacetrack/yam2_cosmos1602_20221225.json")
    first = message.objects[0]
    assert message.tca == datetime(2022, 12, 27, 13, 28, 59, 516000, tzinfo=UTC)
    assert (first.id, first.state.frame, first.state.position_m[0], first.radius_m) == (
        "48911",
        "ITRF",
        -4988150.232,
        5,
    )
