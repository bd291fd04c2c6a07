"""Assess each message of these files and folders. Nothing is stored."""

import argparse
import sys

from ccconsole.cli import options
from ccconsole.cli.output import Printer, status, warn
from ccconsole.config import settings
from ccconsole.export import records as data
from ccconsole.formats.rejections import Rejection
from ccconsole.views.brief import brief
from ccconsole.workspace.ingest.assessing import assess_files

EXAMPLES = (
    "ccconsole assess alert.cdm",
    "ccconsole assess downloads/ --hbr 20 --json",
    "ccconsole assess alert.cdm --fail-on amber",
)


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("files", metavar="FILE", nargs="+", help="a message file, or a folder of them")
    options.assessing(parser)
    options.fail_on(parser)
    options.json(parser)


def run(args: argparse.Namespace) -> int:
    policy = settings.load(options.paths(args).checked().config).policy
    printer = Printer()
    records = []
    levels = []
    rejected = False
    for result in assess_files(args.files, policy, options.choices(args)):
        if isinstance(result, Rejection):
            rejected = True
            warn(str(result))
            records.append(data.rejection_record(result))
            continue
        levels.append(result[1].level)
        if args.json:
            records.append(data.assessment_record(*result))
        else:
            printer.lines(brief(*result))
    if args.json:
        data.write_json(records, sys.stdout)
    return status(levels, args.fail_on, rejected)
