"""The source of a message. Names are spelled as the first release stored them."""

import sqlite3
from contextlib import closing
from dataclasses import replace
from datetime import timedelta

import pytest

from ccconsole.assessment import source
from ccconsole.assessment.records import Assessment
from ccconsole.assessment.source import Source, SourceKind, source_of
from ccconsole.formats.cdm.write import to_kvn
from ccconsole.store import codec, schema
from ccconsole.store.store import Store
from tests.promises.operating import FIXTURES
from tests.samples import deliver, message, open_workspace

RECEIVED = replace(message("red"), originator="CSpOC")
OURS = RECEIVED.objects[0].id
ON_EPHEMERIS = (replace(RECEIVED.objects[0], ephemeris_name="plan.oem"), RECEIVED.objects[1])
CASES = [
    (RECEIVED, Source("CSPOC", SourceKind.RECEIVED, "CSPOC")),
    (replace(RECEIVED, objects=ON_EPHEMERIS), Source(f"CSPOC +eph {OURS}", SourceKind.RECEIVED, "CSPOC", (OURS,))),
    (
        replace(RECEIVED, created=RECEIVED.tca + timedelta(hours=25)),
        Source("CSPOC (misdated)", SourceKind.RECEIVED, "CSPOC", misdated=True),
    ),
    (
        replace(RECEIVED, originator=source.SCREENING_ORIGINATOR),
        Source("CCCONSOLE SCREENING", SourceKind.SCREENING, "CCCONSOLE SCREENING"),
    ),
    (
        replace(RECEIVED, originator=source.own_ephemeris_originator(RECEIVED), objects=ON_EPHEMERIS),
        Source(f"CCCONSOLE EPHEMERIS ON CSPOC +eph {OURS}", SourceKind.OWN_EPHEMERIS, "CSPOC", (OURS,)),
    ),
    (
        replace(RECEIVED, originator=source.partner_originator("7", RECEIVED)),
        Source("CCCONSOLE PARTNER OF 7 ON CSPOC", SourceKind.PARTNER, "CCCONSOLE PARTNER OF 7 ON CSPOC"),
    ),
]
NAMES = [expected.name for _, expected in CASES]


@pytest.mark.parametrize(("given", "expected"), CASES, ids=NAMES)
def test_a_source_is_the_same_whichever_object_is_first(given, expected):
    assert source_of(given) == source_of(given.swapped()) == expected


@pytest.mark.parametrize(("given", "expected"), CASES, ids=NAMES)
def test_only_a_received_message_ends_the_silence_of_the_providers(tmp_path, given, expected):
    workspace = deliver(open_workspace(tmp_path), to_kvn(given))
    assert len(workspace.rows()) == 1
    assert (workspace.view().last_message_s() is not None) == (expected.kind is SourceKind.RECEIVED)


@pytest.mark.parametrize("expected", [expected for _, expected in CASES], ids=NAMES)
def test_the_sources_of_a_first_release_store_get_their_kinds(tmp_path, expected):
    path = tmp_path / "ccconsole.db"
    with closing(sqlite3.connect(path)) as connection, connection:
        connection.executescript((FIXTURES / "workspace.sql").read_text("utf-8"))
        connection.execute("UPDATE messages SET source = ?", [expected.name])
    store = Store(path)
    assert store.value("PRAGMA user_version") == len(schema.MIGRATIONS)
    assert store.query("SELECT DISTINCT source_kind FROM messages") == [(expected.kind,)]
    bodies = store.query("SELECT body FROM assessments")
    assert {codec.loads(Assessment, body).source for (body,) in bodies} == {replace(expected, ephemeris_ids=())}
