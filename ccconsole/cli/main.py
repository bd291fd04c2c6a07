"""The entry point: choose the command, run it, and turn whatever goes wrong into one line and an exit status."""

import argparse
import difflib
import io
import os
import re
import sys
from collections.abc import Sequence
from importlib import import_module

from ccconsole import __version__
from ccconsole.cli import options
from ccconsole.cli.output import Exit, warn
from ccconsole.errors import LogFile, UsageError, explain, log_to
from ccconsole.formats.rejections import Rejected
from ccconsole.views import ascii_only

COMMANDS = {
    "demo": "the console with simulated data, in a temporary workspace",
    "assess": "assess files or folders; stores nothing",
    "ingest": "read files (default: the inbox) into the workspace, once",
    "pull": "fetch what is due from the providers, and read it",
    "events": "the event table, past events included",
    "show": "an event's panes as text",
    "maneuver": "what burns would do to an event, and the cheapest that clears it",
    "verify": "propagate a burn with the full force model, and screen the new trajectory",
    "formation": "plan for both satellites of a formation",
    "passes": "an event's passes over radars and ground stations",
    "decide": "record a decision on an event",
    "burn": "a burn: its state, and its export",
    "schedule": "a satellite's burns and events; record a burn",
    "screen": "find close approaches of your satellites with a catalogue",
    "report": "write a report on an event: text, xlsx, xml, html or stk",
    "handover": "the shift handover: open events, deadlines, decisions, what changed",
    "stats": "messages, events, alarms and maneuvers, by group",
    "set": "pin or acknowledge a source, or give an event's HBR or primary",
    "watch": "run unattended: read the inbox, send alerts, write reports",
    "status": "whether watch, the feed, the providers and the outbox work",
    "alerts": "the outbox; send a test alert",
    "backup": "copy the database, while it is in use",
    "rebuild": "redo all cached results from the kept messages",
    "init": "make a workspace, with a commented configuration",
    "completion": "print the completion script for bash, zsh or fish",
}
CONSOLE = "console"
_STATUSES = """exit status:
  0 done; 1 some input was rejected (the rest was processed), or a provider or a check failed;
  2 wrong usage, configuration or workspace; 3 the --fail-on level was reached"""


def parser_for(name: str) -> argparse.ArgumentParser:
    """Only the chosen command's module is imported, which keeps start-up short."""
    command = import_module(f"ccconsole.cli.commands.{name}")
    listing = "".join(f"  {listed:<12}{job}\n" for listed, job in COMMANDS.items())
    examples = "".join(f"  {line}\n" for line in command.EXAMPLES)
    parser = argparse.ArgumentParser(
        prog="ccconsole" if name == CONSOLE else f"ccconsole {name}",
        usage="ccconsole [COMMAND] [options]" if name == CONSOLE else None,
        description=f"{command.__doc__}\n\ncommands (each has --help):\n{listing}"
        if name == CONSOLE
        else command.__doc__,
        epilog=f"examples:\n{examples}\n{_STATUSES}",
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    command.configure(parser)
    options.common(parser)
    parser.add_argument("--version", action="version", version=f"ccconsole {__version__}")
    parser.set_defaults(run=command.run)
    return parser


def parse(arguments: Sequence[str]) -> argparse.Namespace:
    words = _join_negative_values(arguments)
    place = 0
    while place < len(words) and words[place].partition("=")[0] in ("--workspace", "--now", "--ascii"):
        place += 1 if "=" in words[place] or words[place] == "--ascii" else 2
    if place >= len(words) or words[place].startswith("-"):
        return parser_for(CONSOLE).parse_args(words)
    name = words.pop(place)
    if name not in COMMANDS:
        (nearest,) = difflib.get_close_matches(name, list(COMMANDS), 1, 0.0)
        parser_for(CONSOLE).error(
            f"unknown command {name!r}; the nearest is {'assess' if os.path.exists(name) else nearest}"
        )
    return parser_for(name).parse_intermixed_args(words)


def _join_negative_values(arguments: Sequence[str]) -> list[str]:
    """argparse takes the `-1cm/s` of `--dv -1cm/s` for an option."""
    words: list[str] = []
    for word in arguments:
        if words and re.fullmatch(r"--[\w-]+", words[-1]) and re.match(r"-\.?\d", word):
            words[-1] += f"={word}"
        else:
            words.append(word)
    return words


def main(arguments: Sequence[str] | None = None) -> int:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")
    try:
        args = parse(sys.argv[1:] if arguments is None else arguments)
        if args.ascii or ascii_only.locale_is_ascii():
            ascii_only.restrict(sys.stderr)
            if args.ascii or not getattr(args, "csv", False):  # CSV is data, so the locale does not change it
                ascii_only.restrict(sys.stdout)
        _start_log(args)
        status = int(args.run(args))
        sys.stdout.flush()
        return status
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    except Rejected as rejected:
        for rejection in rejected.rejections:
            warn(str(rejection))
        return Exit.REJECTED
    except Exception as error:
        if os.environ.get("CCCONSOLE_DEBUG"):
            raise
        warn(f"ccconsole: {explain(error)}")
        return Exit.USAGE


def _start_log(args: argparse.Namespace) -> None:
    """An entry may make the user's default workspace, but never one at a mistyped path."""
    try:
        paths = options.paths(args)
    except (UsageError, OSError):  # a command that needs the workspace reports this itself
        log_to(None)
    else:
        log_to(LogFile(paths.log, make_folder=not paths.named))
