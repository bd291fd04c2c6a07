"""What burns would do to an event: a table of epoch against size, or the burns that you give.

A dv is in m/s along the velocity (or 1cm/s, or V,N,C). A lead is the time before TCA, in s, min, h or rev."""

import argparse
import sys
from dataclasses import replace

from ccconsole.cli import options
from ccconsole.cli.output import Exit, Printer, warn
from ccconsole.desk import quantities
from ccconsole.desk.burns import given_burns
from ccconsole.desk.clock import clock
from ccconsole.desk.targets import open_target
from ccconsole.reports import data
from ccconsole.reports.panes.maneuver import Options, burn_lines, preamble, table_key, table_lines

EXAMPLES = (
    "ccconsole maneuver alert.cdm",
    "ccconsole maneuver alert.cdm --sizes 1,2,5cm/s --max-lead 12h",
    "ccconsole maneuver 90001-91007 --dv=0.01 --lead=2950s",
    "ccconsole maneuver alert.cdm --dv=-2cm/s --dv=0,0.01,0 --lead=1.5rev --json",
)


def configure(parser: argparse.ArgumentParser) -> None:
    typed = options.typed
    options.target(parser)
    parser.add_argument("--dv", action="append", type=typed(quantities.dv_m_s), help="a burn; repeats")
    parser.add_argument("--lead", action="append", type=typed(quantities.lead), help="one for all burns, or one each")
    parser.add_argument("--sizes", type=typed(quantities.sizes_m_s), help="the table's sizes (default: 1,2cm/s)")
    parser.add_argument(
        "--max-lead", metavar="LEAD", type=typed(quantities.lead), help="the table's span (default: 6h)"
    )
    parser.add_argument(
        "--burn-error", metavar="FRACTION", type=typed(quantities.fraction), help="3 sigma (default: 0.05)"
    )
    options.assessing(parser)
    options.json(parser)


def run(args: argparse.Namespace) -> int:
    case, rejections = open_target(args.target, options.workspace(args).checked(), options.choices(args))
    for rejection in rejections:
        warn(str(rejection))
    planner, settings = case.planner(clock(args.now)(), args.burn_error), case.config.maneuver
    span_s = args.max_lead.seconds(planner.period_s) if args.max_lead else settings.span_s
    offered = Options(case, planner, replace(settings, sizes_m_s=args.sizes or settings.sizes_m_s, span_s=span_s))
    given = args.dv or args.lead
    burns = given_burns(planner, offered.settings, args.dv or [], args.lead or []) if given else offered.table.burns
    if args.json:
        if planner.replay:
            warn(f"The event is past, so planning counts from its latest message, {planner.now:%Y-%m-%d %H:%M}Z.")
        data.write_json(map(data.burn_record, burns), sys.stdout)
    else:
        printer = Printer()
        printer.block(preamble(planner))
        printer.lines(
            burn_lines(burns, planner.period_s)
            if given
            else [*table_lines(offered, None, "Pc", 400), table_key(offered)]
        )
    return Exit.REJECTED if rejections else Exit.DONE
