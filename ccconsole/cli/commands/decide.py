"""Record a decision on an event, with your user name and the time."""

import argparse
from datetime import datetime
from typing import TYPE_CHECKING

from ccconsole.cli import options
from ccconsole.cli.output import Exit, print_json, warn
from ccconsole.config import quantities
from ccconsole.config.maneuver import SearchRequest
from ccconsole.errors import UsageError
from ccconsole.events.journal import DECISIONS, BurnSelection, Decision
from ccconsole.export.records.events import event_record
from ccconsole.views import formatting as fmt
from ccconsole.workspace import decisions, schedule
from ccconsole.workspace.opening import open_case

if TYPE_CHECKING:
    from ccconsole.workspace.case import Case

EXAMPLES = (
    "ccconsole decide 90001-91007 track --note 'asked for two more passes'",
    "ccconsole decide 90001-91007 mitigate --dv=1cm/s --lead=1.5rev",
    "ccconsole decide 90001-91007 mitigate --cheapest",
    "ccconsole decide 90001-91007 mitigate --station-keeping",
)


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("event", metavar="EVENT", help="an event's id, or the start of it")
    meanings = "; ".join(f"{name}: {meaning}" for name, meaning in DECISIONS.items())
    parser.add_argument(
        "decision", metavar="DECISION", type=str.lower, choices=list(map(str, DECISIONS)), help=meanings
    )
    parser.add_argument("--note", metavar="TEXT", default="", help="why")
    parser.add_argument("--dv", type=options.typed(quantities.dv_m_s), help="with mitigate: the burn to select")
    parser.add_argument("--lead", type=options.typed(quantities.lead), help="with mitigate: its time before TCA")
    parser.add_argument("--cheapest", action="store_true", help="with mitigate: select the cheapest burn for the goal")
    changed = "with mitigate: move or resize a station-keeping burn to meet the goal"
    parser.add_argument("--station-keeping", action="store_true", help=changed)
    options.goal(parser)
    options.burn_model(parser)
    parser.add_argument("--force", action="store_true", help="select a burn that the satellite's constraints rule out")
    options.json(parser)


def _select(case: "Case", now: datetime, args: argparse.Namespace) -> BurnSelection:
    from ccconsole.views import advice as say  # numpy and scipy load only when there is work for them
    from ccconsole.workspace.maneuvers.burns import goal_of
    from ccconsole.workspace.maneuvers.selection import recommended, select_adjustment, select_burn

    goal = goal_of(args.target_pc, args.target_miss, args.target_radial, args.leave_box)
    planner = case.planner(now, None, goal, options.dynamics(args), args.duration)
    if args.station_keeping:
        selected, burn = select_adjustment(case, planner)
    elif args.dv:
        (burn,) = planner.burns([args.lead.seconds(planner.period_s)], [args.dv])
        selected, burn = select_burn(case, planner, burn, args.force)
    else:
        advice = recommended(case, planner, SearchRequest())
        if advice.best is None or not advice.best.meets_goal or not advice.best.size_m_s:
            raise UsageError(f"nothing was selected. {say.refusal(advice, planner)}")
        selected, burn = select_burn(case, planner, advice.best, args.force)
        for remark in filter(None, (advice.window.remark, say.unchecked(advice), *say.alternatives(advice, planner))):
            warn(remark)
    for remark in (*say.remarks(planner), *say.selection_remarks(planner, burn, selected)):
        warn(remark)
    return selected


def run(args: argparse.Namespace) -> int:
    goals = args.target_pc, args.target_miss, args.target_radial, args.leave_box
    searched = any((args.cheapest, args.station_keeping, *goals))
    if args.station_keeping and (args.dv or args.cheapest):
        raise UsageError("--station-keeping finds the burn, so it cannot go with --dv or --cheapest")
    if (args.dv is None) != (args.lead is None) or (args.dv and args.cheapest):
        raise UsageError("a burn takes both --dv and --lead, or else --cheapest")
    if (args.duration or args.dynamics) and not (args.dv or searched):
        raise UsageError("--duration and --dynamics describe a burn; give --dv and --lead, or --cheapest")
    if (args.dv or searched) and args.decision != Decision.MITIGATE:
        raise UsageError("a burn goes with the decision mitigate")
    workspace = options.existing_workspace(args)
    event = workspace.event(args.event)
    selected = _select(open_case(workspace, event), workspace.now(), args) if args.dv or searched else None
    event = decisions.decide(workspace, event, args.decision, args.note, selected)
    burn = event.burn
    if args.decision == Decision.MITIGATE and burn is None:
        warn("No burn is selected yet: give --cheapest, or --dv and --lead, or select one in the console.")
    elif args.decision != Decision.MITIGATE and event.order:
        warn(f"The {event.order.state} burn still stands; `ccconsole burn {event.id} cancelled` ends it.")
    for warning in schedule.warnings_of(workspace, event.order) if event.order else ():
        if not (selected and selected.breach and warning == selected.breach.text):  # that has just been said
            warn(f"Warning: {warning}")
    if args.json:
        print_json([event_record(workspace.file_of(event.governing), event)])
    else:
        level = "" if burn is None or burn.level is None else f", {burn.level.word}"
        result = burn and f", {fmt.dv(burn.dv_m_s)} at {fmt.moment(burn.epoch)}: Pc {fmt.pc(burn.pc)}{level}"
        print(f"{event.id}: {event.status}{result or ''}")
    return Exit.DONE
