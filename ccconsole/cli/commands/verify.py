"""Propagate a burn with the full force model, beside its planned result, and screen the new trajectory.

Without --dv and --lead it is the event's selected burn, or the burn with this id. The finding goes in the journal."""

import argparse

from ccconsole.cancellation import watching
from ccconsole.cli import options
from ccconsole.cli.output import Exit, Printer, print_json, progress, warn
from ccconsole.cli.target import open_case
from ccconsole.errors import StoreError, UsageError
from ccconsole.events.journal import Finding
from ccconsole.export.records.verification import verification_record
from ccconsole.views import advice as say
from ccconsole.views.panes.verification import NOT_SCREENED, cautions, verification_pane
from ccconsole.workspace.clock import clock
from ccconsole.workspace.maneuvers.burns import goal_of, named_burn
from ccconsole.workspace.maneuvers.verify import record_verification, verify
from ccconsole.workspace.screening.inputs import read_catalogue

EXAMPLES = (
    "ccconsole verify 90001-91007",
    "ccconsole verify alert.cdm --dv=-2cm/s --lead=1.5rev --catalogue active.tle --json",
)


def configure(parser: argparse.ArgumentParser) -> None:
    options.target(parser)
    options.one_burn(parser)
    options.burn_model(parser)
    parser.add_argument("--catalogue", metavar="FILE", help="element sets (default: the workspace's)")
    parser.add_argument("--strict", action="store_true", help="exit with 3 unless the finding is clear")
    options.goal(parser)
    options.assessing(parser)
    options.json(parser)


def run(args: argparse.Namespace) -> int:
    case, rejections = open_case(args, options.choices(args))
    goal = goal_of(args.target_pc, args.target_miss, args.target_radial, args.leave_box)
    now = clock(args.now)()
    planner, burn = named_burn(
        case, now, args.dv, args.lead, args.burn_error, goal, options.dynamics(args), args.duration
    )
    if burn is None:
        raise UsageError("no burn is selected for this event; give one with --dv and --lead")
    sets, unread = read_catalogue(args.catalogue, now) if args.catalogue else (None, [])
    for rejection in unread:
        warn(str(rejection))
    with watching(progress):
        found = verify(case, planner, burn, sets, now)
    progress("")
    try:
        record_verification(case, found, case.review.order if case.review and args.dv is None else None)
    except StoreError as error:
        warn(f"The finding is not in the journal: {error}")
    if args.json:
        for remark in (*say.remarks(planner), *cautions(found), *([] if found.screening else [NOT_SCREENED])):
            warn(remark)
        print_json([verification_record(found)])
    else:
        Printer().block(verification_pane(found))
    if args.strict and found.finding is not Finding.CLEAR:
        return Exit.LEVEL_REACHED
    return Exit.REJECTED if rejections or unread else Exit.DONE
