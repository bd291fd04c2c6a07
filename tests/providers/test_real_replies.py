"""Replies that the providers really gave, served by the stand-ins."""

from tests.providers.servers import Reply
from tests.reference import DATA, needs_data

pytestmark = needs_data


def test_a_cdm_of_space_track(operator, spacetrack):
    record = (DATA / "cdm/spacetrack/yam2_cosmos1602_20221225.json").read_bytes()
    spacetrack.fail("/cdm/", Reply(200, b"[" + record + b"]"))
    assert not operator.configure(spacetrack.config).pull().has_failed
    (row,) = operator.workspace.rows()
    assert (row.primary_id, row.secondary_id) == ("48911", "15331")


def test_the_tables_of_celestrak(operator, celestrak, command):
    celestrak.fail("gp.php", Reply(200, (DATA / "providers/celestrak-gp.csv").read_bytes()))
    celestrak.fail("satcat", Reply(200, (DATA / "providers/celestrak-satcat-3rows.csv").read_bytes()))
    operator.configure(celestrak.config, "space_weather = false")
    result = command("pull", now=None)
    assert (result.status, "3 element sets and 3 table rows" in result.out) == (0, True)
