"""Old greens, wrong creation dates, quiet sources, TCAs that drift, and short notices."""

import json
import math
from dataclasses import replace
from datetime import UTC, datetime, timedelta

import numpy as np
import pytest
from sgp4.api import WGS72, Satrec

from ccconsole.assessment.flags import FlagCode
from ccconsole.assessment.source import SCREENING_ORIGINATOR
from ccconsole.cli.main import main
from ccconsole.config.policy import Level
from ccconsole.events.checks import event_flags
from ccconsole.events.listing import parse_filter
from ccconsole.formats.cdm.message import Tracking
from ccconsole.formats.cdm.notice import notice_text
from ccconsole.workspace import decisions, maintenance
from ccconsole.workspace.clock import clock
from ccconsole.workspace.opening import open_case
from tests import skies
from tests.clock import START
from tests.samples import HOUR, TCA, deliver, drop, levels, message, only_event, open_workspace, with_objects
from tests.workspace.screening.test_orbits import ephemeris

MINUTE = timedelta(minutes=1)


def said(event, code):
    return " ".join(flag.text for flag in event_flags(event) if flag.code is code)


def screening(epoch_hours_ago):
    made = replace(message("red", hours_ago=0.5), originator=SCREENING_ORIGINATOR)
    return with_objects(made, tracking=Tracking(last_observation=START - epoch_hours_ago * HOUR))


@pytest.mark.parametrize(
    ("cdm_hours_ago", "epoch_hours_ago", "is_green"), [(144, 2, False), (25, 2, True), (144, 130, True)]
)
def test_a_green_cdm_sets_aside_only_a_screening_whose_element_sets_are_not_much_newer(
    tmp_path, cdm_hours_ago, epoch_hours_ago, is_green
):
    workspace = deliver(open_workspace(tmp_path), message("green", cdm_hours_ago), screening(epoch_hours_ago))
    assert (only_event(workspace).assessment.level is Level.GREEN) == is_green


@pytest.mark.parametrize("ingest_time", [None, START, START - 0.5 * HOUR])
@pytest.mark.parametrize("order", [1, -1])
def test_a_green_dated_48_h_ahead_does_not_hide_the_red_of_an_hour_ago(tmp_path, ingest_time, order):
    deliver(open_workspace(tmp_path, now=clock(ingest_time)), *[message("red", 1), message("green", -48)][::order])
    for time in (None, START + MINUTE, START + 49 * HOUR):
        workspace = open_workspace(tmp_path, now=clock(time))
        event = only_event(workspace)
        assert levels(workspace.rows()) == ["red"] and event.assessment.level is Level.RED
        assert not event.stale


def test_a_postdated_message_stays_so_after_a_rebuild_and_is_no_new_message(tmp_path):
    workspace = deliver(open_workspace(tmp_path), message("red", 1), message("green", -48))
    list(maintenance.rebuild(workspace, []))
    event = only_event(deliver(workspace, message("green", -48)))
    assert (event.assessment.level, len(event.updates)) == (Level.RED, 2)


def test_a_postdated_red_counts_until_its_source_sends_a_later_message_or_it_is_acknowledged(tmp_path):
    for folder in ("superseded", "acknowledged"):
        workspace = deliver(open_workspace(tmp_path / folder), message("red", -48), message("green", 1))
        event = only_event(deliver(workspace, message("green", -50)))
        assert event.assessment.level is Level.RED
        assert "dated 2026-12-24" in said(event, FlagCode.POSTDATED)
        if folder == "superseded":
            deliver(workspace, message("green", -0.5))
        else:
            decisions.acknowledge(workspace, event, event.assessment.source.name)
        assert levels(workspace.rows()) == ["green"]


def test_a_postdated_message_keeps_its_place_when_a_burn_moves_it(tmp_path):
    workspace = deliver(open_workspace(tmp_path), message("red", 1), message("deep red", -48))
    planner = open_case(workspace, only_event(workspace)).planner(START)
    burn = planner.select(*planner.burns([6 * 3600.0], [(0.002, 0.0, 0.0)]))
    event = decisions.decide(workspace, only_event(workspace), "mitigate", "", burn)
    assert [update.scheduled.source.name for update in event.counting] == ["DEMO", "DEMO (postdated)"]
    assert not event.stale and all(update.scheduled.created < START + HOUR for update in event.counting)


def test_a_result_on_a_postdated_message_hides_none_on_the_one_before(tmp_path):
    """The ephemeris has the red's primary, and the secondary of the postdated message has moved away."""
    red = message("red", 1)
    away = replace(message("green", -48), objects=(red.objects[0], message("green").objects[1]))
    event = only_event(deliver(open_workspace(tmp_path, skies.CONFIG), red, away, ephemeris(red)))
    own = [update.assessment for update in event.counting if not update.assessment.source.is_received]
    assert sorted(this.level for this in own) == [Level.GREEN, Level.RED]


def test_under_a_clock_set_ahead_messages_are_dated_as_they_say(tmp_path):
    workspace = open_workspace(tmp_path, now=clock(START + 30 * HOUR))
    assert levels(deliver(workspace, message("red", -20), message("green", -29)).rows()) == ["green"]


@pytest.mark.parametrize(
    ("level", "originator", "hours"), [("red", "CSpOC", 24), ("red", "TraCSS", 16), ("red", "CAESAR", 36)]
)
def test_a_source_is_quiet_by_its_providers_cadence_and_the_level_stands(tmp_path, level, originator, hours):
    deliver(open_workspace(tmp_path), replace(message(level, 0), originator=originator))
    for offset, expected in ((hours - 1, ""), (hours + 1, f"{hours + 1} h old"), (60, "2.5 days old"), (73, "")):
        workspace = open_workspace(tmp_path, now=clock(START + offset * HOUR))
        (row,) = workspace.rows()
        text = said(only_event(workspace), FlagCode.QUIET)
        assert text.endswith(expected) and bool(text) == bool(expected)
        assert parse_filter("flag:quiet")(row, workspace.now().timestamp()) == bool(expected)
        assert levels([row]) == [level]


@pytest.mark.parametrize(("hours_ago", "is_quiet"), [(60, False), (80, True)])
@pytest.mark.parametrize(("radial_m", "ephemeris_name"), [(0.0, "ORBIT 7"), (1500.0, None)])
def test_what_providers_need_not_repeat_is_quiet_only_after_3_days(
    tmp_path, radial_m, ephemeris_name, hours_ago, is_quiet
):
    once = with_objects(message("red", hours_ago, radial_m=radial_m), ephemeris_name=ephemeris_name)
    assert bool(said(only_event(deliver(open_workspace(tmp_path), once)), FlagCode.QUIET)) == is_quiet


@pytest.mark.parametrize("order", [1, -1])
def test_an_event_whose_tca_drifts_is_linked_to_its_twin_and_keeps_its_level(tmp_path, order):
    updates = [message("red", 9), message("green", 1, tca=TCA + 14 * MINUTE)]
    workspace = deliver(open_workspace(tmp_path), *updates[::order])
    rows = sorted(workspace.rows(), key=lambda row: row.tca_s)
    old, new = (workspace.event(row.id) for row in rows)
    assert all("DRIFT" in row.tags for row in rows) and levels(rows) == ["green", "red"]
    assert f"14 min later, and are event {new.id}" in said(old, FlagCode.TCA_DRIFT)
    assert f"older messages are event {old.id}" in said(new, FlagCode.TCA_DRIFT)
    (then,) = open_workspace(tmp_path, now=clock(START - 5 * HOUR)).rows()
    assert "DRIFT" not in then.tags
    assert not any("DRIFT" in row.tags for row in deliver(workspace, message("red", 0.9)).rows())


@pytest.mark.parametrize(
    "other",
    [
        message("green", 1, tca=TCA + 48 * MINUTE),
        message("green", 9, tca=TCA + 14 * MINUTE),
        replace(message("green", 1, tca=TCA + 14 * MINUTE), originator="OTHER"),
    ],
    ids=["half a revolution", "one run", "another source"],
)
def test_another_approach_of_the_pair_is_not_linked(tmp_path, other):
    rows = deliver(open_workspace(tmp_path), message("red", 9), other).rows()
    assert len(rows) == 2 and not any("DRIFT" in row.tags for row in rows)


INCLINATIONS_DEG = {90001: 30.0, 91001: 100.0}
SIGMAS_M = ((20.0, 300.0, 15.0), (40.0, 900.0, 30.0))


def catalogue(anomaly_deg=0.0):
    """Both objects are at their common node at TCA."""
    heading = (
        "NORAD_CAT_ID,EPOCH,MEAN_MOTION,ECCENTRICITY,INCLINATION,RA_OF_ASC_NODE,ARG_OF_PERICENTER,MEAN_ANOMALY,BSTAR\n"
    )
    epoch = f"{NOTICE_TCA:%Y-%m-%dT%H:%M:%S}"
    anomalies_deg = (0.0, anomaly_deg)
    rows = zip(INCLINATIONS_DEG.items(), anomalies_deg, strict=True)
    return heading + "".join(f"{id},{epoch},15,0.0001,{tilt},0,0,{anomaly},0\n" for (id, tilt), anomaly in rows)


NOTICE_TCA = START + 0.5 * HOUR


def notice(radial_m, sigmas_m=SIGMAS_M, created=START - HOUR):
    return notice_text(
        primary_id="90001",
        primary_name=None,
        secondary_id="91001",
        secondary_name=None,
        created=created,
        tca=NOTICE_TCA,
        rtn_m=(radial_m, 0.0, 0.0),
        primary_sigmas_m=sigmas_m[0],
        secondary_sigmas_m=sigmas_m[1],
    )


def approach_angle_rad():
    velocities = []
    for tilt_deg in INCLINATIONS_DEG.values():
        orbit = Satrec()
        days = (NOTICE_TCA - datetime(1949, 12, 31, tzinfo=UTC)) / timedelta(days=1)
        orbit.sgp4init(WGS72, "i", 1, days, 0, 0, 0, 0.0001, 0, math.radians(tilt_deg), 0, 15 * 2 * math.pi / 1440, 0)
        velocities.append(np.array(orbit.sgp4_tsince(0.0)[2]))
    return math.acos(velocities[0] @ velocities[1] / np.prod(np.linalg.norm(velocities, axis=1)))


@pytest.mark.parametrize("order", [1, -1])
def test_a_notice_with_sigmas_gets_a_pc_from_the_catalogues_velocities(tmp_path, order):
    """For a small HBR, Pc is its area times the density. The horizontal axis of the B-plane bisects the velocities."""
    event = only_event(deliver(open_workspace(tmp_path), *[catalogue(), notice(30.0)][::order]))
    radial, along, across = np.square(SIGMAS_M).sum(axis=0)
    half_rad = approach_angle_rad() / 2
    horizontal = along * math.cos(half_rad) ** 2 + across * math.sin(half_rad) ** 2
    expected = event.assessment.hbr.metres**2 / (2 * math.sqrt(radial * horizontal)) * math.exp(-(30**2) / radial / 2)
    assert event.assessment.pc == pytest.approx(expected, rel=0.02)
    assert event.assessment.level is Level.RED and said(event, FlagCode.SHORT_FORM)


def test_assess_gives_a_notice_the_pc_that_its_event_has(tmp_path, capsys):
    workspace = deliver(open_workspace(tmp_path), catalogue())
    assert main(["assess", str(drop(workspace, notice(30.0))), "--json", "--workspace", str(tmp_path)]) == 0
    (record,) = json.loads(capsys.readouterr().out)
    assert record["pc"] == pytest.approx(only_event(deliver(workspace, notice(30.0))).assessment.pc)
    assert record["level"] == "red"


def test_a_pc_from_the_catalogue_reopens_a_decision_on_the_notice(tmp_path):
    workspace = deliver(open_workspace(tmp_path), notice(30.0))
    decisions.decide(workspace, only_event(workspace), "ignore")
    event = only_event(deliver(workspace, catalogue()))
    assert (event.status, len(event.updates)) == ("reopened", 1)


def test_a_notice_is_never_green_and_a_later_one_replaces_it(tmp_path):
    workspace = deliver(open_workspace(tmp_path), catalogue(), notice(30.0), notice(900.0, created=START - 0.5 * HOUR))
    this = only_event(workspace).assessment
    assert this.pc < 1e-10 and this.level is Level.UNKNOWN
    assert only_event(deliver(workspace, notice(5000.0, (None, None), START))).assessment.pc is None


@pytest.mark.parametrize("files", [[], [catalogue(anomaly_deg=40.0)]], ids=["no catalogue", "orbits that do not meet"])
def test_a_notice_has_no_pc_without_the_right_velocities(tmp_path, files):
    assert only_event(deliver(open_workspace(tmp_path), *files, notice(30.0))).assessment.pc is None
