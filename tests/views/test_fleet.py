"""The fleet view: what is drawn is read back against its own dates."""

from dataclasses import replace
from datetime import UTC, datetime, timedelta

import pytest

from ccconsole.config.policy import Level
from ccconsole.demo.conjunctions import Craft
from ccconsole.events.journal import BurnState
from ccconsole.views.fleet import fleet_lines
from ccconsole.workspace import decisions, schedule
from ccconsole.workspace.clock import clock
from ccconsole.workspace.fleet import FleetOverview
from tests.samples import (
    AMBER,
    BLIND,
    GREEN,
    HOSTILE,
    HOUR,
    NOW,
    PAST,
    RED,
    deliver,
    numbered,
    of_satellite,
    open_workspace,
)

BLACKOUT = (
    '[satellites.90001]\nblackouts = [{ start = 2026-03-01T06:10:00Z, end = 2026-03-01T06:50:00Z, every = "2d" }]'
)


def workspace_with(root, *conjunctions, config=""):
    return deliver(open_workspace(root, config, clock(NOW)), *conjunctions)


def drawn(workspace, width=120):
    return [line.plain for line in fleet_lines(FleetOverview(workspace, workspace.rows()), width)]


def mark_at(lines, row, time):
    """The time's column, from where the heading has the 15th and the 16th of March."""
    first, second = (lines[1].index(f"03-{day}" if "03-15" in lines[1] else f" {day}") for day in (15, 16))
    first += "03-15" not in lines[1]
    second += "03-15" not in lines[1]
    return lines[row][first + (time - datetime(2026, 3, 15, tzinfo=UTC)) * (second - first) // timedelta(days=1)]


@pytest.mark.parametrize("width", [74, 114, 200])
def test_events_burns_blackouts_and_the_deadline_stand_under_their_dates(tmp_path, width):
    workspace = workspace_with(tmp_path, RED, AMBER, BLIND, GREEN, PAST, config=BLACKOUT)
    schedule.add_burn(workspace, "90001", NOW + 100 * HOUR, (0.01, 0.0, 0.0))
    later = schedule.add_burn(workspace, "90001", NOW + 120 * HOUR, (0.01, 0.0, 0.0))
    schedule.mark_burn(workspace, later, BurnState.CANCELLED)
    lines = drawn(workspace, width)
    assert [mark_at(lines, 2, event.tca) for event in (RED, AMBER, BLIND)] == ["R", "A", "U"]
    assert mark_at(lines, 2, RED.tca - 24 * HOUR) == "!" and "6h00m plan" in lines[2]
    assert [mark_at(lines, 3, NOW + hours * HOUR) for hours in (100, 120)] == ["p", "x"]
    in_blackout = [mark_at(lines, 3, datetime(2026, 3, day, 6, 30, tzinfo=UTC)) == "\u2592" for day in (13, 14, 15)]
    assert in_blackout == [True, False, True]
    assert max(map(len, lines[:6])) <= width and "OLD NUT" not in "".join(lines)


def test_no_green_event_hides_a_red_one_and_none_is_too_far_to_be_seen(tmp_path):
    beside = [numbered(GREEN, step, tca=RED.tca + step * timedelta(minutes=1)) for step in (1, 2)]
    lines = drawn(workspace_with(tmp_path, beside[0], RED, beside[1], replace(AMBER, tca=NOW + 600 * HOUR)))
    assert mark_at(lines, 2, RED.tca) == "R"
    assert lines[2][lines[1].index(">")] == "A"


def test_the_most_severe_satellite_is_first_and_an_open_event_goes_before_a_decided_one(tmp_path):
    sooner = replace(RED, tca=RED.tca - 2 * HOUR)
    events = [
        of_satellite(1, GREEN),
        of_satellite(2, BLIND),
        of_satellite(3, AMBER),
        of_satellite(4, sooner),
        of_satellite(5, RED),
        of_satellite(6, sooner),
    ]
    workspace = workspace_with(tmp_path, *events, config="[satellites.7]")
    decisions.decide(workspace, workspace.event("4-"), "watch", "")
    lines = drawn(workspace)
    assert [line.split()[:2] for line in lines[2:9]] == [
        *(["SAT-6", "RED"], ["SAT-5", "RED"], ["SAT-4", "RED"]),
        *(["SAT-3", "AMBER"], ["SAT-2", "UNKNOWN"], ["SAT-1", "green"], ["7", "none"]),
    ]


def test_an_event_between_two_own_satellites_is_in_both_lanes(tmp_path):
    lines = drawn(workspace_with(tmp_path, RED, config="[satellites.90001]\n[satellites.91001]"))
    assert lines[0] == "2 satellites: 2 RED"


def test_a_planned_burn_that_is_for_no_event_has_its_deadline(tmp_path):
    workspace = workspace_with(tmp_path, config='[satellites.90001]\ncommand_lead = "2h"')
    burn = schedule.add_burn(workspace, "90001", NOW + 5 * HOUR, (0.01, 0.0, 0.0))
    assert "3h00m cmd" in drawn(workspace)[2]
    schedule.mark_burn(workspace, burn, BurnState.COMMANDED)
    assert "cmd" not in drawn(workspace)[2]


def test_names_stay_text_and_shift_no_lane(tmp_path):
    named = [replace(RED, primary=Craft(str(number), name)) for number, name in enumerate(HOSTILE, 1)]
    workspace = workspace_with(tmp_path, *named)
    lanes = list(fleet_lines(FleetOverview(workspace, workspace.rows()), 120))[2 : 2 + len(named)]
    assert {lane.cell_len for lane in lanes} == {120}
    assert not any("\x1b" in lane.plain for lane in lanes) and any("[bold red]" in lane.plain for lane in lanes)


def test_a_late_burn_that_is_for_no_event_puts_its_satellite_before_the_calm_ones(tmp_path):
    config = "".join(f"[satellites.{number}]\n" for number in (1, 2, 3, 4))
    workspace = workspace_with(tmp_path, of_satellite(1, GREEN), of_satellite(2, RED), config=config)
    schedule.add_burn(workspace, "4", NOW + HOUR, (0.01, 0.0, 0.0))
    later = open_workspace(tmp_path, config, clock(NOW + 2 * HOUR))
    satellites = FleetOverview(later, later.rows()).satellites
    assert [satellite.level for satellite in satellites[:3]] == [Level.RED, None, Level.GREEN]
    assert satellites[1].id == "4" and "LATE" in drawn(later)[3]
