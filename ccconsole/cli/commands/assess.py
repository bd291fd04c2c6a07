"""Assess each message of these files and folders. Nothing is stored."""

import argparse
from datetime import datetime
from functools import partial

from rich.text import Text

from ccconsole.assessment.records import Assessment
from ccconsole.cli import options
from ccconsole.cli.output import Printer, print_json, status, warn
from ccconsole.config.policy import Level
from ccconsole.export.records.assessments import AssessmentRecord, RejectionRecord, assessment_record, rejection_record
from ccconsole.formats.cdm.message import Message
from ccconsole.formats.rejections import Rejection
from ccconsole.views.assessment import assessment_text
from ccconsole.workspace.ingest.assessing import assess_files, workspace_policy
from ccconsole.workspace.paths import WorkspacePaths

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
    paths = options.paths(args).checked()
    policy = workspace_policy(paths, warn)
    describe = partial(_describe, args.json)
    printer = Printer()
    records: list[AssessmentRecord | RejectionRecord] = []
    levels = []
    rejected = False
    for result in assess_files(
        args.files, policy, options.choices(args), describe, partial(_with_velocities, paths, args.now)
    ):
        if isinstance(result, Rejection):
            rejected = True
            warn(str(result))
            records.append(rejection_record(result))
            continue
        level, description = result
        levels.append(level)
        if isinstance(description, Text):
            printer.lines([description])
        else:
            records.append(description)
    if args.json:
        print_json(records)
    return status(levels, args.fail_on, rejected)


def _with_velocities(paths: WorkspacePaths, now: datetime | None, message: Message) -> Message:
    if message.objects[0].state:
        return message
    from ccconsole.workspace.screening import short_forms  # it loads the whole store, which a CDM does not need

    return short_forms.completed(paths, now, message)


def _describe(as_json: bool, file: str, assessment: Assessment) -> tuple[Level, AssessmentRecord | Text]:
    describe = assessment_record if as_json else assessment_text
    return assessment.level, describe(file, assessment)
