"""Opens the TARGET of a command, which is an event of the workspace or a message file."""

import argparse

from ccconsole.assessment.records import Choices
from ccconsole.cli import options
from ccconsole.cli.output import warn
from ccconsole.formats.rejections import Rejection
from ccconsole.workspace.case import Case
from ccconsole.workspace.targets import open_target


def open_case(args: argparse.Namespace, choices: Choices) -> tuple[Case, tuple[Rejection, ...]]:
    """Whatever in a file was rejected is also said on stderr."""
    case, rejections = open_target(args.target, options.paths(args).checked(), choices, args.now)
    for rejection in rejections:
        warn(str(rejection))
    return case, rejections
