"""Generated events of every kind, in a workspace."""

from dataclasses import replace
from datetime import UTC, datetime, timedelta

from ccconsole.demo.conjunctions import Conjunction, Craft
from ccconsole.export.reports import Report
from ccconsole.formats.cdm.message import Covariance
from ccconsole.formats.cdm.write import to_kvn
from ccconsole.workspace import decisions, intake
from ccconsole.workspace.clock import clock
from ccconsole.workspace.ingest.inbox import look_at
from ccconsole.workspace.opening import open_case
from ccconsole.workspace.paths import WorkspacePaths
from ccconsole.workspace.workspace import Workspace

HOUR = timedelta(hours=1)
NOW = datetime(2024, 3, 12, 14, 0, tzinfo=UTC)
RED = Conjunction(tca=NOW + 30 * HOUR, created=NOW - 2 * HOUR, radial_m=18.0, horizontal_m=24.0)  # a miss of 30 m
AMBER = replace(RED, radial_m=49.0, horizontal_m=100.0)
GREEN = replace(RED, radial_m=300.0, horizontal_m=400.0)

HOSTILE = (
    '=HYPERLINK("x","y")&cmd|\' /C calc\'!A0',
    "<script>alert(1)</script></title></svg><img src=x onerror=a()>]]>&amp;",
    "<r><t>x</t></r></si><si><r><t>y</t></r>",
    "[bold red]x[/] [/nothing] :smile: _x0041_ {before}",
    '../../etc/x" Unload / * "\\..\\C:',
    "a\x1b[2J\x07\x08\x7f\x9b\u202eb\uffff\ufffe \u885b\u661f",
)


def secondary(conjunction, **changes):
    return replace(conjunction, secondary=replace(conjunction.secondary, **changes))


def with_objects(message, **changes):
    return replace(message, objects=tuple(replace(each, **changes) for each in message.objects))


def position_only(message):
    objects = (replace(each, covariance=Covariance("RTN", each.covariance.lower[:6])) for each in message.objects)
    return replace(message, objects=tuple(objects))


NOTICE = """CDM_ID,CREATED,TCA,MIN_RNG,PC,SAT_1_ID,SAT_1_NAME,SAT_2_ID,SAT_2_NAME
7,2024-03-12 12:00:00,2024-03-13T20:00:00,120,0.0003,90001,DEMO-1,91001,FRAGMENT 1
"""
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


def open_workspace(folder, now=NOW):
    return Workspace(WorkspacePaths(folder).create(), clock(now))


def deliver(workspace, *messages):
    files = []
    for each in messages:
        each = each.message() if isinstance(each, Conjunction) else each
        path = workspace.paths.inbox / f"{len(list(workspace.paths.inbox.iterdir()))}.txt"
        path.write_text(each if isinstance(each, str) else to_kvn(each), "utf-8")
        files.append(look_at(str(path)))
    list(intake.ingest_files(workspace, files))
    assert not workspace.rejections()
    return workspace


def only_event(workspace):
    (row,) = workspace.rows()
    return workspace.event(row.id)


def report_on(folder, *messages, note=None):
    workspace = deliver(open_workspace(folder), *messages)
    event = only_event(workspace) if note is None else decisions.decide(workspace, only_event(workspace), "watch", note)
    return Report(open_case(workspace, event), NOW)


def numbered(conjunction, number, name=None, kind="DEBRIS", **changes):
    """The same encounter with another secondary, which makes it another event."""
    return replace(conjunction, secondary=Craft(str(92000 + number), name or f"OBJECT {number}", kind), **changes)


def select_burn(workspace):
    """+2 cm/s, six hours before TCA."""
    planner = open_case(workspace, only_event(workspace)).planner(NOW)
    burn = planner.select(*planner.burns([6 * 3600.0], [(0.02, 0.0, 0.0)]))
    return decisions.decide(workspace, only_event(workspace), "mitigate", "go", burn)
