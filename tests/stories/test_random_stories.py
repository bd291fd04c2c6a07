"""A few random stories. `python -m benchmarks.stories` plays thousands."""

import pytest

from tests.stories.invariants import play

CHECKS = ("true reds", "goals met", "burns recommended", "burns confirmed", "events closed", "rebuilds")


@pytest.mark.slow
def test_no_step_of_a_story_misleads_the_operator(tmp_path):
    counts = [play(tmp_path / str(seed), seed) for seed in (1, 3, 8, 22)]
    assert [check for check in CHECKS if not any(count[check] for count in counts)] == []
