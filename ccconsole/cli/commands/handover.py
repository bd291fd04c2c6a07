"""Print the shift handover: open events and their deadlines, standing decisions, and what changed."""

import argparse
import sys
from datetime import datetime, timedelta

from ccconsole.cli import options
from ccconsole.cli.output import Printer, status
from ccconsole.desk import quantities
from ccconsole.desk.errors import UsageError
from ccconsole.desk.handover import handover
from ccconsole.formats.text import quote
from ccconsole.reports import data
from ccconsole.reports.handover import handover_records, handover_text

EXAMPLES = ("ccconsole handover", "ccconsole handover --since 8h", "ccconsole handover --since 2026-03-12T06:00 --json")


def _start(text: str) -> datetime | timedelta:
    """A bare number is refused: it would be read as seconds, and hide the shift."""
    try:
        if text.strip().lower().endswith(("s", "min", "h", "d")):
            return timedelta(seconds=quantities.span_s(text))
        return quantities.instant(text)
    except UsageError:
        raise UsageError(f"{quote(text)} is not understood; expected 8h, 2d or a time like 2026-03-12T06:00") from None


def configure(parser: argparse.ArgumentParser) -> None:
    start = "the start of the shift: a time (ISO 8601, UTC), or how long ago (default: 12h)"
    parser.add_argument("--since", metavar="TIME", type=options.typed(_start), help=start)
    options.fail_on(parser)
    options.json(parser)


def run(args: argparse.Namespace) -> int:
    desk = options.existing_desk(args)
    shift = handover(desk, desk.now() - args.since if isinstance(args.since, timedelta) else args.since)
    if args.json:
        data.write_json(handover_records(shift), sys.stdout)
    else:
        Printer().block(handover_text(shift))
    return status((event.assessment.level for event in shift.open), args.fail_on, rejected=False)
