"""Count messages, events, alarms and maneuvers by year, month, satellite, level, object type and debris family."""

import argparse

from ccconsole.cli import options
from ccconsole.cli.output import Exit, Printer, print_json, warn
from ccconsole.events.listing import parse_filter
from ccconsole.export.records.workspace import tally_record
from ccconsole.views import formatting as fmt
from ccconsole.views.statistics import statistics_text
from ccconsole.workspace import intake
from ccconsole.workspace.statistics import GROUPINGS, USUAL_GROUPINGS, statistics

EXAMPLES = ("ccconsole stats", "ccconsole stats --by debris_family --filter past", "ccconsole stats --by year --json")


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--by",
        action="append",
        type=lambda text: text.lower().replace("-", "_"),
        choices=GROUPINGS,
        help="only this grouping; repeats. The default is all but year",
    )
    terms = "only these events, as in the console: past, hst, flag:dil"
    parser.add_argument("--filter", metavar="TERMS", type=options.typed(parse_filter), help=terms)
    options.json(parser)


def run(args: argparse.Namespace) -> int:
    workspace = options.existing_workspace(args)
    shown = ("total", *(args.by or USUAL_GROUPINGS))
    tallies = [tally for tally in statistics(workspace, args.filter) if tally.by in shown]
    if args.json:
        print_json(map(tally_record, tallies))
    else:
        printer = Printer()
        printer.block(statistics_text(tallies, printer.width))
    if unread := intake.count_unread(workspace):
        warn(f"Not counted: {fmt.count(unread, 'file')} in {workspace.paths.inbox}; `ccconsole ingest` reads them.")
    return Exit.DONE
