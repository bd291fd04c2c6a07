"""Every kind of journal entry can be shown: by `show`, the Journal pane, the reports and the handover."""

import zipfile
from typing import get_args

import pytest

from ccconsole.events.journal import BurnAdded, BurnExported, BurnUnconfigured, BurnVerified, JournalEntry
from ccconsole.views import handover
from ccconsole.workspace.handover import ChangeKind
from tests.samples import HOUR, NOW, deliver, message, only_event, open_workspace

EVENT = "90001-91001"
# Each command, with what the Journal pane and the handover then say.
ACTS = [
    (("decide", "watch"), "decided watch", ": watch"),
    (("set", "--pin", "OLD"), "pinned OLD", "pin OLD"),
    (("set", "--unpin"), "unpinned the source", "pin (cleared)"),
    (("set", "--acknowledge", "OLD"), "acknowledged the source OLD", "acknowledge OLD"),
    (("set", "--hbr", "12"), "set the HBR to 12 m", "radius 12"),
    (("set", "--no-hbr"), "gave the HBR back to the rules", "radius (cleared)"),
    (("set", "--primary", "91001"), "made 91001 the primary", "primary 91001"),
    (("set", "--primary", "90001"), "made 90001 the primary", "primary 90001"),
    (("decide", "mitigate", "--dv=5cm/s", "--lead=1.5rev"), "decided mitigate: ", ": mitigate"),
    (("burn", "--target-pc", "1e-6"), "set the goal to Pc 1e-06", "goal 1e-06"),
    (("burn", "--in-message", "no"), "does not contain the burn", "contains no"),
    (("burn", "commanded"), "marked the burn commanded", "burn commanded"),
]


@pytest.mark.slow
def test_every_kind_of_entry_is_shown(ops, command):
    workspace = open_workspace(ops)
    tca = NOW + 48 * HOUR
    deliver(workspace, message("red", tca=tca, created=NOW - 30 * HOUR, originator="OLD"))
    deliver(workspace, message("red", tca=tca, created=NOW - HOUR))
    for (name, *arguments), _, _ in ACTS:
        result = command(name, EVENT, *arguments)
        assert result.status == 0, (arguments, result.err)
    of_no_event = {BurnAdded, BurnUnconfigured, BurnVerified, BurnExported}
    assert {type(entry) for entry in only_event(workspace).journal} == set(get_args(JournalEntry)) - of_no_event

    shown = command("show", EVENT)
    pane = command("show", EVENT, "--pane", "journal")
    shift = command("handover")
    assert (shown.status, pane.status) == (0, 0)
    assert [words for _, words, _ in ACTS if words not in pane.words] == []
    assert [words for _, _, words in ACTS if words not in shift.words] == []

    for name in ("report.txt", "report.xml", "report.html", "report.xlsx"):
        assert command("report", EVENT, "--output", name).status == 0
    assert "<act>goal</act>" in (ops / "report.xml").read_text()
    with zipfile.ZipFile(ops / "report.xlsx") as book:
        assert any(b">acknowledge<" in book.read(name) for name in book.namelist())


@pytest.mark.parametrize("kind", ChangeKind)
def test_the_handover_has_words_for_every_kind_of_change(kind):
    assert handover._CHANGES[kind].format(before="red", decision="no decision").endswith(".")
