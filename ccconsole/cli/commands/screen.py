"""Find the close approaches of your satellites with a catalogue. Nothing is stored without --save.

With a file of just two element sets and no primary, the first is screened against the second from their epoch."""

import argparse
import sys
from pathlib import Path

from rich.text import Text

from ccconsole.cli import options
from ccconsole.cli.output import Printer, progress, status, warn
from ccconsole.desk.arrival.notices import sigmas_m
from ccconsole.desk.catalogue import screenings
from ccconsole.desk.catalogue.screen_inputs import Ask
from ccconsole.desk.clock import clock
from ccconsole.desk.desk import Desk
from ccconsole.desk.settings import config, quantities, screen_settings
from ccconsole.reports import approaches, data, words
from ccconsole.triage.policy import Level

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
        ("--days", "N", screen_settings.days, "the length of the span (default: 7)"),
        ("--distance-km", "KM", screen_settings.distance_km, "the greatest miss that is listed (default: 5)"),
        ("--hbr", "M", quantities.radius_m, "the pair's hard-body radius"),
        ("--sigmas", "R,T,N", sigmas_m, "assumed for each element set, in m (default: 100,300,100)"),
    ):
        parser.add_argument(flag, metavar=value, type=options.typed(parse), help=text)
    parser.add_argument("--save", action="store_true", help="save the approaches as events of the workspace")
    parser.add_argument("--cdm", metavar="DIR", type=Path, help="write each approach as a CDM in this folder")
    options.fail_on(parser)
    options.json(parser)


def run(args: argparse.Namespace) -> int:
    workspace, now = options.workspace(args).checked(), clock(args.now)
    desk = Desk(workspace, now) if workspace.database.exists() else None
    if not args.catalogue and workspace.inbox.is_dir() and (desk.unread() if desk else any(workspace.inbox.iterdir())):
        warn("the inbox has files that are not read yet; `ccconsole ingest` reads them")
    ask = Ask(
        args.catalogue, args.primary, args.ephemeris, args.start, args.days, args.distance_km, args.hbr, args.sigmas
    )
    settings = desk.config if desk else config.load(workspace.config)
    try:
        result = screenings.run(ask, settings, desk, now(), lambda done: progress(f"screening: {done:.0%}"))
    finally:
        progress("")
    for remark in approaches.remarks(result):
        warn(remark.plain)
    if args.json:
        warn(approaches.summary(result).plain)
        data.write_json(map(approaches.approach_record, result.findings), sys.stdout)
    else:
        printer = Printer()
        printer.lines(approaches.table(result, printer.width))
        printer.block(approaches.summary(result))
        if result.findings:
            printer.block(Text(approaches.CAVEAT, "muted"))
    if args.save and result.search:
        warn(approaches.saved(screenings.save(desk or Desk(workspace.create(), now), result)))
    if args.cdm and result.search:
        warn(f"{words.count(screenings.write_cdms(result, args.cdm), 'CDM')} written to {args.cdm}")
    levels = [each.assessment.level for each in result.findings] + [Level.UNKNOWN] * (not result.complete)
    return status(levels, args.fail_on, bool(result.rejections) or not result.complete)
