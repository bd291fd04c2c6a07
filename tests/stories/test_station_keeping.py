"""Daily station keeping is silent and stays cheap. `python -m benchmarks.schedule` runs it for three months."""

import cProfile
import pstats
from contextlib import nullcontext

import pytest

from tests.stories.station_keeping import TRAPS, Practice, Routine


def assert_silent_and_right(routine):
    assert (routine.questions, routine.lasting_false_reds, routine.false_greens) == (0, 0, 0)
    assert routine.true_reds


@pytest.mark.slow
def test_burns_that_are_added_daily_are_found_in_our_ephemerides(tmp_path):
    routine = Routine(tmp_path, Practice("mixed", "daily"), TRAPS + 1)
    for day in range(TRAPS + 1):
        routine.day(day, nullcontext)
    assert_silent_and_right(routine)


@pytest.mark.slow
def test_with_binned_observations_a_later_day_takes_no_more_calls_than_an_early_one(tmp_path):
    early = 6  # the first on which an event has all its messages, and none is without earlier burns
    late = early + TRAPS
    routine = Routine(tmp_path, Practice("binned", "in advance"), late + 1)
    profiles = {early: cProfile.Profile(), late: cProfile.Profile()}
    for day in range(late + 1):
        routine.day(day, lambda day=day: profiles.get(day) or nullcontext())
    assert_silent_and_right(routine)
    assert pstats.Stats(profiles[late]).total_calls < 1.1 * pstats.Stats(profiles[early]).total_calls
