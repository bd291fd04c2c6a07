"""Print the shift handover: open events and their deadlines, standing decisions, and what changed."""

import argparse
import sys

from ccconsole.cli import options
from ccconsole.cli.output import Printer, status
from ccconsole.desk.handover import SHIFT, handover, shift_start
from ccconsole.reports import data
from ccconsole.reports.handover import handover_records, handover_text

EXAMPLES = ("ccconsole handover", "ccconsole handover --since 8h", "ccconsole handover --since 2026-03-12T06:00 --json")


def configure(parser: argparse.ArgumentParser) -> None:
    start = "the start of the shift: a time (ISO 8601, UTC), or how long ago (default: 12h)"
    parser.add_argument("--since", metavar="TIME", type=options.typed(shift_start), default=SHIFT, help=start)
    options.fail_on(parser)
    options.json(parser)


def run(args: argparse.Namespace) -> int:
    desk = options.existing_desk(args)
    shift = handover(desk, args.since)
    if args.json:
        data.write_json(handover_records(shift), sys.stdout)
    else:
        Printer().block(handover_text(shift))
    return status((item.event.assessment.level for item in shift.open), args.fail_on, rejected=False)
