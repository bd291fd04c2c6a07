"""The date that tests see in place of the real one. Run as a module, this is `ccconsole` on that date.

It is later than NOW of tests/samples.py and the stored workspaces, and inside every Earth orientation table to come.
The times of files stay real, so a file that a test has just written counts as one that has finished arriving.
"""

import runpy
from datetime import UTC, datetime

import time_machine

START = datetime(2026, 12, 22, 12, 0, tzinfo=UTC)


def running_from_start():
    """A context in which `time.time` and `datetime.now` run on from START, in every thread."""
    return time_machine.travel(START.timestamp(), tick=True)


if __name__ == "__main__":
    with running_from_start():
        runpy.run_module("ccconsole", run_name="__main__")
