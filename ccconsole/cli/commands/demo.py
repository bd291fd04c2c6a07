"""The console with simulated data, in a temporary workspace that is removed afterwards.

Made-up satellites meet a rising red, an alarm that fades, a diluted one, poor tracking, a missing covariance,
one that 2D Pc would call green, a green one that endangers a formation partner, a burn that fails, a burn that
endangers a second event, and a damaged file. Updates keep arriving. There is a made-up catalogue too: C screens it,
and V verifies a burn against it."""

import argparse
import sys

from ccconsole.cli import options
from ccconsole.cli.commands.console import open_console
from ccconsole.cli.output import Exit
from ccconsole.demo.workspace import demo_workspace
from ccconsole.workspace.clock import clock

EXAMPLES = ("ccconsole demo", "ccconsole demo --theme light --seed 7", "ccconsole demo | head")


def configure(parser: argparse.ArgumentParser) -> None:
    options.look(parser)
    parser.add_argument("--seed", type=int, default=0, help="another seed gives other routine events")


def run(args: argparse.Namespace) -> int:
    with demo_workspace(clock(args.now)(), args.seed, sys.stdout.isatty()) as paths:
        status = open_console(paths, args)
    return Exit.DONE if status == Exit.REJECTED else status  # the scenario has a damaged file on purpose
