"""Choose how an event is judged: pin a source, acknowledge a stale one, give the HBR, or choose the primary.

Each choice goes into the journal, with your user name and the time."""

import argparse

from ccconsole.cli import options
from ccconsole.cli.output import Exit, print_json
from ccconsole.config import quantities
from ccconsole.errors import UsageError
from ccconsole.export.records.events import event_record
from ccconsole.formats.text import clean, quote
from ccconsole.formats.values import object_id
from ccconsole.views import formatting as fmt
from ccconsole.views.panes.journal import deed
from ccconsole.workspace import decisions

EXAMPLES = (
    "ccconsole set 90001-91007 --pin 'CSPOC +eph 90001'",
    "ccconsole set 90001-91007 --acknowledge CAESAR",
    "ccconsole set 90001-91007 --hbr 12m",
    "ccconsole set 90001-90002 --primary 90002",
)


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("event", metavar="EVENT", help="an event's id, or the start of it")
    one = parser.add_mutually_exclusive_group(required=True)
    one.add_argument("--pin", metavar="SOURCE", help="let this source alone set the level")
    one.add_argument("--unpin", action="store_true", help="let every source count again")
    one.add_argument("--acknowledge", metavar="SOURCE", help="stop counting a stale source's amber or red")
    one.add_argument("--hbr", metavar="M", type=options.typed(quantities.radius_m), help="the pair's hard-body radius")
    one.add_argument("--no-hbr", action="store_true", help="find the radius by the rules again")
    one.add_argument("--primary", metavar="ID", help="the object that is to burn")
    options.json(parser)


def run(args: argparse.Namespace) -> int:
    workspace = options.existing_workspace(args)
    event = before = workspace.event(args.event)
    if args.primary is not None:
        ids = event.assessment.primary.id, event.assessment.secondary.id
        if object_id(args.primary) not in ids:
            raise UsageError(f"{quote(args.primary)} is not in this event; it has {ids[0]} and {ids[1]}")
        event = event if object_id(args.primary) == ids[0] else decisions.swap_primary(workspace, event)
    elif args.acknowledge is not None:
        event = decisions.acknowledge(workspace, event, args.acknowledge)
    elif args.hbr or args.no_hbr:
        event = decisions.set_radius(workspace, event, args.hbr)
    else:
        event = decisions.pin(workspace, event, args.pin)
    if args.json:
        print_json([event_record(workspace.file_of(event.governing), event)])
    else:
        this = event.assessment
        done = "no change" if event is before else deed(event.journal[-1])
        print(clean(f"{event.id}: {done}; {this.level.word}, Pc {fmt.pc(this.pc, this.pc_method)}"))
    return Exit.DONE
