"""Assess each message of these files and folders. Nothing is stored."""

import argparse

from ccconsole.cli import options
from ccconsole.cli.output import Printer, print_json, status, warn
from ccconsole.config import settings
from ccconsole.export.records.assessments import AssessmentRecord, RejectionRecord, assessment_record, rejection_record
from ccconsole.formats.rejections import Rejection
from ccconsole.views.assessment import assessment_lines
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
    records: list[AssessmentRecord | RejectionRecord] = []
    levels = []
    rejected = False
    for result in assess_files(args.files, policy, options.choices(args)):
        if isinstance(result, Rejection):
            rejected = True
            warn(str(result))
            records.append(rejection_record(result))
            continue
        levels.append(result[1].level)
        if args.json:
            records.append(assessment_record(*result))
        else:
            printer.lines(assessment_lines(*result))
    if args.json:
        print_json(records)
    return status(levels, args.fail_on, rejected)
