"""What holds for every test."""

import gc

import pytest

from tests.clock import running_from_start

gc.set_threshold(100_000, 10, 100)  # as the program sets it


@pytest.hookimpl(wrapper=True)
def pytest_runtest_protocol():
    """Each test starts at the same time of the same day. This is a hook, so that it covers fixtures of every scope."""
    with running_from_start():
        return (yield)
