"""What burns would do to an event: a table of epoch against size, the burns that you give, or the cheapest for a goal.

A delta-v is in m/s along the velocity (or 1cm/s, or V,N,C). A lead time is before TCA, in s, min, h or rev."""

import argparse
from collections.abc import Sequence
from dataclasses import replace

from rich.text import Text

from ccconsole.cli import options
from ccconsole.cli.output import Exit, Printer, print_json, warn
from ccconsole.cli.target import open_case
from ccconsole.config import quantities
from ccconsole.config.maneuver import SearchRequest, parse_axes
from ccconsole.errors import UsageError
from ccconsole.export.records.burns import burn_record, cost_record
from ccconsole.maneuvers.advice import Advice
from ccconsole.maneuvers.mission_cost import mission_cost
from ccconsole.maneuvers.planner import AssessedBurn
from ccconsole.views import advice as say
from ccconsole.views.panes.cheapest import burn_lines, cheapest_pane, comparison
from ccconsole.views.panes.maneuver import BurnOptions, preamble, table_key, table_lines
from ccconsole.views.panes.mission_cost import mission_cost_pane
from ccconsole.views.panes.trade_space import (
    TRADE_SPACES,
    MapRange,
    fitted_trade_space,
    quantities_of,
    trade_space_lines,
)
from ccconsole.views.plots.trade_space import DELTA_V, QUANTITIES
from ccconsole.workspace.clock import clock
from ccconsole.workspace.maneuvers.burns import asked_for, goal_of

EXAMPLES = (
    "ccconsole maneuver alert.cdm",
    "ccconsole maneuver alert.cdm --sizes 1,2,5cm/s --max-lead 12h",
    "ccconsole maneuver 90001-91007 --dv=0.01 --lead=2950s --cost",
    "ccconsole maneuver alert.cdm --dv=-2cm/s --dv=0,0.01,0 --lead=1.5rev --compare",
    "ccconsole maneuver alert.cdm --target-pc 1e-7 --min-lead 1500s --max-lead 3h --axes v --json",
    "ccconsole maneuver alert.cdm --dv=3cm/s --lead=12h --duration=2h",
    "ccconsole maneuver 90001-91007 --cheapest --axes all",
    "ccconsole maneuver 90001-91007 --map v --show miss",
    "ccconsole maneuver alert.cdm --map c --max-dv 2 --min-lead 0 --max-lead 9000s",
    "ccconsole maneuver alert.cdm --map b",
)
_SHOWN = {quantity.split()[0].lower(): quantity for quantity in QUANTITIES} | {"dv": DELTA_V}
_MAP_ROWS = 21


def configure(parser: argparse.ArgumentParser) -> None:
    typed = options.typed
    lead = options.typed(quantities.lead)
    options.target(parser)
    parser.add_argument("--dv", action="append", type=typed(quantities.dv_m_s), help="a burn; repeats")
    parser.add_argument("--lead", action="append", type=lead, help="one for all burns, or one each")
    parser.add_argument("--sizes", type=typed(quantities.sizes_m_s), help="the table's sizes (default: 1,2cm/s)")
    search = parser.add_argument_group(
        "the cheapest burn (any of these but --max-lead asks for it, unless --dv is given)"
    )
    search.add_argument("--cheapest", action="store_true", help="for the configured goal (default: Pc 1e-9)")
    options.goal(search)
    search.add_argument("--axes", type=typed(parse_axes), help="some of v, n and c, or all (default: v)")
    search.add_argument("--min-lead", metavar="LEAD", type=lead, help="default: a quarter of a revolution")
    search.add_argument("--max-lead", metavar="LEAD", type=lead, help="default: by the timeline; for the table, 6h")
    views = parser.add_argument_group("more views")
    views.add_argument(
        "--map",
        type=str.upper,
        choices=TRADE_SPACES,
        help="one axis by epoch, two at --lead, or b for the B-plane",
    )
    views.add_argument("--show", type=str.lower, choices=list(_SHOWN), help="on the map (default: pc; for b, dv)")
    views.add_argument("--max-dv", metavar="DV", type=typed(quantities.map_dv_m_s), help="the map's greatest delta-v")
    views.add_argument("--compare", action="store_true", help="the burns side by side")
    views.add_argument("--cost", action="store_true", help="the mission's cost of the first burn; in JSON, of each")
    error = "3 sigma (default: 0.05)"
    parser.add_argument("--burn-error", metavar="FRACTION", type=typed(quantities.fraction), help=error)
    options.burn_model(parser)
    options.assessing(parser)
    options.json(parser)


def run(args: argparse.Namespace) -> int:
    case, rejections = open_case(args, options.choices(args))
    goal = goal_of(args.target_pc, args.target_miss, args.target_radial, args.leave_box)
    now = clock(args.now)()
    settings = case.config.maneuver
    planner = case.planner(now, args.burn_error, goal, options.dynamics(args), args.duration)
    least_s = None if args.min_lead is None else args.min_lead.seconds(planner.period_s)
    most_s = None if args.max_lead is None else args.max_lead.seconds(planner.period_s)
    if args.dv and (args.cheapest or args.map):
        raise UsageError("--dv gives the burn, so it cannot go with --cheapest or --map")
    if args.max_dv and not args.map:
        raise UsageError("--max-dv goes with --map; a satellite's own limit is max_dv_m_s in the configuration")
    if args.cheapest or args.map or ((args.cost or args.compare) and not args.lead):
        goal = planner.goal
    span_s = settings.span_s if most_s is None else most_s
    offered = BurnOptions(case, planner, replace(settings, sizes_m_s=args.sizes or settings.sizes_m_s, span_s=span_s))
    request = SearchRequest(goal, args.axes, least_s, most_s)
    burns, advice = asked_for(case, planner, offered.settings, args.dv or [], args.lead or [], request)
    if args.json:
        _write_json(args, offered, advice, burns)
    else:
        _print(args, offered, advice, burns)
    return Exit.REJECTED if rejections else Exit.DONE


def _write_json(
    args: argparse.Namespace, offered: BurnOptions, advice: Advice | None, burns: Sequence[AssessedBurn]
) -> None:
    planner = offered.planner
    if args.map:
        raise UsageError("--map is drawn as text; for a grid as JSON, use the table with --sizes and --max-lead")
    remarks = []
    if advice:
        remarks += [advice.window.remark, say.unchecked(advice), say.shortfall(advice) if advice.limits else None]
        remarks += [*map(say.cut_off, burns[:1]), *say.alternatives(advice, planner)]
    remarks += [f"{say.named(burn)}: {burn.breach.text}." for burn in burns if burn.breach]
    for remark in filter(None, [*say.remarks(planner), *remarks]):
        warn(remark)
    records = list(map(burn_record, burns))
    if args.cost:
        for record, burn in zip(records, burns, strict=True):
            record["cost"] = cost_record(mission_cost(planner, burn))
    print_json(records)


def _print(
    args: argparse.Namespace, offered: BurnOptions, advice: Advice | None, burns: Sequence[AssessedBurn]
) -> None:
    printer = Printer()
    planner = offered.planner
    if advice:
        printer.block(cheapest_pane(offered, advice, None, printer.width, None))
    else:
        printer.block(preamble(planner))
        if args.dv or args.lead:
            printer.lines(burn_lines(burns, planner.period_s, printer.width))
            printer.block(
                Text("\n".join(dict.fromkeys(remark for burn in burns for remark in say.cautions(burn))), "warning")
            )
        else:
            printer.lines([*table_lines(offered, None, "Pc", 400), table_key(offered)])
    if advice and args.map:
        lead_s = advice.best.lead_s if advice.best else advice.window.max_lead_s
        least_s = None if args.min_lead is None else advice.window.min_lead_s
        extent = MapRange(max_dv_m_s=args.max_dv, min_lead_s=least_s, axes=args.axes)
        space = fitted_trade_space(planner, advice, args.map, lead_s, extent, _MAP_ROWS, printer.width)
        quantity = _SHOWN[args.show] if args.show else quantities_of(args.map)[0]
        printer.lines([Text(), *trade_space_lines(space, advice, quantity, None, printer.width)])
    if burns and args.compare:
        printer.lines([Text(), *comparison(offered, burns, None, 400)])
    if burns and args.cost:
        printer.lines([Text()])
        printer.block(mission_cost_pane(planner, burns[0], offered.case.adjustments(planner), printer.width, None))
