"""Opening the TARGET of a command."""

import argparse

from ccconsole.cli import options
from ccconsole.cli.output import warn
from ccconsole.desk.case import Case
from ccconsole.desk.targets import open_target
from ccconsole.formats.records import Rejection
from ccconsole.triage.assessment import Choices


def open_case(args: argparse.Namespace, choices: Choices) -> tuple[Case, tuple[Rejection, ...]]:
    """Whatever in a file was rejected is also said on stderr."""
    case, rejections = open_target(args.target, options.workspace(args).checked(), choices, args.now)
    for rejection in rejections:
        warn(str(rejection))
    return case, rejections
