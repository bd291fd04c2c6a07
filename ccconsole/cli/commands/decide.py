"""Record a decision on an event, with your user name and the time."""

import argparse
import sys

from ccconsole.cli import options
from ccconsole.cli.output import Exit, warn
from ccconsole.desk import quantities
from ccconsole.desk.errors import UsageError
from ccconsole.reports import data, words
from ccconsole.triage.journal import DECISIONS

EXAMPLES = (
    "ccconsole decide 90001-91007 track --note 'asked for two more passes'",
    "ccconsole decide 90001-91007 mitigate --dv=1cm/s --lead=1.5rev",
)


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("event", metavar="EVENT", help="an event's id, or the start of it")
    meanings = "; ".join(f"{name}: {meaning}" for name, meaning in DECISIONS.items())
    parser.add_argument("decision", metavar="DECISION", type=str.lower, choices=list(DECISIONS), help=meanings)
    parser.add_argument("--note", metavar="TEXT", default="", help="why")
    parser.add_argument("--dv", type=options.typed(quantities.dv_m_s), help="with mitigate: the burn to select")
    parser.add_argument("--lead", type=options.typed(quantities.lead), help="with mitigate: its time before TCA")
    options.json(parser)


def run(args: argparse.Namespace) -> int:
    if (args.dv is None) != (args.lead is None) or (args.dv and args.decision != "mitigate"):
        raise UsageError("a burn takes both --dv and --lead, and the decision mitigate")
    desk = options.existing_desk(args)
    event, selected = desk.event(args.event), None
    if args.dv:
        planner = desk.case(event).planner(desk.now())
        selected = planner.select(*planner.burns([args.lead.seconds(planner.period_s)], [args.dv]))
    event = desk.decide(event, args.decision, args.note, selected)
    burn = event.burn
    if args.decision == "mitigate" and burn is None:
        warn("No burn is selected yet: give --dv and --lead, or select one in the console.")
    if args.json:
        data.write_json([data.event_record(desk.file_of(event.lead), event)], sys.stdout)
    else:
        result = (
            burn
            and f", {words.dv(burn.dv_m_s)} at {words.moment(burn.epoch)}: Pc {words.pc(burn.pc)}, {burn.level.word}"
        )
        print(f"{event.id}: {event.status}{result or ''}")
    return Exit.DONE
