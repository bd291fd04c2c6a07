"""Print a script that lets a shell complete ccconsole's commands and options."""

import argparse

import shtab

from ccconsole.cli.main import COMMANDS, CONSOLE, parser_for
from ccconsole.cli.output import Exit

EXAMPLES = (
    "ccconsole completion bash > ~/.local/share/bash-completion/completions/ccconsole",
    "ccconsole completion zsh > ~/.zfunc/_ccconsole",
    "ccconsole completion fish > ~/.config/fish/completions/ccconsole.fish",
)
_PATHS = {"FILE": shtab.FILE, "TARGET": shtab.FILE, "PATH": shtab.FILE, "DIR": shtab.DIRECTORY}


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("shell", metavar="SHELL", choices=("bash", "zsh", "fish"), help="bash, zsh or fish")


def run(args: argparse.Namespace) -> int:
    whole = _with_paths(parser_for(CONSOLE))
    commands = whole.add_subparsers(prog="ccconsole")
    for name, job in COMMANDS.items():
        commands.add_parser(name, help=job, description=job, parents=[_with_paths(parser_for(name))], add_help=False)
    print(shtab.complete(whole, args.shell))
    return Exit.DONE


def _with_paths(parser: argparse.ArgumentParser) -> argparse.ArgumentParser:
    for argument in parser._actions:
        if argument.metavar in _PATHS:
            vars(argument)["complete"] = _PATHS[str(argument.metavar)]
    return parser
