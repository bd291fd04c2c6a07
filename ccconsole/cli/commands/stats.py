"""Count messages, events, alarms and maneuvers by month, satellite, level, object type and debris family."""

import argparse
import sys

from ccconsole.cli import options
from ccconsole.cli.output import Exit, Printer, warn
from ccconsole.desk.listing import parse_filter
from ccconsole.desk.statistics import GROUPINGS, statistics
from ccconsole.reports import data, words
from ccconsole.reports.panes.stats import stats_pane

EXAMPLES = ("ccconsole stats", "ccconsole stats --by debris_family --filter past", "ccconsole stats --json")


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--by",
        action="append",
        type=lambda text: text.lower().replace("-", "_"),
        choices=GROUPINGS,
        help="only this grouping; repeats",
    )
    terms = "only these events, as in the console: past, hst, flag:dil"
    parser.add_argument("--filter", metavar="TERMS", type=options.typed(parse_filter), help=terms)
    options.json(parser)


def run(args: argparse.Namespace) -> int:
    desk = options.existing_desk(args)
    tallies = [each for each in statistics(desk, args.filter) if each.by in ("total", *(args.by or GROUPINGS))]
    if args.json:
        records = ({"by": each.by, "key": each.key, "name": each.name, **each.counts._asdict()} for each in tallies)
        data.write_json(records, sys.stdout)
    else:
        printer = Printer()
        printer.block(stats_pane(tallies, printer.width))
    if unread := desk.unread():
        warn(f"Not counted: {words.count(unread, 'file')} in {desk.workspace.inbox}; `ccconsole ingest` reads them.")
    return Exit.DONE
