"""Which message sets an event's level, when a decision stops standing, and the flags of a history."""

from dataclasses import replace

import pytest

from ccconsole.assessment.flags import FlagCode
from ccconsole.assessment.records import BPlane, Choices, Method, Radius
from ccconsole.assessment.source import SourceKind
from ccconsole.config.policy import Level, Policy
from ccconsole.events.checks import event_checks, event_flags
from ccconsole.events.event import EventStatus, choices_for
from ccconsole.events.journal import Decided, Decision, PrimarySet, RadiusSet, SourceAcknowledged, SourcePinned
from tests.events.histories import AMBER_PC, GREEN_PC, HOUR, RED_PC, START, event_of, result, stamp

SCREENED = {"source": "S", "kind": SourceKind.SCREENING}
ON_EPHEMERIS = {"source": "E", "kind": SourceKind.OWN_EPHEMERIS, "originator": "A"}


def counting(*results, journal=()):
    return sorted(update.assessment.source.name for update in event_of(*results, journal=journal).counting)


def raised(event, code):
    return [check.raised for check in event_checks(event, event.governing) if check.code is code]


def test_the_worst_of_each_sources_latest_message_sets_the_level():
    event = event_of(result(RED_PC, 0), result(GREEN_PC, 2), result(AMBER_PC, 1, "B"))
    assert (event.assessment.source.name, event.assessment.level) == ("B", Level.AMBER)


@pytest.mark.parametrize(
    ("pc", "hours", "counts"),
    [
        (GREEN_PC, 24.0, True),
        (GREEN_PC, 24.01, False),
        (AMBER_PC, 24.01, True),
        (RED_PC, 90.0, True),
    ],
)
def test_a_source_is_stale_after_24_hours_and_then_counts_only_from_amber_up(pc, hours, counts):
    event = event_of(result(pc, 0, "B"), result(GREEN_PC, hours))
    assert (len(event.counting) == 2) is counts
    assert raised(event, FlagCode.STALE) == ([True] if counts and hours > 24 else [])


@pytest.mark.parametrize(("source", "seen", "counts"), [("B", 2, ["A"]), ("A", 2, ["A", "B"]), ("C", 2, ["A", "B"])])
def test_an_acknowledgement_covers_only_its_own_source(source, seen, counts):
    journal = [SourceAcknowledged(source, **stamp(seen))]
    assert counting(result(RED_PC, 0, "B"), result(GREEN_PC, 30), journal=journal) == counts


def test_an_acknowledgement_does_not_cover_a_message_that_came_after_it():
    results = result(RED_PC, 0, "B"), result(GREEN_PC, 30), result(RED_PC, 1, "B")
    assert counting(*results, journal=[SourceAcknowledged("B", **stamp(2))]) == ["A", "B"]


def test_our_own_results_make_no_received_message_stale():
    assert event_of(result(GREEN_PC, 0), result(RED_PC, 50, **SCREENED)).is_current("A")


def test_without_a_received_message_age_goes_by_the_newest_result():
    event = event_of(result(GREEN_PC, 0, **SCREENED), result(GREEN_PC, 30, "T", SourceKind.SCREENING))
    assert (event.is_current("S"), event.is_current("T")) == (False, True)


@pytest.mark.parametrize(("under_hour", "current"), [(0, False), (10, True), (29, True), (29.5, False)])
def test_a_result_on_our_ephemeris_is_as_old_as_the_message_under_it(under_hour, current):
    results = [result(GREEN_PC, 0), result(GREEN_PC, under_hour), result(GREEN_PC, 29, **ON_EPHEMERIS)]
    others = [result(GREEN_PC, 28, "0"), result(GREEN_PC, 28, "B"), result(GREEN_PC, 30, "B")]
    assert event_of(*results, *others).is_current("E") is current


@pytest.mark.parametrize(
    ("first", "counts"),
    [
        (result(GREEN_PC), ["A"]),
        (result(GREEN_PC, pc_method=Method.BOUND), ["A", "B", "S"]),
        (result(GREEN_PC, pc_method=Method.REPORTED), ["A", "B", "S"]),
        (result(None), ["A", "B", "S"]),
        (result(GREEN_PC, **ON_EPHEMERIS), ["B", "E", "S"]),
    ],
)
def test_only_a_received_full_pc_sets_weaker_evidence_aside(first, counts):
    assert counting(first, result(None, 0, "B"), result(RED_PC, **SCREENED)) == counts


def test_of_two_copies_the_one_that_states_its_radius_is_used():
    event = event_of(result(RED_PC, hbr=Radius(20.0, "default", guessed=True)), result(AMBER_PC), result(GREEN_PC))
    event = replace(event, copies=tuple(replace(copy, content_key="same") for copy in event.copies))
    assert [update.serial for update in event.updates] == [2]
    assert event.known_at(Decided(Decision.WATCH, **stamp(seen=1))) == event.updates


def test_a_pin_selects_the_sources_latest_message_and_a_pin_of_no_source_is_void():
    results = result(AMBER_PC, 0), result(AMBER_PC, 1), result(GREEN_PC, 2), result(RED_PC, 0, "B")
    assert event_of(*results, journal=[SourcePinned("A", **stamp())]).governing.serial == 3
    assert counting(*results, journal=[SourcePinned("A", **stamp())]) == ["A"]
    assert event_of(*results, journal=[SourcePinned("C", **stamp())]).governing.serial == 4


@pytest.mark.parametrize(
    ("first", "later", "reason"),
    [
        (GREEN_PC, [AMBER_PC], "rose from green to amber"),
        (AMBER_PC, [RED_PC, AMBER_PC], "raised the level from amber to red"),
        (RED_PC, [GREEN_PC, AMBER_PC], "raised the level from green to amber"),
        (RED_PC, [10 * RED_PC], "tenfold"),
        (RED_PC, [20 * RED_PC], "tenfold"),
        (RED_PC, [4 * RED_PC, 11 * RED_PC, RED_PC], "tenfold"),
        (RED_PC, [9.9 * RED_PC], None),
        (RED_PC, [AMBER_PC], None),
        (GREEN_PC, [100 * GREEN_PC], None),
    ],
)
def test_a_higher_level_or_a_tenfold_pc_reopens_even_if_it_fades(first, later, reason):
    results = [result(pc, hour) for hour, pc in enumerate([first, *later])]
    event = event_of(*results, journal=[Decided(Decision.TRACK, **stamp(1, results[0].level))])
    assert event.status is (EventStatus.REOPENED if reason else EventStatus.TRACK)
    assert (reason or "") in (event.reopened_by or "")


@pytest.mark.parametrize(
    ("first", "later", "reopens"),
    [
        (result(RED_PC, **SCREENED), result(AMBER_PC, 1), True),
        (result(RED_PC, **SCREENED), result(RED_PC, 1), True),
        (result(RED_PC, **SCREENED), result(GREEN_PC, 1), False),
        (result(RED_PC, **SCREENED), result(RED_PC, 1, **SCREENED), False),
        (result(None, level=Level.AMBER), result(AMBER_PC, 1), False),
        (result(GREEN_PC, level=Level.AMBER), result(AMBER_PC, 1), True),
    ],
)
def test_better_evidence_of_a_risk_reopens_a_decision(first, later, reopens):
    event = event_of(first, later, journal=[Decided(Decision.IGNORE, **stamp(1, first.level))])
    assert (event.status is EventStatus.REOPENED) is reopens


def test_a_decision_on_a_replaced_message_is_reopened():
    assert "replaced" in event_of(result(RED_PC), journal=[Decided(Decision.IGNORE, **stamp(seen=0))]).reopened_by


@pytest.mark.parametrize(("hour", "known"), [(0, [2]), (1, [2, 1]), (2, [2, 1])])
def test_an_entry_knows_no_message_newer_than_the_newest_that_was_shown(hour, known):
    entry = Decided(Decision.WATCH, **stamp(seen=2, seen_until=START + hour * HOUR))
    assert [update.serial for update in event_of(result(RED_PC, 1), result(RED_PC, 0)).known_at(entry)] == known


@pytest.mark.parametrize("decision", Decision)
def test_the_status_is_the_last_decision(decision):
    journal = [Decided(Decision.WATCH, **stamp()), Decided(decision, **stamp()), RadiusSet(3.0, **stamp())]
    assert event_of(result(RED_PC)).status is EventStatus.NEW
    assert event_of(result(RED_PC), journal=journal).status == decision.value


def test_the_last_radius_and_primary_are_in_force():
    journal = [RadiusSet(3.0, **stamp()), PrimarySet("2", **stamp()), RadiusSet(4.0, **stamp())]
    assert choices_for("1", "2", [], Policy()) == Choices("1", None)
    assert choices_for("1", "2", journal, Policy()) == Choices("2", 4.0)
    assert choices_for("1", "2", [*journal, RadiusSet(None, **stamp())], Policy()) == Choices("2", None)


@pytest.mark.parametrize(("moved_m", "jumped"), [(29.0, False), (30.0, False), (31.0, True)])
def test_a_miss_that_moves_over_three_sigma_from_the_message_before_is_flagged(moved_m, jumped):
    def at(miss_m, hour):
        return result(RED_PC, hour, pc_2d=RED_PC, plane=BPlane((miss_m, 0.0), (100.0, 0.0, 100.0), (1.0, 1.0)))

    event = event_of(at(500.0, 0), at(900.0, 1), at(0.0, 2), at(moved_m, 3))
    assert raised(event, FlagCode.INCONSISTENT) == [jumped]


def test_a_bound_gives_no_covariance_to_compare_with():
    plane = BPlane((0.0, 0.0), (100.0, 0.0, 100.0), (1.0, 1.0))
    event = event_of(result(RED_PC, 0, plane=plane), result(RED_PC, 1, plane=replace(plane, miss_m=(900.0, 0.0))))
    assert raised(event, FlagCode.INCONSISTENT) == [None]


@pytest.mark.parametrize(
    ("before", "now", "same"), [("a", "a", True), ("a", "b", False), ("b", "a", False), (None, None, None)]
)
def test_a_message_on_the_same_tracking_is_flagged(before, now, same):
    event = event_of(result(RED_PC, 0, tracking_key=before), result(RED_PC, 1, tracking_key=now))
    assert raised(event, FlagCode.NO_NEW_TRACKING) == [same]


@pytest.mark.parametrize(("other", "disagree"), [(RED_PC, False), (GREEN_PC, True), (None, False)])
def test_current_sources_with_different_known_levels_disagree(other, disagree):
    assert raised(event_of(result(RED_PC), result(other, 0, "B")), FlagCode.SOURCES_DISAGREE) == [disagree]
    assert raised(event_of(result(RED_PC, 30), result(other, 0, "B")), FlagCode.SOURCES_DISAGREE) == [None]


def test_a_pin_cannot_hide_that_a_stale_source_is_red():
    event = event_of(result(GREEN_PC, 30), result(RED_PC, 0, "B"), journal=[SourcePinned("A", **stamp())])
    assert raised(event, FlagCode.SOURCES_DISAGREE) == [True]


def test_messages_with_one_header_and_other_numbers_are_flagged():
    event = event_of(result(RED_PC), result(GREEN_PC))
    twins = replace(event, copies=tuple(replace(copy, header_key="same") for copy in event.copies))
    assert raised(event, FlagCode.TWIN) == []
    assert [check.value[:10] for check in event_checks(twins, twins.governing) if check.raised] == ["2 messages"]


def test_a_source_is_judged_by_its_latest_message():
    event = event_of(result(GREEN_PC, 0), result(GREEN_PC, 1), result(RED_PC, 30), result(RED_PC, 30, "B"))
    assert event.is_current("A")
    assert raised(event, FlagCode.SOURCES_DISAGREE) == [False]


def test_sources_that_are_all_unknown_do_not_disagree():
    assert raised(event_of(result(None), result(None, 0, "B")), FlagCode.SOURCES_DISAGREE) == [False]


def test_a_message_is_compared_with_earlier_ones_only():
    event = event_of(result(RED_PC, 0), result(RED_PC, 1), result(RED_PC, 2))
    assert [update.serial for update in event.earlier(event.updates[1])] == [1]


def test_a_message_with_no_pc_is_no_tenfold_rise():
    journal = [Decided(Decision.TRACK, **stamp(1, Level.AMBER))]
    assert event_of(result(AMBER_PC), result(None, 1, level=Level.AMBER, firm=True), journal=journal).status == "track"


@pytest.mark.parametrize("kind", [SourceKind.PARTNER, SourceKind.SCREENING])
def test_our_other_results_have_their_own_age(kind):
    event = event_of(result(GREEN_PC, 0), result(GREEN_PC, 29, "E", kind, "A"), result(GREEN_PC, 30, "B"))
    assert event.is_current("E")


def test_an_events_flags_include_those_of_its_history():
    event = event_of(result(RED_PC, 0, tracking_key="a"), result(RED_PC, 1, tracking_key="a"))
    assert [flag.code for flag in event_flags(event)] == [FlagCode.NO_NEW_TRACKING]
    assert [check.value[:8] for check in event_checks(event, event.governing) if check.raised] == ["the same"]
