"""Check the database, and redo every assessment and event from the kept bytes. Ids and decisions stay."""

import argparse

from ccconsole.cli import options
from ccconsole.cli.output import Exit, print_json, progress, warn
from ccconsole.export.records.workspace import rebuild_record
from ccconsole.views import formatting as fmt
from ccconsole.workspace.maintenance import rebuild

EXAMPLES = ("ccconsole rebuild --workspace ~/ops",)


def configure(parser: argparse.ArgumentParser) -> None:
    options.json(parser)


def run(args: argparse.Namespace) -> int:
    workspace = options.existing_workspace(args)
    unreadable: list[int] = []
    for what, left in rebuild(workspace, unreadable):
        progress(f"{left} {what}")
    progress("")
    for serial in unreadable:
        warn(f"{workspace.store.files.path_of(serial)}: this version cannot read it; its earlier results are kept")
    messages = len(workspace.store.messages.serials())
    events = len(workspace.store.events.changes().rows)
    if args.json:
        print_json([rebuild_record(messages, events, len(unreadable))])
    else:
        print(f"Rebuilt {fmt.count(events, 'event')} from {fmt.count(messages, 'stored message')}.")
    return Exit.REJECTED if unreadable else Exit.DONE
