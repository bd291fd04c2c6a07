"""The total Pc of a pair that meets again and again."""

import json
import math
from datetime import UTC, datetime, timedelta

import pytest

from ccconsole.alerts.detector import AlertDetector
from ccconsole.cli.main import main
from ccconsole.config.policy import Level
from ccconsole.events.journal import BurnState
from ccconsole.workspace.clock import clock
from ccconsole.workspace.schedule import add_burn, mark_burn
from tests.clock import START
from tests.reference import DATA, needs_data
from tests.samples import HOUR, TCA, deliver, ingest, message, open_workspace, workspace_at

PERIOD = timedelta(minutes=96)


def passes(count, radial_m=57.0, **changes):
    """Each has a Pc of 9e-6."""
    return [message(tca=TCA + place * PERIOD, radial_m=radial_m, **changes) for place in range(count)]


def by_tca(workspace):
    return sorted(workspace.rows(), key=lambda row: row.tca_s)


def flagged(workspace):
    return ["TOT" in row.tags for row in by_tca(workspace)]


def test_greens_that_add_up_are_flagged_and_stay_green(tmp_path):
    workspace = deliver(open_workspace(tmp_path), *passes(4), message(secondary=91002, radial_m=57.0))
    rows = [row for row in workspace.rows() if row.secondary_id == "91001"]
    most = 1 - math.prod(1 - row.pc for row in rows)
    assert 1e-5 < most < 1e-4
    for row in rows:
        assert (row.level, row.tags, row.total_level) == (Level.GREEN, "TOT", Level.AMBER)
        assert (row.total_least, row.total_most) == pytest.approx((max(row.pc for row in rows), most))
    assert flagged(workspace).count(False) == 1


def test_an_update_of_one_pass_changes_the_rows_of_the_others(tmp_path):
    workspace = deliver(open_workspace(tmp_path), *passes(2, hours_ago=5))
    assert flagged(workspace) == [True, True]
    deliver(workspace, message("green"))
    assert flagged(workspace) == [False, False]


def test_a_red_with_a_remote_second_pass_has_no_flag(tmp_path):
    workspace = deliver(open_workspace(tmp_path), message("red"), message("green", tca=TCA + PERIOD))
    assert flagged(workspace) == [False, False]


def test_passes_that_have_gone_by_do_not_count(tmp_path):
    deliver(open_workspace(tmp_path), *passes(3))
    assert flagged(workspace_at(tmp_path, TCA + HOUR)) == [False, True, True]
    assert flagged(workspace_at(tmp_path, TCA + PERIOD + HOUR)) == [False, False, False]
    assert by_tca(open_workspace(tmp_path))[2].valid_until_s == TCA.timestamp()


def test_a_replay_counts_only_the_messages_known_by_then(tmp_path):
    deliver(open_workspace(tmp_path), message(radial_m=57.0, hours_ago=9), *passes(3)[1:])
    assert flagged(open_workspace(tmp_path, now=clock(START - 5 * HOUR))) == [False]
    assert flagged(open_workspace(tmp_path, now=clock(START))) == [True] * 3


def test_a_total_raises_one_alert_for_each_level(tmp_path):
    workspace = open_workspace(tmp_path, '[alerts]\nquiet_after = "0h"')
    detector = AlertDetector(workspace)
    alerts = []
    for one in passes(14):
        deliver(workspace, one)
        alerts += detector.detect()
    assert [(alert.kinds, alert.level) for alert in alerts] == [(("total",), Level.AMBER), (("total",), Level.RED)]
    assert AlertDetector(open_workspace(tmp_path)).detect() == []


@needs_data
def test_the_repeating_pair(tmp_path):
    workspace = workspace_at(tmp_path, datetime(2026, 3, 12, 21, tzinfo=UTC))
    ingest(workspace, *(DATA / "faults/repeating").glob("*.cdm"))
    rows = workspace.rows()
    assert [(row.level, row.tags) for row in rows] == [(Level.GREEN, "TOT")] * 14
    assert rows[0].total_most == pytest.approx(1.1e-4, rel=0.05)


def test_the_operator_sees_the_total_wherever_the_pair_is_shown(tmp_path, capsys):
    later = message("red", secondary=91002, tca=START + timedelta(days=8))
    workspace = deliver(open_workspace(tmp_path), *passes(4), message("unknown", secondary=91003), later)
    rows = [row for row in by_tca(workspace) if row.secondary_id == "91001"]
    least = f"{max(row.pc for row in rows):.1e}"
    most = f"{1 - math.prod(1 - row.pc for row in rows):.1e}"

    def printed(*command):
        main([*command, "--workspace", str(tmp_path)])
        return " ".join(capsys.readouterr().out.split())

    assert printed("events").count(f"{least}..{most}") == 4
    summary = printed("show", rows[0].id, "--pane", "summary")
    assert f"total Pc between {least} and {most}: that may be amber" in summary
    assert "It needs no decision" not in summary
    assert "Next: decide on the pair's events together" in summary
    assert f"next 7 days: {least} to {most}, over 4 events, and 1 more with no Pc" in printed("schedule", "90001")
    assert printed("handover").count(f"Total Pc {least} to {most}") == 1
    total = json.loads(printed("show", rows[0].id, "--json"))[0]["total"]
    assert (f"{total['most']:.1e}", total["level"], total["events"]) == (most, "amber", 4)


def test_a_burn_clears_the_total_once_a_later_message_confirms_the_orbit(tmp_path):
    workspace = deliver(open_workspace(tmp_path, "[satellites.90001]"), *passes(3, hours_ago=60))
    burn = add_burn(workspace, "90001", START - 50 * HOUR, (-0.3, 0.0, 0.0))
    assert flagged(workspace) == [True] * 3
    mark_burn(workspace, burn, BurnState.EXECUTED)
    assert flagged(workspace) == [True] * 3
    deliver(workspace, message(secondary=91002))
    assert flagged(workspace) == [False] * 4


def test_a_running_replay_follows_the_passes_that_go_by(tmp_path):
    deliver(open_workspace(tmp_path), *passes(2))
    before = workspace_at(tmp_path, TCA - HOUR).view()
    revision = before.changes().revision
    assert workspace_at(tmp_path, TCA - HOUR / 2).view().changes(revision, before).rows == []
    assert [row.tags for row in workspace_at(tmp_path, TCA + HOUR).view().changes(revision, before).rows] == ["", ""]
