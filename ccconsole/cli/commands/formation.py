"""Plan for both satellites of a formation: the partner copies the burn, stays passive, or burns alone.

Without --dv and --lead the burn is the event's selected one, else the cheapest."""

import argparse

from ccconsole.cli import options
from ccconsole.cli.output import Exit, Printer, print_json
from ccconsole.cli.target import open_case
from ccconsole.config.maneuver import SearchRequest
from ccconsole.errors import UsageError
from ccconsole.export.records.verification import formation_record
from ccconsole.views.panes.formation import formation_pane
from ccconsole.workspace.clock import clock
from ccconsole.workspace.maneuvers.burns import goal_of, named_burn
from ccconsole.workspace.maneuvers.formation import cheapest, plan_both
from ccconsole.workspace.maneuvers.partners import partner_of

EXAMPLES = ("ccconsole formation 90003-91777", "ccconsole formation alert.cdm --dv=-1cm/s --lead=0.5rev --json")


def configure(parser: argparse.ArgumentParser) -> None:
    options.target(parser)
    options.one_burn(parser)
    options.goal(parser)
    options.assessing(parser)
    options.json(parser)


def run(args: argparse.Namespace) -> int:
    case, rejections = open_case(args, options.choices(args))
    goal = goal_of(args.target_pc, args.target_miss, args.target_radial, args.leave_box)
    own = case.assessment.primary
    planner, spot = named_burn(case, clock(args.now)(), args.dv, args.lead, args.burn_error, goal)
    both = (
        plan_both(case, planner, spot or cheapest(case, planner, SearchRequest()), SearchRequest())
        if partner_of(case)
        else None
    )
    if both is None:
        raise UsageError(f"{own.name} has no partner in this event; [formations.NAME] in ccconsole.toml names a pair")
    if args.json:
        print_json([formation_record(both)])
    else:
        Printer().block(formation_pane(both, own.name))
    return Exit.REJECTED if rejections else Exit.DONE
