"""When the radars can see an event's secondary before the decision, and the stations its primary for the uplink."""

import argparse

from ccconsole.assessment.records import Choices
from ccconsole.cli import options
from ccconsole.cli.output import Exit, Printer, print_json, warn
from ccconsole.cli.target import open_case
from ccconsole.export.records.verification import pass_records
from ccconsole.views.panes.passes import passes_pane
from ccconsole.workspace.clock import clock
from ccconsole.workspace.maneuvers.passes import contacts, require_sites

EXAMPLES = ("ccconsole passes 90001-91007", "ccconsole passes alert.cdm --json")


def configure(parser: argparse.ArgumentParser) -> None:
    options.target(parser)
    options.json(parser)


def run(args: argparse.Namespace) -> int:
    case, rejections = open_case(args, Choices())
    require_sites(case)
    found = contacts(case, clock(args.now)())
    if args.json:
        for part in found:
            if part.passes is None:
                warn(f"The passes of {part.party.name} are unknown: {part.orbit}.")
        print_json([record for part in found for record in pass_records(part)])
    else:
        Printer().block(passes_pane(found))
    return Exit.REJECTED if rejections else Exit.DONE
