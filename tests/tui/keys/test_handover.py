"""The key for the handover."""

import pytest

from tests.samples import RED


@pytest.mark.parametrize("size", [(120, 36), (80, 24)])
def test_the_handover_opens_for_the_shift_that_is_typed(console, size):
    user = console(size, red=RED).press("O", "8", "enter").sees("expected 8h")
    user.press("escape", "O", "8", "h", "enter").sees("for the shift since 2026-03-12 06:00:00Z")
    assert "To decide: 1" in user.words
