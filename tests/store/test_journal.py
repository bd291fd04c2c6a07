"""Journal entries are read back as they were written, by this version or by the first."""

import json
from typing import get_args

import pytest

from ccconsole.events import journal
from ccconsole.store import codec
from ccconsole.store.journal import dump_entry, load_entry
from tests.events.histories import selection, stamp

BURN = selection()
# Each entry, with its `act` and `value` in the first release.
ENTRIES = [
    (journal.Decided(journal.Decision.WATCH, **stamp(note="kept")), "decide", "watch"),
    (journal.Decided(journal.Decision.MITIGATE, BURN, **stamp()), "decide", "mitigate"),
    (journal.SourcePinned("CSPOC +eph 1", **stamp()), "pin", "CSPOC +eph 1"),
    (journal.SourcePinned(None, **stamp()), "pin", ""),
    (journal.SourceAcknowledged("CSPOC", **stamp()), "acknowledge", "CSPOC"),
    (journal.RadiusSet(12.0, **stamp()), "radius", "12.0"),
    (journal.RadiusSet(None, **stamp()), "radius", ""),
    (journal.PrimarySet("2", **stamp()), "primary", "2"),
    (journal.BurnMarked(BURN, journal.BurnState.COMMANDED, **stamp()), "burn", "commanded"),
    (journal.GoalSet(BURN, 1e-6, **stamp()), "goal", "1e-06"),
    (journal.ContainmentAnswered(BURN, "ab12", True, **stamp()), "contains", "yes ab12"),
    (journal.ContainmentAnswered(BURN, "ab12", False, **stamp()), "contains", "no ab12"),
]
NEWER_ENTRIES = [
    (journal.BurnAdded(BURN, True, **stamp()), "schedule", "avoidance"),
    (journal.BurnUnconfigured(BURN, **stamp(burn_id="B1")), "unconfigure", ""),
    (journal.BurnMarked(BURN, journal.BurnState.EXECUTED, (0.01, 0.0, 0.0), **stamp()), "burn", "executed"),
    (journal.BurnVerified(BURN, journal.Finding.CLEAR, "ab12", 7, **stamp()), "verify", "clear"),
    (
        journal.BurnExported(
            BURN, ("a.oem",), (journal.ExportedBurn("B1", BURN.dv_m_s),), BURN.epoch, BURN.epoch, **stamp()
        ),
        "export",
        "a.oem",
    ),
]


def test_every_act_has_an_example_and_a_name_of_its_own():
    kinds = get_args(journal.JournalEntry)
    assert {type(entry) for entry, _, _ in ENTRIES + NEWER_ENTRIES} == set(kinds)
    assert len({kind.act for kind in kinds}) == len(kinds)


@pytest.mark.parametrize(("entry", "act", "value"), ENTRIES + NEWER_ENTRIES)
def test_an_entry_keeps_its_fields_and_its_released_text(entry, act, value):
    assert repr(load_entry(dump_entry(entry))) == repr(entry)
    assert (entry.act, entry.value) == (act, value)


@pytest.mark.parametrize(("entry", "act", "value"), ENTRIES)
def test_an_entry_of_version_1_is_unpacked(entry, act, value):
    common = {"user": "operator", "time": "2026-03-10T00:00:00+00:00", "level": 3, "seen": 1, "note": entry.note}
    stored = {"act": act, "value": value, **common, "burn": json.loads(codec.dumps(entry.burn))}
    assert repr(load_entry(json.dumps(stored))) == repr(entry)
