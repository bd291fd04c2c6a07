"""Generated conjunctions, and workspaces to put them in.

There are two dates. `conjunction` and the named events lie around NOW, for tests that set the clock. `message` lies
around START, the date of the tests' running clock (tests/clock.py), for workspaces that are not a replay.
"""

from dataclasses import replace
from datetime import UTC, datetime, timedelta
from itertools import count

from ccconsole.config.policy import Level
from ccconsole.demo.conjunctions import Conjunction, Craft
from ccconsole.formats.cdm.message import Covariance
from ccconsole.formats.cdm.write import to_kvn
from ccconsole.workspace import decisions, intake
from ccconsole.workspace.clock import clock
from ccconsole.workspace.ingest.inbox import expand
from ccconsole.workspace.opening import open_case
from ccconsole.workspace.paths import WorkspacePaths
from ccconsole.workspace.workspace import Workspace
from tests.clock import START

NOW = datetime(2026, 3, 12, 14, 0, tzinfo=UTC)
HOUR = timedelta(hours=1)


def conjunction(number, name, radial_m, hours=30.0, sigmas_m=(15.0, 300.0, 12.0), **changes):
    secondary = Craft(str(number), name, sigmas_m=sigmas_m)
    return Conjunction(NOW + hours * HOUR, NOW - 2 * HOUR, secondary=secondary, radial_m=radial_m, **changes)


def update(old, hours_later=1.0, **changes):
    return replace(old, created=old.created + hours_later * HOUR, **changes)


def kvn(conjunction):
    return to_kvn(conjunction.message())


def write_messages(folder, **conjunctions):
    folder.mkdir(parents=True, exist_ok=True)
    for name, each in conjunctions.items():
        (folder / f"{name}.cdm").write_text(each if isinstance(each, str) else kvn(each))


# With a radial sigma of 16 m and an HBR of 5 m, these are 1.9, 3.2 and 9 sigmas out.
RED = conjunction(91001, "RED ROCK", 30.0, hours=30)
AMBER = conjunction(91002, "AMBER BOLT", 52.0, hours=50)
GREEN = conjunction(91003, "CALM FOIL", 150.0, hours=10)
BLIND = replace(
    conjunction(91004, "BLIND CUBE", 90.0, hours=70, sigmas_m=None), primary=Craft("90001", "DEMO-1", sigmas_m=None)
)
PAST = conjunction(91005, "OLD NUT", 25.0, hours=-1)
# A faster secondary with 25 km along track: the uncertainty bends with its orbit, onto the primary.
CURVED = conjunction(
    91006, "LONG TAIL", -38.0, sigmas_m=(8.0, 25e3, 10.0), horizontal_m=10e3, approach_angle_deg=140.0, speed_ratio=1.2
)


TCA = START + 72 * HOUR
# With the generator's sigmas, Pc is about 4e-3 * exp(-(radial / 16.2 m)**2 / 2).
RADIAL_M = {"deep red": 0.0, "red": 41.0, "amber": 50.0, "green": 150.0, "unknown": 150.0}
_NAMES = count()


def message(level="green", hours_ago=1.0, secondary=91001, primary=90001, tca=TCA, name=None, **changes):
    sigmas = {"sigmas_m": None} if level == "unknown" else {}
    usual = Conjunction(tca, START - hours_ago * HOUR, radial_m=RADIAL_M[level])
    return replace(
        usual,
        primary=replace(usual.primary, id=str(primary), name=f"DEMO-{primary - 90000}", **sigmas),
        secondary=Craft(str(secondary), name or f"FRAGMENT {secondary}", **sigmas),
        **changes,
    ).message()


def open_workspace(root, config=None, now=None, reports=False):
    """Automatic reports take seconds, so they are off unless they are asked for."""
    paths = WorkspacePaths(root).create()
    if config is not None:
        paths.config.write_text(config)
    workspace = Workspace(paths, now)
    workspace.config = replace(workspace.config, alerts=replace(workspace.config.alerts, reports=reports))
    return workspace


def workspace_at(root, time=NOW):
    return open_workspace(root, now=clock(time))


def drop(workspace, content, name=None):
    """A new file appears whole. One that is already there is written over, as a sender would do it."""
    path = workspace.paths.inbox / (name or f"{next(_NAMES)}.cdm")
    content = content.message() if isinstance(content, Conjunction) else content
    content = content if isinstance(content, str | bytes) else to_kvn(content)
    data = content.encode() if isinstance(content, str) else content
    if path.exists():
        path.write_bytes(data)
    else:
        write_whole(path, data)
    return path


def write_whole(path, data):
    """No other thread can see the file half written, however long this one is held up."""
    unfinished = path.with_name(".unfinished")
    unfinished.write_bytes(data)
    unfinished.replace(path)


def ingest(workspace, *paths):
    return [receipt for receipts in intake.ingest_files(workspace, expand(map(str, paths))) for receipt in receipts]


def deliver(workspace, *contents):
    """Each is read before the next arrives."""
    for content in contents:
        ingest(workspace, drop(workspace, content))
    return workspace


def only_event(workspace):
    (row,) = workspace.rows()
    return workspace.event(row.id)


def levels(rows):
    return sorted(Level(row.level).word for row in rows)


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
7,2026-03-12 12:00:00,2026-03-13T20:00:00,120,0.0003,90001,DEMO-1,91001,FRAGMENT 1
"""


def numbered(conjunction, number, name=None, kind="DEBRIS", **changes):
    """The same encounter with another secondary, which makes it another event."""
    return replace(conjunction, secondary=Craft(str(92000 + number), name or f"OBJECT {number}", kind), **changes)


def of_satellite(number, conjunction):
    return replace(conjunction, primary=replace(conjunction.primary, id=str(number), name=f"SAT-{number}"))


def select_burn(workspace):
    """+2 cm/s, six hours before TCA."""
    planner = open_case(workspace, only_event(workspace)).planner(NOW)
    burn = planner.select(*planner.burns([6 * 3600.0], [(0.02, 0.0, 0.0)]))
    return decisions.decide(workspace, only_event(workspace), "mitigate", "go", burn)
