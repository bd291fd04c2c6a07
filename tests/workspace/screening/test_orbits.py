"""Orbit data in the workspace, and how it bears on events."""

import time
from dataclasses import replace
from datetime import timedelta
from itertools import permutations

import numpy as np
import pytest

from ccconsole.assessment.geometry import encounter_of
from ccconsole.assessment.source import SCREENING_ORIGINATOR
from ccconsole.astro.frames import rtn_axes
from ccconsole.astro.two_body import propagate
from ccconsole.config.policy import Level
from ccconsole.events.checks import event_flags
from ccconsole.formats.cdm.write import to_kvn
from ccconsole.formats.elements.records import ElementSet
from ccconsole.formats.elements.write import to_csv
from ccconsole.screening.trajectory import EphemerisOrbit
from ccconsole.service.inbox_reader import InboxReader
from ccconsole.workspace import decisions, maintenance
from ccconsole.workspace.clock import clock
from ccconsole.workspace.opening import open_case
from ccconsole.workspace.screening import orbits
from ccconsole.workspace.workspace import Workspace
from tests import skies
from tests.clock import START
from tests.formats.samples import as_zip
from tests.samples import HOUR, TCA, deliver, drop, ingest, message, only_event, open_workspace
from tests.service.running import eventually

DAY = 24 * HOUR
OWN = skies.sky(START).sets[0]


def ephemeris(cdm, up_m=0.0, ahead_s=0.0, hours_ago=0.5, around=TCA, burn=None, **more):
    """The message's primary on a two-body orbit, raised by so much at TCA and so far ahead of its time."""
    body = encounter_of(cdm).primary
    r_m, v_m_s = body.r_m + up_m * rtn_axes(body.r_m, body.v_m_s)[0], body.v_m_s
    if burn:
        r_m, v_m_s = propagate(r_m, v_m_s, np.array(-burn[0]))
        r_m, v_m_s = propagate(r_m, v_m_s * (1 + burn[1] / np.linalg.norm(v_m_s)), np.array(burn[0]))
    offsets_s = np.arange(-600.0, 601.0, 60.0)
    times = [around + timedelta(seconds=each) for each in offsets_s]
    return skies.oem(times, *propagate(r_m, v_m_s, offsets_s + ahead_s), START - hours_ago * HOUR, **more)


def epochs(workspace, start=START):
    return {
        id: [each.epoch for each in sets]
        for id, sets in orbits.catalogue_from(workspace, start.timestamp()).sets.items()
    }


def in_force(workspace, time=TCA):
    time_s = time.timestamp()
    return orbits.of_object(workspace, "90001", time_s).in_force("90001", time_s, time_s).at(time_s)


def screened(level, hours_ago):
    return to_kvn(replace(message(level, hours_ago), originator=SCREENING_ORIGINATOR))


def own_source(event):
    (history,) = (each for source, each in event.sources.items() if "EPHEMERIS" in source)
    return history[-1].assessment


def test_the_catalogue_is_each_objects_newest_set_and_a_set_clock_knows_no_later_one(tmp_path):
    old, other = replace(OWN, epoch=START - 5 * DAY), replace(OWN, id="7", epoch=START - HOUR)
    workspace = deliver(open_workspace(tmp_path), to_csv([OWN, other]))
    deliver(workspace, to_csv([old, replace(old, id="8")]))
    assert epochs(workspace) == {"90001": [OWN.epoch], "7": [other.epoch], "8": [old.epoch]}
    earlier = Workspace(workspace.paths, clock(START - 3 * DAY))
    assert epochs(earlier) == {"90001": [old.epoch], "8": [old.epoch]}


def test_old_catalogues_are_dropped_but_for_the_sets_that_nothing_has_replaced(tmp_path, monkeypatch):
    workspace = deliver(open_workspace(tmp_path), to_csv([replace(OWN, id="7")]), ephemeris(message()))
    for day in range(40):
        monkeypatch.setattr(time, "time", lambda day=day: (START + day * DAY).timestamp())
        workspace.now = lambda day=day: START + day * DAY
        deliver(workspace, to_csv([replace(OWN, epoch=START + day * DAY)]))
    assert epochs(workspace, START + 39 * DAY) == {"7": [OWN.epoch], "90001": [START + 39 * DAY]}
    assert [workspace.store.value(f"SELECT count(*) FROM {x}") for x in ("orbit_files", "element_sets")] == [16, 16]
    assert isinstance(in_force(workspace), EphemerisOrbit)


def test_an_archive_with_a_message_element_sets_and_an_ephemeris_loses_none_of_them(tmp_path):
    workspace = open_workspace(tmp_path)
    files = {"a.oem": ephemeris(message()), "b.cdm": to_kvn(message()), "c.csv": to_csv([replace(OWN, id="7")])}
    deliver(workspace, as_zip(files))
    assert not workspace.rejections() and only_event(workspace).sources
    assert list(epochs(workspace)) == ["7"]
    assert isinstance(in_force(workspace), EphemerisOrbit)


def test_a_set_dated_in_the_future_does_not_cause_the_one_in_force_to_be_dropped(tmp_path, monkeypatch):
    future = replace(OWN, epoch=START + 30 * DAY)
    workspace = deliver(open_workspace(tmp_path), to_csv([OWN, future]))
    monkeypatch.setattr(time, "time", lambda: (START + 20 * DAY).timestamp())
    workspace.now = lambda: START + 20 * DAY
    deliver(workspace, to_csv([replace(OWN, id="7")]))
    assert epochs(workspace, START + 20 * DAY)["90001"] == [OWN.epoch, future.epoch]


def test_an_ephemeris_goes_before_the_element_set_once_it_is_made_and_until_it_runs_out(tmp_path):
    workspace = deliver(open_workspace(tmp_path), message(), to_csv([OWN]), ephemeris(message()))
    assert isinstance(in_force(workspace), EphemerisOrbit)
    assert isinstance(in_force(workspace, TCA + HOUR), ElementSet)
    assert isinstance(in_force(Workspace(workspace.paths, clock(START - HOUR))), ElementSet)


def test_a_result_that_took_a_what_if_for_operational_is_made_again_and_leaves_no_twin(tmp_path):
    cdm = message("green", 3.0)
    workspace = deliver(open_workspace(tmp_path), cdm, ephemeris(cdm, 140.0, hours_ago=2), ephemeris(cdm, -300.0))
    assert only_event(workspace).assessment.level is Level.GREEN
    with workspace.store.writing():  # as the migration from the first release does it
        workspace.store.query("UPDATE ephemerides SET what_if = 1, name = 'special.oem' WHERE file = 2")
    for _ in range(2):
        list(maintenance.rebuild(workspace, []))
        assert only_event(workspace).assessment.level is Level.RED
        assert len(workspace.store.messages.serials()) == 3


@pytest.mark.parametrize("order", [1, -1])
def test_the_files_of_a_past_event_give_what_they_gave_at_the_time(tmp_path, order):
    cdm = message("green")
    files = [cdm, ephemeris(cdm, 140.0), ephemeris(cdm, -300.0, hours_ago=-1000)][::order]
    workspace = deliver(open_workspace(tmp_path, now=clock(TCA + 100 * DAY)), *files)
    assert [round(each.assessment.rtn_m[0]) for each in only_event(workspace).updates] == [150, 10]


def test_two_satellites_that_both_have_ephemerides_meet_by_those_in_any_order_of_arrival(tmp_path):
    cdm = message("green")
    files = cdm, ephemeris(cdm, 70.0), ephemeris(cdm.swapped(), -70.0, object_id="91001")
    for number, order in enumerate(permutations(files)):
        event = only_event(deliver(open_workspace(tmp_path / str(number)), *order))
        assert sorted(round(each.assessment.rtn_m[0]) for each in event.updates) == [10, 80, 80, 150]
        assert event.assessment.source.name == "CCCONSOLE EPHEMERIS ON DEMO +eph 90001,91001"


def test_a_designator_in_a_message_says_whose_an_ephemeris_is(tmp_path):
    cdm = message("green")
    cdm = replace(cdm, objects=(replace(cdm.objects[0], designator="2024-001A"), cdm.objects[1]))
    workspace = deliver(open_workspace(tmp_path), cdm, ephemeris(cdm, 140.0, object_id="2024-001-A"))
    assert only_event(workspace).assessment.level is Level.RED


def test_a_what_if_is_a_source_of_its_own_in_any_order_of_arrival(tmp_path):
    first = message("green", 3.0, radial_m=200.0)
    cdm = message("green", 2.0)
    files = {"own.oem": ephemeris(cdm, 140.0, hours_ago=4), "special.oem": ephemeris(cdm, -300.0, hours_ago=3.5)}
    for number, names in enumerate(permutations(files)):
        workspace = deliver(open_workspace(tmp_path / str(number)), first, cdm)
        for name in names:
            named(workspace, name, files[name])
        event = only_event(workspace)
        assert event.assessment.level is Level.RED
        assert [len(history) for history in event.sources.values()] == [2, 2, 2]
        results = [history[-1].assessment for history in event.sources.values()]
        assert sorted((round(each.rtn_m[0]), each.source.what_if) for each in results) == [
            (10, False),
            (150, False),
            (450, True),
        ]
        assert event.assessment.primary.ephemeris_name.startswith("own: own.oem;")
        assert event.assessment.primary.observed[1] == START - 4 * HOUR


@pytest.mark.parametrize("known", [True, False])
def test_an_earth_fixed_message_past_the_table_of_earth_orientation_is_flagged(tmp_path, known):
    tca = TCA if known else TCA + 3650 * DAY
    cdm = message("red", tca=tca, frame="ITRF")
    event = only_event(deliver(open_workspace(tmp_path), cdm, ephemeris(cdm, around=tca)))
    assert ("earth_orientation" in {flag.code for flag in own_source(event).flags}) is not known


def named(workspace, name, text):
    ingest(workspace, drop(workspace, text, name))
    return workspace


@pytest.mark.parametrize("way_out", ["catalogue", "configuration"])
def test_an_ephemeris_with_no_catalogue_number_is_taken_once_it_has_one(tmp_path, way_out):
    workspace = deliver(open_workspace(tmp_path), message("green"))
    drop(workspace, ephemeris(message("green"), up_m=140.0, object_id="2024-001-A"))
    reader = InboxReader(workspace, lambda: None)
    try:
        eventually(lambda: (reader.step(), workspace.rejections())[1])
        assert 'designator = "2024-001-A"' in workspace.rejections()[0].cause
        if way_out == "catalogue":
            drop(workspace, to_csv([replace(OWN, designator="2024-001A")]))
        else:
            workspace.paths.config.write_text(skies.CONFIG + 'designator = "2024-001A"')
            workspace.reload_config()
        eventually(lambda: (reader.step(), only_event(workspace).assessment.level is Level.RED)[1])
    finally:
        reader.close()
    assert not workspace.rejections()


def test_the_own_ephemeris_is_another_source_in_any_order_of_arrival(tmp_path):
    first, second = message("green", 3.0, radial_m=200.0), message("green", 2.0)
    for number, files in enumerate(permutations([first, second, ephemeris(second, up_m=140.0)])):
        event = only_event(deliver(open_workspace(tmp_path / str(number)), *files))
        assert event.assessment == own_source(event) and event.assessment.level is Level.RED
        assert event.assessment.rtn_m[0] == pytest.approx(150.0 - 140.0, abs=0.1)
        (flag,) = (each for each in event_flags(event) if each.code == "own_ephemeris")
        assert "140 m from the message's state" in flag.text and "the message's is used" in flag.text


def test_the_ephemeris_brings_its_covariance_and_a_new_closest_approach(tmp_path):
    cdm = message("green", approach_angle_deg=180.0)
    workspace = deliver(open_workspace(tmp_path), cdm, ephemeris(cdm, ahead_s=2.0, sigmas_m=(3.0, 40.0, 2.0)))
    found = own_source(only_event(workspace))
    assert (found.tca - TCA).total_seconds() == pytest.approx(-1.0, abs=0.01)  # head on, they share the gap
    assert found.primary.sigmas_m == pytest.approx((3.0, 40.0, 2.0))


@pytest.mark.parametrize("change", [{"up_m": 3000.0}, {"ahead_s": 400.0}])
@pytest.mark.parametrize("covariance", [True, False])
def test_a_far_ephemeris_never_turns_a_red_green_however_late_it_comes(tmp_path, change, covariance):
    cdm = message("deep red", hours_ago=60.0)
    if not covariance:
        cdm = replace(cdm, objects=(replace(cdm.objects[0], covariance=None), cdm.objects[1]))
    workspace = deliver(open_workspace(tmp_path), cdm, ephemeris(cdm, sigmas_m=(3.0, 40.0, 2.0), **change))
    event = only_event(workspace)
    assert (event.assessment.level, own_source(event).level, event.stale) == (Level.RED, Level.GREEN, [])
    assert decisions.pin(workspace, event, own_source(event).source.name).assessment.level is Level.GREEN


def test_the_newest_ephemeris_that_covers_the_event_counts_and_a_rebuild_makes_it_again(tmp_path):
    cdm = message("green", 3.0)
    files = ephemeris(cdm, 140.0, hours_ago=2), ephemeris(cdm, 20.0, hours_ago=1), ephemeris(cdm, around=TCA + DAY)
    workspace = deliver(open_workspace(tmp_path), cdm, *files)
    before = [each.assessment for each in only_event(workspace).updates]
    assert [round(each.rtn_m[0]) for each in before] == [150, 10, 130]
    with workspace.store.writing():
        workspace.store.query("DELETE FROM messages WHERE source LIKE 'CCCONSOLE%'")
    list(maintenance.rebuild(workspace, []))
    assert [each.assessment for each in only_event(workspace).updates] == before


@pytest.mark.parametrize(("flown_m_s", "held"), [(0.05, True), (0.0, False)])
def test_a_burn_that_the_ephemeris_holds_is_not_applied_twice(tmp_path, flown_m_s, held):
    cdm = message("red")
    workspace = deliver(open_workspace(tmp_path, skies.CONFIG), cdm)
    planner = open_case(workspace, only_event(workspace)).planner(START)
    decisions.decide(
        workspace, only_event(workspace), "mitigate", "", planner.select(*planner.burns([60000.0], [(0.05, 0.0, 0.0)]))
    )
    event = only_event(deliver(workspace, ephemeris(cdm, burn=(60000.0, flown_m_s))))
    contents = [update.on_schedule.contents[0] for update in event.updates]
    assert [(content.is_known, content.is_contained) for content in contents] == [(True, False), (True, held)]


@pytest.mark.parametrize(
    ("cdm", "found", "level"),
    [("green", "red", "green"), ("red", "green", "red"), ("unknown", "red", "red"), ("unknown", "green", "unknown")],
)
def test_a_screening_result_counts_only_where_no_recent_cdm_has_both_covariances(tmp_path, cdm, found, level):
    for number, (cdm_ago, found_ago) in enumerate([(20.0, 1.0), (1.0, 2.0)]):
        workspace = deliver(open_workspace(tmp_path / str(number)), message(cdm, cdm_ago), screened(found, found_ago))
        event = only_event(workspace)
        assert (len(event.sources), event.assessment.level.word, event.stale) == (2, level, [])


def test_a_cdm_that_bears_out_an_ignored_screening_result_reopens_it(tmp_path):
    workspace = deliver(open_workspace(tmp_path), screened("deep red", 2.0))
    assert workspace.view().last_message_s() is None  # a screening does not hide a quiet feed
    decisions.decide(workspace, only_event(workspace), "ignore")
    assert only_event(deliver(workspace, message("red"))).status == "reopened"
