"""Find the close approaches of your satellites with a catalogue. Nothing is stored without --save.

With a file of just two element sets and no primary, the first is screened against the second from their epoch."""

import argparse
from pathlib import Path

from rich.text import Text

from ccconsole.cancellation import stage, watching
from ccconsole.cli import options
from ccconsole.cli.output import Printer, print_json, progress, status, warn
from ccconsole.config import quantities, screening
from ccconsole.config import settings as config
from ccconsole.config.policy import Level
from ccconsole.export.records.assessments import approach_record
from ccconsole.views import approaches
from ccconsole.views import formatting as fmt
from ccconsole.workspace import intake
from ccconsole.workspace.clock import clock
from ccconsole.workspace.notices import sigmas_m
from ccconsole.workspace.screening import results
from ccconsole.workspace.screening.inputs import ScreeningRequest
from ccconsole.workspace.workspace import Workspace

EXAMPLES = (
    "ccconsole screen --catalogue active.csv --primary 25544 --days 7 --distance-km 5",
    "ccconsole screen --catalogue active.csv --ephemeris demo-1.oem --cdm found/",
    "ccconsole screen --catalogue pair.txt --hbr 8",
    "ccconsole screen --save --fail-on red",
)


def configure(parser: argparse.ArgumentParser) -> None:
    for flag, value, text in (
        ("--catalogue", "FILE", "element sets, as lines or an OMM (default: the workspace's)"),
        ("--primary", "ID", "a catalogue number (default: the configured satellites)"),
        ("--ephemeris", "FILE", "a primary's OEM, OPM or ITC file"),
    ):
        parser.add_argument(flag, metavar=value, action="append", default=[], help=f"{text}; repeats")
    for flag, value, parse, text in (
        ("--start", "TIME", quantities.instant, "the start of the span (default: now)"),
        ("--days", "N", screening.days, "the length of the span (default: 7)"),
        ("--distance-km", "KM", screening.distance_km, "the greatest miss that is listed (default: 5)"),
        ("--hbr", "M", quantities.radius_m, "the pair's hard-body radius"),
        ("--sigmas", "R,T,N", sigmas_m, "assumed for each element set, in m (default: 100,300,100)"),
    ):
        parser.add_argument(flag, metavar=value, type=options.typed(parse), help=text)
    parser.add_argument("--save", action="store_true", help="save the approaches as events of the workspace")
    parser.add_argument("--cdm", metavar="DIR", type=Path, help="write each approach as a CDM in this folder")
    options.fail_on(parser)
    options.json(parser)


def run(args: argparse.Namespace) -> int:
    paths = options.paths(args).checked()
    now = clock(args.now)
    workspace = Workspace(paths, now) if paths.database.exists() else None
    if (
        not args.catalogue
        and paths.inbox.is_dir()
        and (intake.count_unread(workspace) if workspace else any(paths.inbox.iterdir()))
    ):
        warn("the inbox has files that are not read yet; `ccconsole ingest` reads them")
    request = ScreeningRequest(
        args.catalogue, args.primary, args.ephemeris, args.start, args.days, args.distance_km, args.hbr, args.sigmas
    )
    settings = workspace.config if workspace else config.load(paths.config)
    try:
        with watching(progress), stage("screening"):
            result = results.run(request, settings, workspace, now())
    finally:
        progress("")
    for remark in (*approaches.faults(result), *approaches.notes(result)):
        warn(remark.plain)
    if args.json:
        warn(approaches.summary(result).plain)
        print_json(map(approach_record, result.findings))
    else:
        printer = Printer()
        printer.lines(approaches.table(result, printer.width))
        printer.block(approaches.summary(result))
        if result.findings:
            printer.block(Text(approaches.CAVEAT, "muted"))
    if args.save and result.search:
        warn(approaches.saved(results.save(workspace or Workspace(paths.create(), now), result)))
    if args.cdm and result.search:
        warn(f"{fmt.count(results.write_cdms(result, args.cdm), 'CDM')} written to {args.cdm}")
    levels = [finding.assessment.level for finding in result.findings]
    if not result.complete:
        levels.append(Level.UNKNOWN)
    return status(levels, args.fail_on, bool(result.rejections) or not result.complete)
