"""Check the database, and redo every assessment and event from the kept bytes. Ids and decisions stay."""

import argparse
import sys

from ccconsole.cli import options
from ccconsole.cli.output import Exit, progress, warn
from ccconsole.desk.care import rebuild
from ccconsole.reports import data, words

EXAMPLES = ("ccconsole rebuild --workspace ~/ops",)


def configure(parser: argparse.ArgumentParser) -> None:
    options.json(parser)


def run(args: argparse.Namespace) -> int:
    desk, unreadable = options.existing_desk(args), list[int]()
    for what, left in rebuild(desk, unreadable):
        progress(f"{left} {what}")
    progress("")
    for serial in unreadable:
        warn(f"{desk.store.files.path_of(serial)}: this version cannot read it; its earlier results are kept")
    messages, events = len(desk.store.messages.serials()), len(desk.store.events.changes().rows)
    if args.json:
        data.write_json([{"messages": messages, "events": events, "unreadable": len(unreadable)}], sys.stdout)
    else:
        print(f"Rebuilt {words.count(events, 'event')} from {words.count(messages, 'stored message')}.")
    return Exit.REJECTED if unreadable else Exit.DONE
