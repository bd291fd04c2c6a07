"""Show a satellite's burns and events of the next days, or the fleet's; or record a burn that is for no event."""

import argparse

from ccconsole.cli import options
from ccconsole.cli.output import Exit, Printer, print_json, warn
from ccconsole.config import quantities
from ccconsole.errors import UsageError
from ccconsole.export.records.events import order_record
from ccconsole.views.fleet import fleet_lines
from ccconsole.views.schedule import burn_line, effects_of_burn, schedule_page
from ccconsole.workspace import schedule
from ccconsole.workspace.fleet import FleetOverview
from ccconsole.workspace.workspace import Workspace

EXAMPLES = (
    "ccconsole schedule",
    "ccconsole schedule 90001 --json",
    "ccconsole schedule 90001 --add --epoch 2026-03-14T09:30 --dv 2cm/s",
)


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("satellite", metavar="SATELLITE", nargs="?", help="its catalogue number or name (default: all)")
    parser.add_argument("--add", action="store_true", help="record a burn, such as for station keeping")
    epoch = "with --add: the middle of the burn"
    parser.add_argument("--epoch", metavar="TIME", type=options.typed(quantities.instant), help=epoch)
    parser.add_argument("--dv", type=options.typed(quantities.dv_m_s), help="with --add: along the velocity, or V,N,C")
    duration = "with --add: how long it thrusts"
    parser.add_argument("--duration", metavar="D", type=options.typed(quantities.span_s), help=duration)
    parser.add_argument("--note", metavar="TEXT", default="", help="with --add: for the journal")
    options.json(parser)


def run(args: argparse.Namespace) -> int:
    if args.add and not (args.satellite and args.epoch and args.dv):
        raise UsageError("--add takes a SATELLITE, --epoch and --dv")
    if not args.add and (args.epoch or args.dv or args.duration or args.note):
        raise UsageError("--epoch, --dv, --duration and --note go with --add")
    workspace = options.existing_workspace(args)
    if args.add:
        return _add(workspace, args)
    named = args.satellite is not None
    satellites = [schedule.find_satellite(workspace, args.satellite)] if named else schedule.satellites(workspace)
    if args.json:
        print_json([order_record(burn) for name in satellites for burn in schedule.burns_of(workspace, name)])
    elif named:
        printer = Printer()
        printer.block(schedule_page(schedule.satellite_schedule(workspace, satellites[0]), printer.width))
    else:
        printer = Printer()
        rows = workspace.rows()
        printer.lines(fleet_lines(FleetOverview(workspace, rows), printer.width))
    return Exit.DONE


def _add(workspace: Workspace, args: argparse.Namespace) -> int:
    satellite_id = schedule.find_satellite(workspace, args.satellite)
    before = workspace.upcoming_rows(satellite_id)
    burn = schedule.add_burn(workspace, satellite_id, args.epoch, args.dv, args.duration, args.note)
    if args.json:
        print_json([order_record(burn)])
    else:
        print(burn_line(burn))
    for line in effects_of_burn(before, workspace.upcoming_rows(satellite_id)):
        warn(line)
    return Exit.DONE
