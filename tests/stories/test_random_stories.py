"""A few random stories. `python -m benchmarks.stories` plays thousands."""

import pytest

from tests.stories.invariants import play

SEEDS = (3, 5, 39, 135)


@pytest.mark.slow
@pytest.mark.parametrize("seed", SEEDS)
def test_no_step_of_a_story_misleads_the_operator(seed, tmp_path):
    assert play(tmp_path, seed)["true reds"]
