"""What holds for every test."""

import gc

import pytest
from hypothesis import HealthCheck, settings

from tests.clock import running_from_start

gc.set_threshold(100_000, 10, 100)  # as the program sets it

# Property tests try the same examples in every run, and do not fail for being slow.
settings.register_profile(
    "repeatable", derandomize=True, database=None, deadline=None, suppress_health_check=[HealthCheck.too_slow]
)
settings.load_profile("repeatable")


@pytest.hookimpl(wrapper=True)
def pytest_runtest_protocol():
    """Each test starts at the same time of the same day. This is a hook, so that it covers fixtures of every scope."""
    with running_from_start():
        return (yield)
