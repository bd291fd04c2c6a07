"""List the workspace's events, worst first, with past events last."""

import argparse
import sys

from ccconsole.cli import options
from ccconsole.cli.output import Printer, print_json, status, warn
from ccconsole.events.listing import SORT_KEYS, parse_filter
from ccconsole.events.sorted_rows import SortedRows
from ccconsole.export.csv import write_events_csv
from ccconsole.export.records.events import event_record
from ccconsole.views import formatting as fmt
from ccconsole.views.omissions import omissions

EXAMPLES = (
    "ccconsole events",
    "ccconsole events --filter 'upcoming pc>1e-6' --sort tca",
    "ccconsole events --csv > events.csv",
    "ccconsole events --filter 'upcoming open' --fail-on red",
)


def configure(parser: argparse.ArgumentParser) -> None:
    terms = "as in the console: red, hst, pc>1e-6, flag:dil, open, upcoming"
    parser.add_argument("--filter", metavar="TERMS", type=options.typed(parse_filter), default="", help=terms)
    parser.add_argument("--sort", metavar="COLUMN", choices=list(SORT_KEYS), default="level", help=", ".join(SORT_KEYS))
    options.fail_on(parser)
    formats = parser.add_mutually_exclusive_group()
    options.json(formats)
    formats.add_argument("--csv", action="store_true", help="print CSV")


def run(args: argparse.Namespace) -> int:
    workspace = options.existing_workspace(args)
    now_s = workspace.now().timestamp()
    every = workspace.rows()
    rows = list(SortedRows.of((row for row in every if args.filter(row, now_s)), now_s, args.sort))
    events = workspace.events(rows)
    records = (event_record(workspace.file_of(event.governing), event) for event in events)
    if args.json:
        print_json(records)
    elif args.csv:
        write_events_csv(records, sys.stdout)
    else:
        Printer().events(rows, workspace)
        if not rows:
            warn(f"None of the {fmt.count(len(every), 'event')} fits the filter." if every else "No events.")
    for omission in omissions(workspace):
        warn(omission)
    return status((row.level for row in rows), args.fail_on, rejected=False)
