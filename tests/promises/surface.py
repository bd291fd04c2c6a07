"""The public surface of whichever ccconsole is imported, as plain data."""

import argparse
import dataclasses
import inspect
import json
import subprocess
import sys
from unittest import mock

import ccconsole

from .operating import NOW, RED, run

COMMANDS = (
    "", "demo", "assess", "ingest", "events", "show", "maneuver", "verify", "formation", "passes", "decide", "burn",
    "screen", "report", "handover", "handover --since 2026-12-21T09:00Z",
    "stats", "set", "watch", "alerts", "backup", "rebuild", "init", "completion",
)  # fmt: skip
# Each is run with --json, on a fresh copy of the first release's workspace.
CALLS = (
    "assess inbox/red-1.cdm inbox/red-stale.xml inbox/damaged.cdm",
    "assess inbox/red-1.cdm --method monte-carlo --hbr 20",
    "ingest inbox --workspace new",
    "events",
    f"show {RED}",
    "show inbox/red-1.cdm",
    "maneuver 90003-91003 --dv=2cm/s --lead=1.5rev",
    f"maneuver {RED} --dv=2cm/s --lead=1.5rev --cost",
    "maneuver inbox/red-1.cdm --target-pc 1e-6 --max-lead 2h",
    "verify inbox/red-1.cdm --dv=2cm/s --lead=0.5rev --catalogue near.tle",
    "verify 90004-91777 --dv=2cm/s --lead=0.5rev",
    "formation 90004-91777 --dv=2cm/s --lead=0.5rev",
    f"passes {RED}",
    "decide 90003-91004 mitigate --dv=2cm/s --lead=1.5rev --target-miss 200 --target-radial 30",
    f"burn {RED} export",
    "screen --primary 90001 --days 3",
    f"report {RED} --format text --output report.txt",
    "handover",
    "handover --since 2026-12-21T09:00Z",
    "stats",
    f"set {RED} --hbr 12",
    "alerts",
    "alerts --history 100",
    "alerts --test",
    "backup",
    "rebuild",
    "init --workspace new",
)


def arguments(command):
    """The flags and positional arguments of the parser that answers --help."""
    with mock.patch.object(argparse.ArgumentParser, "print_help", autospec=True) as print_help:
        assert run(*command.split(), "--help").status == 0
    flags, positionals = {}, []
    for action in print_help.call_args.args[0]._actions:
        facts = {
            "values": 1 if action.nargs is None else action.nargs,
            "repeats": isinstance(action, argparse._AppendAction),
            "required": action.required and action.nargs != "*",
            "choices": action.choices and list(map(str, action.choices)),
        }
        flags |= dict.fromkeys(action.option_strings, facts)
        if not action.option_strings:
            positionals.append(facts)
    return {"flags": flags, "positionals": positionals}


def shape(value):
    """Each path in a value, such as `[].primary.id`, with the types that are found there."""
    found = {}

    def visit(path, part):
        found.setdefault(path, set()).add(type(part).__name__)
        if isinstance(part, dict):
            for key, each in part.items():
                visit(f"{path}.{key}", each)
        elif isinstance(part, list | tuple):
            for each in part:
                visit(f"{path}[]", each)

    visit("", value)
    return {path: sorted(types) for path, types in found.items()}


def output(call):
    result = run(*call.split(), "--json")
    assert result.out, result.err
    return {"status": result.status, "shape": shape(json.loads(result.out))}


def watch_output():
    """`watch` handles signals, so it gets a process of its own. That is stopped after its first line."""
    program = "import sys; from ccconsole.cli.main import main; sys.exit(main())"
    words = [sys.executable, "-c", program, "watch", "--json", "--workspace", "watched", "--now", NOW]
    with subprocess.Popen(words, stdout=subprocess.PIPE, text=True) as process:
        try:
            first = process.stdout.readline()
        finally:
            process.terminate()
        lines = [first, *process.stdout]
    return {"status": process.returncode, "shape": shape([json.loads(line) for line in lines])}


def parameters(function):
    return [
        {
            "name": each.name,
            "kind": each.kind.name,
            "default": None if each.default is each.empty else repr(each.default),
        }
        for each in inspect.signature(getattr(ccconsole, function)).parameters.values()
    ]


def attributes(value, path="message"):
    """Each attribute of the first release's message, as an expression, with its value."""
    if dataclasses.is_dataclass(value):
        for field in dataclasses.fields(value):
            yield from attributes(getattr(value, field.name), f"{path}.{field.name}")
    elif isinstance(value, tuple) and value and dataclasses.is_dataclass(value[0]):
        for place, each in enumerate(value):
            yield from attributes(each, f"{path}[{place}]")
    elif not isinstance(value, bytes):
        yield path, plain(value)


def plain(value):
    return json.loads(json.dumps(value, default=lambda time: time.isoformat()))
