"""A flag is a warning only where it could change the decision."""

import math
from dataclasses import replace
from datetime import timedelta

import pytest

from ccconsole.assessment.assess import analyse
from ccconsole.assessment.records import Choices
from ccconsole.config.policy import Level, Policy
from ccconsole.demo.conjunctions import Craft
from ccconsole.events.checks import event_flags
from ccconsole.events.listing import parse_filter
from ccconsole.formats.cdm.message import Tracking
from tests.reference import DATA, needs_data
from tests.samples import NOW, conjunction, deliver, ingest, only_event, secondary, update, with_objects, workspace_at

RADIAL_SIGMA_M = math.hypot(6.0, 15.0)
OLD = Tracking(last_observation=NOW - timedelta(days=20))


def weights(message):
    return {flag.code: flag.weight for flag in analyse(message, Policy()).assessment.flags}


def at_sigmas(sigmas, **changes):
    return secondary(conjunction(91001, "ROCK", sigmas * RADIAL_SIGMA_M), **changes)


@pytest.mark.parametrize(("sigmas", "weight"), [(40, "note"), (4, "warning"), (3, "warning"), (2, "warning")])
def test_old_tracking_is_a_note_only_far_from_danger(sigmas, weight):
    assert weights(at_sigmas(sigmas, tracking=OLD).message()) == {"old_tracking": weight}


def test_a_reported_pc_near_amber_keeps_the_warnings():
    message = replace(at_sigmas(40, tracking=OLD).message(), pc_reported=5e-6)
    assert weights(message)["old_tracking"] == "warning"


def test_a_guessed_radius_that_may_reach_the_miss_is_a_warning():
    tight = Craft("90001", "DEMO-1", "PAYLOAD", (0.5, 1.0, 0.5), None)
    near = replace(at_sigmas(1, sigmas_m=(0.5, 1.0, 0.5)), primary=tight, horizontal_m=0.0)
    assert weights(near.message()) == {"guessed_radius": "warning"}
    assert weights(replace(near, radial_m=100.0).message()) == {"guessed_radius": "note"}


@pytest.mark.parametrize(("sigmas", "weight"), [(4.5, "warning"), (9, "note")])
def test_a_guessed_radius_is_a_note_where_ten_times_the_radius_is_green_too(sigmas, weight):
    message = replace(with_objects(at_sigmas(sigmas, tracking=OLD).message(), radius_m=None), pc_reported=None)
    found = analyse(message, Policy()).assessment
    larger = analyse(message, Policy(), Choices(hbr_m=10 * found.hbr.metres)).assessment
    assert (larger.level is Level.GREEN) == (weight == "note")
    assert weights(message) == {"old_tracking": "warning", "guessed_radius": weight}


def test_a_header_that_differs_is_a_warning_however_far_the_states_are():
    assert weights(replace(at_sigmas(40).message(), miss_m=400.0)) == {"header_mismatch": "warning"}


def test_the_table_shows_warnings_and_the_filter_finds_notes_too(tmp_path):
    far = at_sigmas(40, tracking=replace(OLD, observations_used=50))
    workspace = deliver(workspace_at(tmp_path), far, update(far))
    (row,) = workspace.rows()
    assert row.tags == ""
    assert parse_filter("flag:old flag:same")(row, 0.0)
    assert [flag.weight for flag in event_flags(only_event(workspace))] == ["note", "note"]
    (row,) = deliver(workspace, update(far, 1.5, radial_m=60.0)).rows()
    assert row.tags == "JMP OLD SAME"


@pytest.mark.parametrize(
    ("sedr_w_kg", "changes", "longest_days"),
    [
        (4e-4, {}, 18),
        (8e-4, {}, 17),
        (0.02, {}, 8),
        (0.06, {}, 7),
        (1e-8, {}, 14.009 + 0.0098 * 95.65),
        (1e-8, {"altitude_m": 35786e3, "frame": "ITRF"}, 14.009 + 0.0098 * 1436.07),
        (4e-4, {"speed_ratio": math.sqrt(1.5)}, 14.009 + 0.0098 * 95.65 * 2**1.5),  # an eccentricity of 0.5
        (1e-8, {"altitude_m": 80000e3}, 30),
    ],
)
def test_the_longest_od_span_of_each_drag_class(sedr_w_kg, changes, longest_days):
    for days, raised in ((longest_days - 0.02, False), (longest_days + 0.02, True)):
        tracked = at_sigmas(2, tracking=Tracking(span_s=days * 86400, sedr_w_kg=sedr_w_kg))
        assert ("fit_span" in weights(replace(tracked, **changes).message())) is raised


@needs_data
def test_an_ordinary_week_is_quiet(tmp_path):
    workspace = workspace_at(tmp_path)
    ingest(workspace, DATA / "cdm/week")
    rows = workspace.rows()
    assert [row.level for row in rows if row.level] == [Level.RED]
    assert sum(bool(row.tags) for row in rows if not row.level) <= len(rows) / 10
