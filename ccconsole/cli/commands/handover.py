"""Print the shift handover: open events and their deadlines, standing decisions, and what changed."""

import argparse

from ccconsole.cli import options
from ccconsole.cli.output import Printer, print_json, status
from ccconsole.export.records.handover import handover_records
from ccconsole.views.handover import handover_text
from ccconsole.workspace.handover import SHIFT, handover, shift_start

EXAMPLES = ("ccconsole handover", "ccconsole handover --since 8h", "ccconsole handover --since 2026-03-12T06:00 --json")


def configure(parser: argparse.ArgumentParser) -> None:
    start = "the start of the shift: a time (ISO 8601, UTC), or how long ago (default: 12h)"
    parser.add_argument("--since", metavar="TIME", type=options.typed(shift_start), default=SHIFT, help=start)
    options.fail_on(parser)
    options.json(parser)


def run(args: argparse.Namespace) -> int:
    workspace = options.existing_workspace(args)
    shift = handover(workspace, args.since)
    if args.json:
        print_json(handover_records(shift))
    else:
        Printer().block(handover_text(shift))
    return status((item.event.assessment.level for item in shift.open), args.fail_on, rejected=False)
