"""Show a burn, set its state, add its return, or export it: its order, and its orbit for you or for a provider."""

import argparse
from pathlib import Path

from ccconsole.cli import options
from ccconsole.cli.output import Exit, Printer, print_json, warn
from ccconsole.config import quantities
from ccconsole.errors import UsageError
from ccconsole.events.burns import ScheduledBurn
from ccconsole.events.event import Event
from ccconsole.events.journal import BurnState, Recipient
from ccconsole.export.burn_files import Export, export
from ccconsole.export.records.burns import review_record
from ccconsole.views.panes.burn_order import burn_order_pane, burn_page
from ccconsole.views.schedule import burn_line, effects_of_burn
from ccconsole.workspace import schedule
from ccconsole.workspace.maneuvers.return_burns import add_return
from ccconsole.workspace.maneuvers.reviews import review_burn, updates_in_doubt
from ccconsole.workspace.opening import open_case
from ccconsole.workspace.workspace import Workspace

EXAMPLES = (
    "ccconsole burn 90001-91007",
    "ccconsole burn 90001-91007 export --output orders/",
    "ccconsole burn 90001-91007 export --for spacetrack",
    "ccconsole burn 90001-91007 commanded --note 'pass 4411'",
    "ccconsole burn 90001-91007 return --slot",
    "ccconsole burn B12 executed --dv 1.8cm/s",
    "ccconsole burn 90001-91007 --in-message yes",
)


def configure(parser: argparse.ArgumentParser) -> None:
    actions = [*map(str, BurnState), "export", "return"]
    parser.add_argument("event", metavar="EVENT", help="an event's id or the start of it, or a burn's id")
    parser.add_argument("action", metavar="ACTION", nargs="?", type=str.lower, choices=actions, help=", ".join(actions))
    parser.add_argument("--note", metavar="TEXT", default="", help="with a state: for the journal")
    parser.add_argument("--dv", type=options.typed(quantities.dv_m_s), help="with executed: the delta-v achieved")
    parser.add_argument("--output", metavar="DIR", type=Path, help="with export (default: the workspace's reports/)")
    provider = "with export: write the files that this provider takes for screening"
    parser.add_argument("--for", dest="provider", type=str.lower, choices=list(map(str, Recipient)), help=provider)
    slot = "with return: two burns, back to the old place on the orbit too"
    parser.add_argument("--slot", action="store_true", help=slot)
    contains = "say whether the latest message already contains the burn"
    parser.add_argument("--in-message", choices=("yes", "no"), type=str.lower, help=contains)
    goal = "check the burn against this Pc from now on"
    parser.add_argument("--target-pc", metavar="PC", type=options.typed(quantities.probability), help=goal)
    options.json(parser)


def run(args: argparse.Namespace) -> int:
    if (args.output and args.action != "export") or (args.note and args.action in (None, "export")):
        raise UsageError("--output goes with export, and --note with a state")
    if args.provider and args.action != "export":
        raise UsageError("--for goes with export")
    if args.dv and args.action != BurnState.EXECUTED:
        raise UsageError("--dv goes with executed")
    if args.slot and args.action != "return":
        raise UsageError("--slot goes with return")
    workspace = options.existing_workspace(args)
    named = schedule.find_burn(workspace, args.event)
    if args.action == "return":
        return _add_return(workspace, named or schedule.last_order(workspace.event(args.event)), args)
    _change(workspace, args, named, None if named else workspace.event(args.event))

    event = None if named else workspace.event(args.event)
    burn = _shown(event) if event else schedule.find_burn(workspace, args.event)
    if args.action == "export" and (burn is None or not burn.is_live):
        raise UsageError("no burn is selected for this event, or it is cancelled, so there is nothing to export")
    exported = Export([], [], None, [])
    if burn and args.action == "export":
        folder = args.output or workspace.paths.reports
        exported = export(workspace, burn, folder, args.provider and Recipient(args.provider))
        burn = schedule.burn_by_id(workspace, burn.id)
    paths = exported.paths
    review = review_burn(workspace, burn) if burn else None
    if args.json:
        print_json([review_record(review, paths)] if review else [])
    elif paths:
        print(*paths, sep="\n")
    elif event:
        Printer().block(burn_order_pane(open_case(workspace, event)))
    elif review:
        Printer().block(burn_page(review))
    for warning in (*review.warnings, *exported.warnings) if review and (paths or args.json) else ():
        warn(f"Warning: {warning}")
    if event and event.warning and event.warning.is_question:
        warn(f"Answer with: ccconsole burn {event.id} --in-message yes (or no)")
    return Exit.DONE


def _add_return(workspace: Workspace, burn: ScheduledBurn, args: argparse.Namespace) -> int:
    if args.in_message or args.target_pc:
        raise UsageError("--in-message and --target-pc do not go with return")
    before = workspace.upcoming_rows(burn.object_id)
    added = add_return(workspace, burn, args.slot, args.note)
    if args.json:
        print_json([review_record(review_burn(workspace, back), []) for back in added])
    else:
        print(*map(burn_line, added), sep="\n")
    for line in effects_of_burn(before, workspace.upcoming_rows(burn.object_id)):
        warn(line)
    return Exit.DONE


def _shown(event: Event) -> ScheduledBurn | None:
    """The burn that stands, or else the last one if it failed."""
    failed = [burn for burn in event.orders[-1:] if burn.state is BurnState.FAILED]
    return event.order or next(iter(failed), None)


def _change(workspace: Workspace, args: argparse.Namespace, named: ScheduledBurn | None, event: Event | None) -> None:
    def burn() -> ScheduledBurn:
        return schedule.last_order(event) if event else schedule.burn_by_id(workspace, args.event)

    if args.target_pc and not burn().is_selected:
        raise UsageError(f"burn {burn().id} is for no event, so it has no goal")
    if args.action not in (None, "export"):
        standing = burn()
        before = workspace.upcoming_rows(standing.object_id)
        marked = schedule.mark_burn(workspace, standing, BurnState(args.action), args.note, args.dv)
        for warning in schedule.warnings_of(workspace, marked) if event and marked.state is BurnState.CANCELLED else ():
            warn(f"Warning: {warning}")
        for line in effects_of_burn(before, workspace.upcoming_rows(marked.object_id)):
            warn(line)
    if args.target_pc:
        schedule.hold_burn_to(workspace, burn(), args.target_pc)
    if args.in_message:
        asked = schedule.burn_in_question(event) if event else burn()
        schedule.answer(workspace, asked, updates_in_doubt(workspace, asked, event), args.in_message == "yes")
