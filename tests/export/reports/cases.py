"""One pair of objects in events of every kind, and the report on each."""

from dataclasses import replace
from datetime import timedelta

from ccconsole.demo.conjunctions import Conjunction
from ccconsole.export.reports import Report
from ccconsole.workspace import decisions
from ccconsole.workspace.opening import open_case
from tests.samples import (
    HOUR,
    NOTICE,
    NOW,
    deliver,
    only_event,
    position_only,
    secondary,
    workspace_at,
)

RED = Conjunction(tca=NOW + 30 * HOUR, created=NOW - 2 * HOUR, radial_m=18.0, horizontal_m=24.0)  # a miss of 30 m
AMBER = replace(RED, radial_m=49.0, horizontal_m=100.0)
GREEN = replace(RED, radial_m=300.0, horizontal_m=400.0)


BOUND = secondary(RED, sigmas_m=None)

# Each kind's messages, and the level that its report must show.
KINDS = {
    "red": ([RED], "red"),
    "amber": ([AMBER], "amber"),
    "green": ([GREEN], "green"),
    "no states": ([NOTICE], "red"),
    "no covariance": ([replace(BOUND, primary=replace(RED.primary, sigmas_m=None))], "unknown"),
    "a bound": ([BOUND], "red"),
    "position covariance": ([position_only(RED.message())], "red"),
    "curvilinear": ([replace(RED, approach_angle_deg=0.005, radial_m=5.0)], "red"),
    "past": ([replace(RED, tca=NOW - HOUR, created=NOW - 40 * HOUR)], "red"),
    "too late to burn": ([replace(RED, tca=NOW + timedelta(seconds=20))], "red"),
    "several sources": (
        [replace(GREEN, created=NOW - (20 - hours) * HOUR, originator=f"S{hours % 8}") for hours in range(16)]
        + [replace(RED, created=NOW - 21 * HOUR)],
        "red",
    ),
}


def report_on(folder, *messages, note=None):
    workspace = deliver(workspace_at(folder), *messages)
    assert not workspace.rejections()
    event = only_event(workspace) if note is None else decisions.decide(workspace, only_event(workspace), "watch", note)
    return Report(open_case(workspace, event), NOW)
