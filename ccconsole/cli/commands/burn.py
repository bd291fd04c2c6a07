"""Show an event's selected burn, set its state, or export it as an OPM, an OEM, an order and a note."""

import argparse
from pathlib import Path

from ccconsole.cli import options
from ccconsole.cli.output import Exit, Printer, print_json, warn
from ccconsole.config import quantities
from ccconsole.errors import UsageError
from ccconsole.events.journal import BurnState
from ccconsole.export.order import export
from ccconsole.export.records.burns import review_record
from ccconsole.views.panes.burn_order import burn_order_pane
from ccconsole.workspace import decisions
from ccconsole.workspace.opening import open_case

EXAMPLES = (
    "ccconsole burn 90001-91007",
    "ccconsole burn 90001-91007 export --output orders/",
    "ccconsole burn 90001-91007 commanded --note 'pass 4411'",
    "ccconsole burn 90001-91007 --in-message yes",
)


def configure(parser: argparse.ArgumentParser) -> None:
    actions = [*map(str, BurnState), "export"]
    parser.add_argument("event", metavar="EVENT", help="an event's id, or the start of it")
    parser.add_argument("action", metavar="ACTION", nargs="?", type=str.lower, choices=actions, help=", ".join(actions))
    parser.add_argument("--note", metavar="TEXT", default="", help="with a state: for the journal")
    parser.add_argument("--output", metavar="DIR", type=Path, help="with export (default: the workspace's reports/)")
    contains = "say whether the latest message already contains the burn"
    parser.add_argument("--in-message", choices=("yes", "no"), type=str.lower, help=contains)
    goal = "check the burn against this Pc from now on"
    parser.add_argument("--target-pc", metavar="PC", type=options.typed(quantities.probability), help=goal)
    options.json(parser)


def run(args: argparse.Namespace) -> int:
    if (args.output and args.action != "export") or (args.note and args.action in (None, "export")):
        raise UsageError("--output goes with export, and --note with a state")
    workspace = options.existing_workspace(args)
    event = workspace.event(args.event)
    if args.action not in (None, "export"):
        event = decisions.mark_burn(workspace, event, BurnState(args.action), args.note)
    if args.target_pc:
        event = decisions.hold_burn_to(workspace, event, args.target_pc)
    if args.in_message:
        asked = open_case(workspace, event).review
        event = decisions.answer(
            workspace, event, (asked.unsure or [asked.update]) if asked else [], args.in_message == "yes"
        )
    case = open_case(workspace, event)
    paths = export(case, workspace.now(), args.output or workspace.paths.reports) if args.action == "export" else []
    if args.json:
        print_json([review_record(case.review, paths)] if case.review else [])
    elif paths:
        print(*paths, sep="\n")
    else:
        Printer().block(burn_order_pane(case))
    if case.review and case.review.warning and (paths or args.json):
        warn(f"Recheck: {case.review.warning}")
    if case.review and case.review.unsure:
        warn(f"Answer with: ccconsole burn {event.id} --in-message yes (or no)")
    return Exit.DONE
