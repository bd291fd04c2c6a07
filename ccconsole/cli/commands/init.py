"""Make a workspace: an inbox, and a commented ccconsole.toml. An existing file is never overwritten.

At a terminal it offers the satellites that the inbox's messages are for, and asks for their radii. Run it again when
messages have come, and it adds those that you accept to the file."""

import argparse
import os
import sys

from ccconsole.cli import options
from ccconsole.cli.output import Exit, print_json, progress, warn
from ccconsole.config import quantities, settings
from ccconsole.errors import UsageError
from ccconsole.export.records.workspace import new_workspace_record
from ccconsole.formats.text import clean
from ccconsole.views import formatting as fmt
from ccconsole.workspace.found_satellites import (
    FoundSatellite,
    add_satellites,
    suggest_satellites,
    unconfigured_satellites,
)
from ccconsole.workspace.paths import WorkspacePaths

EXAMPLES = ("ccconsole init                     in the current folder", "ccconsole init --workspace ~/ops")

_MANY = 5  # with more satellites to go, one answer may serve for all
_HOW_TO_ANSWER = (
    "For each of yours, give the radius of a sphere around it, with its panels, such as 2.5 (metres).\n"
    "Enter leaves the radius to the messages. Answer n if it is not yours, or q to stop."
)


def configure(parser: argparse.ArgumentParser) -> None:
    options.json(parser)


def run(args: argparse.Namespace) -> int:
    paths = WorkspacePaths.locate(args.workspace or os.environ.get("CCCONSOLE_WORKSPACE") or ".").create()
    can_ask = bool(sys.stdin) and sys.stdin.isatty() and sys.stdout.isatty() and not args.json
    if can_ask and paths.config.exists() and (found := _find(paths)):
        _offer(paths, found)
        return Exit.DONE
    settings.write_template(paths.config)
    found = _find(paths)
    if found and not can_ask:
        suggest_satellites(paths.config, found)
    if args.json:
        print_json([new_workspace_record(paths, found)])
    elif not found:
        print(clean(f"Wrote {paths.config}. Drop conjunction messages in {paths.inbox}"))
        print("Then run `ccconsole init` again, and it offers your satellites.")
    elif can_ask:
        print(clean(f"Wrote {paths.config}."))
        _offer(paths, found)
    else:
        print(clean(f"Wrote {paths.config}. At its end, as comments, are the satellites that the messages are for:"))
        print(*(f"  {_describe(satellite)}" for satellite in found), sep="\n")
        print("Give their radii there, or run `ccconsole init` at a terminal, which asks for them.")
    return Exit.DONE


def _find(paths: WorkspacePaths) -> list[FoundSatellite]:
    policy = settings.load(paths.config).policy
    found = unconfigured_satellites(paths, policy, lambda count: progress(f"{fmt.count(count, 'file')} read"))
    progress("")
    return found


def _offer(paths: WorkspacePaths, found: list[FoundSatellite]) -> None:
    print(f"The messages are for {fmt.count(len(found), 'satellite')} that {paths.config.name} does not have.")
    print(_HOW_TO_ANSWER)
    radii_m = _ask(found)
    if radii_m:
        add_satellites(paths.config, radii_m)
    print(clean(f"Added {fmt.count(len(radii_m), 'satellite')} to {paths.config}."))


def _ask(found: list[FoundSatellite]) -> dict[FoundSatellite, float | None]:
    """The radius of each satellite that the operator accepts."""
    radii_m: dict[FoundSatellite, float | None] = {}
    place = 0
    while place < len(found) and (answer := _answer(f"{_describe(found[place])}. Radius:")) not in ("q", "quit"):
        if answer not in ("n", "no"):
            try:
                radius_m = quantities.radius_m(answer) if answer else None
            except UsageError as error:
                warn(str(error))
                continue
            radii_m[found[place]] = radius_m
            others = found[place + 1 :]
            may_be_a_fleet = len(radii_m) == 1 and len(others) > _MANY
            if may_be_a_fleet and _answer(f"The same for the other {len(others)}? [y/N]") in ("y", "yes"):
                return radii_m | dict.fromkeys(others, radius_m)
        place += 1
    return radii_m


def _answer(question: str) -> str:
    try:
        return input(f"{question} ").strip().lower()
    except EOFError:
        print()
        return "q"


def _describe(satellite: FoundSatellite) -> str:
    return clean(f"{satellite.name} ({satellite.id}), {fmt.count(satellite.messages, 'message')}")
