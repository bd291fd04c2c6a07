"""The console for satellite conjunctions: drop CDMs in the inbox, see their risk, pick a burn.

With no command it opens the console. Where stdout is no terminal, it reads the inbox and prints the table once."""

import argparse
import os
import sys

from rich.console import Console
from rich.text import Text

from ccconsole.cli import options
from ccconsole.cli.output import Exit, Printer, warn
from ccconsole.events.sorted_rows import SortedRows
from ccconsole.formats.text import clean
from ccconsole.views import event_table, theme
from ccconsole.views import formatting as fmt
from ccconsole.workspace import intake
from ccconsole.workspace.clock import clock
from ccconsole.workspace.paths import WorkspacePaths
from ccconsole.workspace.workspace import Workspace

EXAMPLES = (
    "ccconsole demo                 try it on made-up satellites",
    "ccconsole --workspace ~/ops    watch ~/ops/inbox",
    "ccconsole assess alert.cdm     one message, with nothing stored",
)


def configure(parser: argparse.ArgumentParser) -> None:
    options.look(parser)


def run(args: argparse.Namespace) -> int:
    return open_console(options.paths(args).create(), args)


def open_console(paths: WorkspacePaths, args: argparse.Namespace) -> int:
    interactive = sys.stdout.isatty() and sys.stdin.isatty()
    workspace = Workspace(paths, clock(args.now, running=interactive))
    name = args.theme or workspace.config.theme
    palette = theme.load(theme.for_terminal(Console().color_system) if name == "auto" else name, paths.themes)
    if os.environ.get("NO_COLOR"):  # any other theme would draw red as the dimmest grey
        palette = theme.load(theme.TERMINAL, paths.themes)
    if not interactive:
        return _print_once(workspace)
    from ccconsole.tui.run import run_console  # Textual loads only for a terminal

    return run_console(workspace, palette)


def _print_once(workspace: Workspace) -> int:
    intake.read_inbox(workspace)
    now = workspace.now()
    rows = workspace.rows()
    rejections = workspace.rejections()
    inbox = clean(str(workspace.paths.inbox))
    rejected = f"  {len(rejections)} rejected" if rejections else ""
    printer = Printer()
    printer.lines(
        [
            Text.assemble(
                f"ccconsole  {inbox}  ", event_table.tally(rows, now.timestamp()), rejected, f"  {fmt.moment(now)}"
            )
        ]
    )
    printer.events(list(SortedRows.of(rows, now.timestamp())), workspace)
    if not rows:
        printer.lines([Text(f"Drop conjunction messages (CDMs) in {inbox}")])
    for rejection in rejections:
        warn(str(rejection))
    return Exit.REJECTED if rejections else Exit.DONE
