"""A few random stories. `python -m benchmarks.stories` plays thousands."""

import pytest

from tests.stories.invariants import play


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(4))
def test_no_step_of_a_story_misleads_the_operator(seed, tmp_path):
    assert play(tmp_path, seed, thoroughness=0.3)["true reds"]
