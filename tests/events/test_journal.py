"""What becomes of selected burns, over sequences of acts."""

import pytest

from ccconsole.config.maneuver import Goal
from ccconsole.events.journal import (
    BurnMarked,
    BurnState,
    ContainmentAnswered,
    Decided,
    Decision,
    GoalSet,
    SourcePinned,
)
from tests.events.histories import RED_PC, event_of, result, selection, stamp

FIRST = selection(80.0)
SECOND = selection(90.0)


def orders(journal):
    return event_of(result(RED_PC), journal=journal).orders


def select(burn):
    return Decided(Decision.MITIGATE, burn, **stamp())


def mark(burn, state):
    return BurnMarked(burn, BurnState(state), **stamp())


@pytest.mark.parametrize(
    ("journal", "states"),
    [
        ([select(None)], []),
        ([mark(FIRST, "commanded")], []),
        ([select(FIRST), select(FIRST)], ["planned"]),
        ([select(FIRST), select(SECOND)], ["cancelled", "planned"]),
        ([select(FIRST), mark(FIRST, "commanded"), select(SECOND)], ["commanded", "planned"]),
        (
            [select(FIRST), mark(FIRST, "executed"), select(SECOND), mark(SECOND, "cancelled")],
            ["executed", "cancelled"],
        ),
        (
            [select(FIRST), mark(FIRST, "cancelled"), select(FIRST), mark(FIRST, "commanded")],
            ["cancelled", "commanded"],
        ),
        ([select(FIRST), Decided(Decision.IGNORE, **stamp()), SourcePinned("A", **stamp())], ["planned"]),
    ],
)
def test_only_a_new_selection_or_a_cancellation_ends_a_burn(journal, states):
    assert [order.state for order in orders(journal)] == states


def test_an_events_burn_is_the_last_that_is_not_cancelled():
    journal = [select(FIRST), mark(FIRST, "commanded"), select(SECOND)]
    assert event_of(result(RED_PC), journal=journal).burn == SECOND
    assert event_of(result(RED_PC), journal=[*journal, mark(SECOND, "cancelled")]).burn == FIRST


def test_a_goal_and_an_answer_belong_to_their_own_burn_and_the_last_answer_counts():
    answers = [("a", True), ("b", True), ("b", False)]
    journal = [select(FIRST), mark(FIRST, "commanded"), select(SECOND), GoalSet(FIRST, 1e-6, **stamp())]
    journal += [ContainmentAnswered(FIRST, key, contained, **stamp()) for key, contained in answers]
    first, second = orders(journal)
    assert (first.goal, second.goal) == (Goal(1e-6), Goal(1e-9))
    assert [first.answer(key) for key in "abc"] == [True, False, None]
    assert second.answer("a") is None
