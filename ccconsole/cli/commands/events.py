"""List the workspace's events, worst first, with past events last."""

import argparse
import sys

from ccconsole.cli import options
from ccconsole.cli.output import Printer, status, warn
from ccconsole.desk.listing import SORT_KEYS, arrange, parse_filter
from ccconsole.reports import data, words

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
    desk = options.existing_desk(args)
    now_s, every = desk.now().timestamp(), desk.rows()
    rows = arrange((row for row in every if args.filter(row, now_s)), now_s, args.sort)
    events = (desk.event(row.id) for row in rows)
    records = (data.event_record(desk.file_of(event.lead), event) for event in events)
    if args.json:
        data.write_json(records, sys.stdout)
    elif args.csv:
        data.write_events_csv(records, sys.stdout)
    else:
        Printer().events(rows, desk)
        if not rows:
            warn(f"None of the {words.count(len(every), 'event')} fits the filter." if every else "No events.")
    if unread := desk.unread():
        warn(
            f"Not listed: {words.count(unread, 'file')} in {desk.workspace.inbox}; `ccconsole ingest` reads the inbox."
        )
    if rejections := desk.rejections():
        warn(f"Not listed: {len(rejections)} rejected; the first is {rejections[0]}")
    return status((row.level for row in rows), args.fail_on, rejected=False)
