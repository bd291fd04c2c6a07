"""Writes workspace.sql, workspace.json and surface.json in fixtures/, by running the first release's commands.

    cd tests && FIRST_RELEASE/.venv/bin/python -m promises.record [surface]

Never run it with a later version: the tests would then compare that version with itself. With `surface` it writes only
surface.json, as is needed after a call is added to `surface.CALLS`.

The workspace is written on the live clock, since a set clock leaves no marks of alerts. So the machine's clock has to
be in the hour before `operating.NOW`; faketime can arrange that.
"""

import json
import shutil
import sqlite3
import sys
import tempfile
from contextlib import closing, contextmanager
from datetime import UTC, datetime, timedelta
from pathlib import Path

import ccconsole

from . import surface
from .operating import FIXTURES, NOW, RED, ROOT, moved, records, restore, run, workspace

ODD_NOTE = "=1+1; 'one' \"two\" [bold]<b>&amp; %s {0} \\n caf\u00e9 \u885b\u661f \U0001f6f0"
ACTS = (
    ("decide", RED, "watch", "--note", ODD_NOTE),
    ("decide", RED, "track", "--note", "two lines\nand a\ttab"),
    ("set", RED, "--pin", "OTHER"),
    ("set", RED, "--unpin"),
    ("set", RED, "--acknowledge", "OTHER"),
    ("set", RED, "--hbr", "12.5"),
    ("set", RED, "--no-hbr"),
    ("decide", RED, "mitigate", "--dv=2cm/s", "--lead=1.5rev", "--note", "first choice"),
    ("decide", RED, "mitigate", "--dv=0.05,0.001,-0.002", "--lead=2.5rev", "--note", "replaces the first"),
    ("burn", RED, "--target-pc", "1e-6"),
    ("burn", RED, "--in-message", "yes"),
    ("burn", RED, "--in-message", "no"),
    ("burn", RED, "commanded", "--note", "pass 4411"),
    ("decide", "90002-91002", "mitigate", "--dv=-4cm/s", "--lead=27h", "--leave-box", "--now", "2026-12-21T09:00Z"),
    ("burn", "90002-91002", "commanded"),
    ("burn", "90002-91002", "executed"),
    ("burn", "90002-91002", "--in-message", "yes"),
    ("decide", "90003-91003", "mitigate", "--dv=5cm/s", "--lead=1.5rev", "--target-radial", "60"),
    ("burn", "90003-91003", "commanded"),
    ("burn", "90003-91003", "planned", "--note", "the uplink failed"),
    ("decide", "90003-91004", "ignore"),
    ("set", "90006-90007", "--primary", "90007"),
    ("set", "90006-90007", "--hbr", "9"),
    ("decide", "90008-91008", "mitigate", "--dv=3cm/s", "--lead=1.5rev"),
    ("burn", "90008-91008", "cancelled", "--note", "not needed"),
    ("set", "90008-91008", "--pin", "CCCONSOLE EPHEMERIS ON DEMO +eph 90008"),
    ("decide", "90002-91005", "ignore", "--note", "it has passed"),
    ("decide", "90005-91777", "track", "--note", "on the partner's prediction"),
    ("decide", "84000-90001", "watch", "--note", "on a screening result"),
)


@contextmanager
def scratch():
    with tempfile.TemporaryDirectory() as name, workspace(Path(name).resolve()) as webhook:
        yield Path(name).resolve(), webhook


def operate(webhook):
    live = {"now": None, "CCCONSOLE_USER": "day shift"}
    records("ingest", status=1, **live)
    records("screen", "--primary", "90001", "--days", "3", "--distance-km", "0.2", "--save", **live)
    records("alerts", "--send", status=1, **live)  # the webhook takes these, and the mail waits
    for count, act in enumerate(ACTS):
        records(*act, now=None, CCCONSOLE_USER=("day shift", "\u00e9quipe de nuit")[count % 2])
    shutil.copytree(FIXTURES / "later", "inbox", dirs_exist_ok=True)
    records("ingest", status=1, **live)
    webhook.status = 503
    records("alerts", "--send", status=1, **live)


def write_workspace():
    assert timedelta(0) < datetime.fromisoformat(NOW) - datetime.now(UTC) < timedelta(hours=1), "set the clock"
    with scratch() as (folder, webhook):
        operate(webhook)
        with closing(sqlite3.connect("ccconsole.db")) as database:
            lines = list(database.iterdump())
            for name in ("application_id", "user_version", "journal_mode"):
                lines.append(f"PRAGMA {name} = {database.execute(f'PRAGMA {name}').fetchone()[0]};")
        (FIXTURES / "workspace.sql").write_text(moved("\n".join(lines), folder, ROOT) + "\n", "utf-8")
        ids = [event["id"] for event in records("events")]
        seen = {
            "events": {id: records("show", id)[0] for id in ids},
            "burns": {id: records("burn", id) for id in ids},
            "outbox": records("alerts", status=1),
            "alerts": records("alerts", "--history", "100"),
            "screening": records("screen", "--primary", "90001", "--days", "3", "--distance-km", "0.5"),
            "rejections": [each for each in records("ingest", status=1) if "error" in each],
        }
        write("workspace.json", json.loads(moved(json.dumps(seen), folder, ROOT)))


def write_surface():
    outputs = {}
    for call in surface.CALLS:
        with scratch() as (folder, _):
            restore(folder)
            outputs[call] = surface.output(call)
    with scratch():
        watch = surface.watch_output()
    with scratch() as (folder, _):
        restore(folder)
        columns = run("events", "--csv").out.lstrip("\ufeff").splitlines()[0].split(",")
    (message,) = ccconsole.read(FIXTURES / "inbox/red-1.cdm")
    found = {
        "commands": {command: surface.arguments(command) for command in surface.COMMANDS},
        "outputs": outputs,
        "watch": watch,
        "csv": columns,
        "functions": {name: surface.parameters(name) for name in ccconsole.__all__ if name.islower()},
        "message": dict(surface.attributes(message)),
    }
    write("surface.json", found)


def write(name, data):
    (FIXTURES / name).write_text(laid_out(data) + "\n", "utf-8")


def laid_out(data, indent=""):
    """JSON in which whatever is short has one line."""
    text, inner = json.dumps(data), indent + " "
    if len(text) <= 200 or not isinstance(data, dict | list):
        return text
    if isinstance(data, list):
        lines = [inner + laid_out(each, inner) for each in data]
    else:
        lines = [f"{inner}{json.dumps(key)}: {laid_out(each, inner)}" for key, each in data.items()]
    return text[0] + "\n" + ",\n".join(lines) + "\n" + indent + text[-1]


if __name__ == "__main__":
    if sys.argv[1:] != ["surface"]:
        write_workspace()
    write_surface()
