"""Print the shift handover: open events and their deadlines, standing decisions, and what changed."""

import argparse
import sys

from ccconsole.cli import options
from ccconsole.cli.output import Printer, status
from ccconsole.export import records
from ccconsole.views.handover import handover_records, handover_text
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
        records.write_json(handover_records(shift), sys.stdout)
    else:
        Printer().block(handover_text(shift))
    return status((item.event.assessment.level for item in shift.open), args.fail_on, rejected=False)
