"""Read files into the workspace, once. A message that it already has counts once.

Element sets and ephemerides are kept too, for screening, and so are tables of objects and of space weather."""

import argparse
import math
from datetime import UTC, datetime

from ccconsole.cli import options
from ccconsole.cli.output import print_json, progress, status, warn
from ccconsole.export.records.assessments import rejection_record
from ccconsole.export.records.workspace import receipt_record
from ccconsole.formats.text import clean
from ccconsole.views import formatting as fmt
from ccconsole.workspace import intake
from ccconsole.workspace.clock import clock
from ccconsole.workspace.ingest.inbox import expand, wait_until_settled
from ccconsole.workspace.workspace import Workspace

EXAMPLES = (
    "ccconsole ingest",
    "ccconsole ingest downloads/ alert.xml --workspace ~/ops",
    "ccconsole ingest --fail-on red",
)


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("files", metavar="FILE", nargs="*", help="files or folders (default: the inbox)")
    options.fail_on(parser)
    options.json(parser)


def run(args: argparse.Namespace) -> int:
    workspace = Workspace(options.paths(args).create(), clock(args.now))
    files = wait_until_settled(expand(args.files or [str(workspace.paths.inbox)]))
    receipts = []
    for written in intake.ingest_files(workspace, files):
        receipts += written
        progress(f"{len(receipts)} of {len(files)} files")
    progress("")
    intake.forget_files(workspace)
    rejections = [rejection for receipt in receipts for rejection in receipt.rejections]
    for rejection in rejections:
        warn(str(rejection))
    for receipt in receipts:
        for note in receipt.orbits.notes:
            warn(f"{clean(receipt.file.path)}: {note}")
    if args.now and math.isfinite(next_s := workspace.store.messages.next_created_s(args.now.timestamp(), None)):
        created = fmt.moment(datetime.fromtimestamp(next_s, UTC))
        warn(f"Messages that were created after --now are stored, but not shown. The next is from {created}.")
    rows = workspace.rows()
    if args.json:
        read = [receipt_record(receipt) for receipt in receipts if receipt.has_content]
        print_json([*read, *map(rejection_record, rejections)])
    else:
        new = sum(receipt.new for receipt in receipts)
        known = sum(len(receipt.serials) - receipt.new for receipt in receipts)
        kept = fmt.other_data(
            sum(receipt.orbits.sets for receipt in receipts),
            sum(len(receipt.orbits.ephemerides) for receipt in receipts),
            sum(receipt.table_rows for receipt in receipts),
        )
        print(
            f"{fmt.count(len(receipts), 'file')}: {fmt.count(new, 'new message')}, {known} already known, "
            f"{kept and kept + ', '}{len(rejections)} rejected. "
            f"{clean(str(workspace.paths.root))} has {fmt.count(len(rows), 'event')}."
        )
    return status((row.level for row in rows), args.fail_on, bool(rejections))
