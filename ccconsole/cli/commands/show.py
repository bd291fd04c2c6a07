"""Print an event's panes as text."""

import argparse

from rich.text import Text

from ccconsole.cli import options
from ccconsole.cli.output import Exit, Printer, print_json
from ccconsole.cli.target import open_case
from ccconsole.export.records.events import detailed_event_record
from ccconsole.views.panes.registry import PANES, panes_of
from ccconsole.workspace.clock import clock

EXAMPLES = (
    "ccconsole show alert.cdm",
    "ccconsole show 90001-91007 --pane summary --pane quality",
    "ccconsole show 90001-91007 --json",
)


def configure(parser: argparse.ArgumentParser) -> None:
    options.target(parser)
    parser.add_argument("--pane", action="append", type=str.lower, choices=list(PANES), help="only this one; repeats")
    options.assessing(parser)
    options.json(parser)


def run(args: argparse.Namespace) -> int:
    case, rejections = open_case(args, options.choices(args))
    if args.json:
        print_json([detailed_event_record(case.file, case.event)])
    else:
        printer = Printer()
        now = clock(args.now)()
        for name in args.pane or panes_of(case):
            title, render = PANES[name]
            printer.lines([Text(f"== {title} ".ljust(printer.width, "="), "heading")])
            printer.block(render(case, now, printer.width))
            printer.lines([Text()])
    return Exit.REJECTED if rejections else Exit.DONE
