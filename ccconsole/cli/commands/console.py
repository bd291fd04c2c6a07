"""The console for satellite conjunctions: drop CDMs in the inbox, see their risk, pick a burn.

With no command it opens the console. Where stdout is no terminal, it reads the inbox and prints the table once."""

import argparse
import os
import sys

from rich.console import Console
from rich.text import Text

from ccconsole.cli import options
from ccconsole.cli.output import Exit, Printer, warn
from ccconsole.desk.clock import clock
from ccconsole.desk.desk import Desk
from ccconsole.desk.listing import arrange
from ccconsole.desk.workspace import Workspace
from ccconsole.formats.text import clean
from ccconsole.reports import table, theme, words

EXAMPLES = (
    "ccconsole demo                 try it on made-up satellites",
    "ccconsole --workspace ~/ops    watch ~/ops/inbox",
    "ccconsole assess alert.cdm     one message, with nothing stored",
)


def configure(parser: argparse.ArgumentParser) -> None:
    options.look(parser)


def run(args: argparse.Namespace) -> int:
    return open_console(options.workspace(args).create(), args)


def open_console(workspace: Workspace, args: argparse.Namespace) -> int:
    interactive = sys.stdout.isatty() and sys.stdin.isatty()
    desk = Desk(workspace, clock(args.now, running=interactive))
    name = args.theme or desk.config.theme
    palette = theme.load(theme.for_terminal(Console().color_system) if name == "auto" else name, workspace.themes)
    if os.environ.get("NO_COLOR"):  # any other theme would draw red as the dimmest grey
        palette = theme.load(theme.TERMINAL, workspace.themes)
    if not interactive:
        return _print_once(desk)
    from ccconsole.tui.run import run_console  # Textual loads only for a terminal

    return run_console(desk, palette)


def _print_once(desk: Desk) -> int:
    desk.read_inbox()
    now, rows, rejections = desk.now(), desk.rows(), desk.rejections()
    inbox = clean(str(desk.workspace.inbox))
    rejected = f"  {len(rejections)} rejected" if rejections else ""
    printer = Printer()
    printer.lines(
        [Text.assemble(f"ccconsole  {inbox}  ", table.tally(rows, now.timestamp()), rejected, f"  {words.moment(now)}")]
    )
    printer.events(arrange(rows, now.timestamp()), desk)
    if not rows:
        printer.lines([Text(f"Drop conjunction messages (CDMs) in {inbox}")])
    for rejection in rejections:
        warn(str(rejection))
    return Exit.REJECTED if rejections else Exit.DONE
