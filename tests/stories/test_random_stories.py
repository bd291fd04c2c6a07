"""A few random stories. `python -m benchmarks.stories` plays thousands."""

import pytest

from tests.stories.invariants import play

CHECKS = ("true reds", "goals met", "burns recommended", "burns confirmed", "events closed", "rebuilds")


@pytest.mark.slow
def test_no_step_of_a_story_misleads_the_operator(tmp_path):
    counts = [play(tmp_path / str(seed), seed) for seed in (1, 3, 8, 22)]
    assert [check for check in CHECKS if not any(count[check] for count in counts)] == []


@pytest.mark.slow
def test_a_part_of_one_burn_does_not_pass_for_the_whole_of_it_and_a_later_one(tmp_path):
    """In this story an ephemeris has 28 % of a burn, which moves it as far as that burn and the next together."""
    counts = play(tmp_path, 3024, thoroughness=0.08)
    assert counts["flown in part"] and counts["true reds"]


@pytest.mark.slow
def test_tracking_that_comes_after_tca_does_not_change_a_past_event(tmp_path):
    """In this story a burn is confirmed only after an event has passed, while a console stays open."""
    assert play(tmp_path, 3081, thoroughness=0.08)["flown in part"]


@pytest.mark.slow
def test_a_message_that_shows_a_partial_burn_is_not_moved_by_the_noise_of_another(tmp_path):
    """In this story two messages of one run measure 39 % and 43 % of a burn. The difference would meet the goal."""
    assert play(tmp_path, 2721, thoroughness=0.08)["flown in part"]
