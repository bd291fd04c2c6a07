import json
from dataclasses import replace

import pytest

from ccconsole.cli.main import main
from ccconsole.workspace import decisions, intake
from tests.export.reports.cases import AMBER, GREEN, KINDS, RED
from tests.samples import HOSTILE, HOUR, NOW, deliver, numbered, only_event, secondary, select_burn, workspace_at

BEFORE = NOW - 15 * HOUR  # the shift is the last 12 hours


def run(folder, capsys, *arguments, status=0):
    assert main(["handover", "--workspace", str(folder), "--now", NOW.isoformat(), *arguments]) == status
    return capsys.readouterr().out


def section(folder, capsys, name, *arguments):
    return [each for each in json.loads(run(folder, capsys, "--json", *arguments)) if each["section"] == name]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("workspace")
    workspace = deliver(
        workspace_at(folder, BEFORE),
        *(numbered(kind, number, created=BEFORE) for number, kind in ((1, GREEN), (2, RED), (3, AMBER), (4, RED))),
        numbered(AMBER, 5, created=BEFORE, tca=NOW + 3 * HOUR),
        numbered(RED, 6, created=BEFORE, tca=NOW - HOUR),
        numbered(RED, 7, created=BEFORE - 50 * HOUR, tca=BEFORE),
    )
    decisions.decide(workspace, workspace.event("90001-92003"), "ignore")
    workspace = deliver(workspace_at(folder, NOW - HOUR), numbered(AMBER, 1), numbered(GREEN, 2), numbered(RED, 3))
    deliver(workspace, numbered(GREEN, 8), numbered(RED, 9, tca=NOW + 50 * HOUR))
    decisions.decide(workspace, workspace.event("90001-92004"), "track", "two passes asked for")
    return folder


def objects(records):
    return [int(each["secondary"]["id"]) - 92000 for each in records]


def test_open_events_come_by_deadline_with_the_late_and_the_reopened_marked(folder, capsys):
    waiting = section(folder, capsys, "open")
    assert objects(waiting) == [5, 1, 3, 9]
    assert [each["late"] for each in waiting] == [True, False, False, False]
    assert waiting[1]["deadline"] == "2026-03-12T20:00:00.000Z"
    text = run(folder, capsys, "--fail-on", "red", status=3)
    assert "LATE. A decision was due 21h00m ago: decide now." in text
    assert "A decision is due in 6h00m, by 03-12 20:00Z." in text
    assert "REOPENED: the level rose from amber to red." in text


def test_changes_are_told_and_routine_is_only_counted(folder, capsys):
    changed = section(folder, capsys, "changed")
    assert dict(zip(objects(changed), (each["change"] for each in changed), strict=True)) == {
        1: "rose",
        2: "fell",
        3: "rose",
        6: "passed",
        9: "new",
    }
    assert section(folder, capsys, "shift")[0]["messages"] == 5
    assert "Its TCA passed, with no decision." in run(folder, capsys)


def test_decisions_stand_with_their_notes_and_only_the_shifts_own_are_its_work(folder, capsys):
    (standing,) = section(folder, capsys, "decided")
    assert standing["decision"]["note"] == "two passes asked for"
    assert [each["value"] for each in section(folder, capsys, "journal")] == ["track"]
    assert [each["value"] for each in section(folder, capsys, "journal", "--since", "16h")] == ["ignore", "track"]
    assert not section(folder, capsys, "journal", "--since", "2026-03-12T13:30")


def test_an_old_message_that_arrived_in_the_shift_is_news(tmp_path, capsys, monkeypatch):
    monkeypatch.setattr("time.time", (NOW - HOUR).timestamp)
    deliver(workspace_at(tmp_path), replace(RED, created=BEFORE))
    assert [each["change"] for each in section(tmp_path, capsys, "changed")] == ["new"]


def test_a_red_that_lost_its_pc_is_not_said_to_have_fallen(tmp_path, capsys):
    deliver(workspace_at(tmp_path), replace(RED, created=BEFORE), *KINDS["no covariance"][0])
    assert "Became unknown; it was red" in run(tmp_path, capsys)


def test_a_tenfold_rise_within_red_is_told(tmp_path, capsys):
    deliver(
        workspace_at(tmp_path),
        replace(RED, created=BEFORE, radial_m=37.0),
        replace(RED, radial_m=0.0, horizontal_m=400),
    )
    deliver(workspace_at(tmp_path), replace(secondary(RED, sigmas_m=(15, 100, 12)), created=NOW - HOUR))
    (change,) = section(tmp_path, capsys, "changed")
    assert (change["before"]["level"], change["change"]) == ("red", "pc_rose")


def test_a_burn_is_handed_over_with_its_next_step_and_once_it_needs_another_look_is_open(tmp_path, capsys):
    workspace = deliver(workspace_at(tmp_path), replace(RED, radial_m=-60.0))
    select_burn(workspace)
    (standing,) = section(tmp_path, capsys, "decided")
    assert (standing["step"], standing["deadline"]) == ("command", "2026-03-13T01:00:00.000Z")
    assert "Burn: +2 cm/s at 2026-03-13 14:00:00Z, planned." in run(tmp_path, capsys)
    deliver(workspace, replace(RED, created=NOW - HOUR, radial_m=45.0, horizontal_m=-500.0))
    assert section(tmp_path, capsys, "open")[0]["burn_warning"]
    assert not section(tmp_path, capsys, "decided")
    assert "RECHECK" in run(tmp_path, capsys)


def test_files_not_read_and_files_rejected_are_named(tmp_path, capsys):
    workspace = workspace_at(tmp_path)
    (workspace.paths.inbox / "bad.cdm").write_text("CCSDS_CDM_VERS = 1.0\n")
    assert "NOT READ YET, so not in this handover: 1 file" in run(tmp_path, capsys)
    intake.read_inbox(workspace)
    assert section(tmp_path, capsys, "rejected")[0]["file"].endswith("bad.cdm")


@pytest.mark.parametrize("hostile", HOSTILE)
def test_a_name_or_a_note_stays_text_and_cannot_pass_for_a_section(hostile, tmp_path, capsys):
    workspace = deliver(workspace_at(tmp_path), secondary(RED, name=hostile))
    decisions.decide(workspace, only_event(workspace), "watch", f"{hostile}\nTo decide: 9")
    lines = run(tmp_path, capsys).splitlines()
    assert all(hostile in line or not hostile.isprintable() for line in lines if "watch." in line)
    assert not any(character in "".join(lines) for character in "\x1b\x07\x9b\u202e")
    assert [line for line in lines if line.startswith("To decide")] == ["To decide: none"]


def test_a_start_that_is_not_understood_or_is_to_come_is_refused(tmp_path, capsys):
    with pytest.raises(SystemExit):
        run(tmp_path, capsys, "--since", "8")
    assert "expected 8h, 2d or a time" in capsys.readouterr().err
    run(tmp_path, capsys, "--since", "2027-01-01", status=2)
