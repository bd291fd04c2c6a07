"""Write a report on an event. From amber up it has the maneuver analysis.

With no --output, text is printed and any other format goes to the workspace's reports/ folder."""

import argparse
import os
import sys
from pathlib import Path

from ccconsole.cli import options
from ccconsole.cli.output import Exit, print_json
from ccconsole.cli.target import open_case
from ccconsole.errors import UsageError
from ccconsole.export import reports
from ccconsole.export.records.workspace import report_file_record
from ccconsole.export.reports.formats.xml import schema
from ccconsole.formats.text import clean
from ccconsole.workspace.clock import clock
from ccconsole.workspace.paths import WorkspacePaths

EXAMPLES = (
    "ccconsole report alert.cdm",
    "ccconsole report 90001-91007 --format xlsx",
    "ccconsole report 90001-91007 --output event.html",
    "ccconsole report alert.cdm --format stk --output scenario/",
    "ccconsole report --schema > report.xsd",
)
_STDOUT = "-"
_BY_SUFFIX = {suffix: name for name, format in reports.FORMATS.items() for suffix in format.extensions}


class _PrintSchema(argparse.Action):
    def __call__(self, parser: argparse.ArgumentParser, *_: object) -> None:
        sys.stdout.write(schema())
        parser.exit()


def configure(parser: argparse.ArgumentParser) -> None:
    options.target(parser)
    jobs = "; ".join(f"{name}: {format.job}" for name, format in reports.FORMATS.items())
    parser.add_argument(
        "--format", type=str.lower, choices=list(reports.FORMATS), help=f"{jobs} (default: by PATH's ending, or text)"
    )
    parser.add_argument(
        "--output", metavar="PATH", help="a file, a folder, or - for stdout; for stk a folder or a .zip"
    )
    parser.add_argument("--schema", action=_PrintSchema, nargs=0, help="print the schema of the XML, and exit")
    options.assessing(parser)
    options.json(parser)


def run(args: argparse.Namespace) -> int:
    format = args.format or _BY_SUFFIX.get(Path(args.output or "").suffix.lower(), "text")
    output = args.output or (_STDOUT if format == "text" and not args.json else None)
    paths = options.paths(args).checked()
    _check(output, format, args, paths)
    case, rejections = open_case(args, options.choices(args))
    report = reports.Report(case, clock(args.now)())
    written = []
    if output == _STDOUT:
        sys.stdout.flush()
        sys.stdout.buffer.write(reports.render(report, format))
    elif output:
        written = reports.write(report, format, Path(output).expanduser(), is_folder=output.endswith(os.sep))
    else:
        written = [reports.save(report, format, paths)]
    if args.json:
        print_json(report_file_record(format, path) for path in written)
    else:
        sys.stdout.writelines(f"{clean(str(path))}\n" for path in written if path.is_file())
    return Exit.REJECTED if rejections else Exit.DONE


def _check(output: str | None, format: str, args: argparse.Namespace, paths: WorkspacePaths) -> None:
    if output == _STDOUT:
        if args.json:
            raise UsageError("--json lists the files written, so the report cannot go to stdout too; give a path")
        if not reports.FORMATS[format].is_text and sys.stdout.isatty():
            raise UsageError(f"{format} is not text, so it cannot go to the terminal; give --output a path")
    elif output:
        path = Path(output).expanduser().resolve()
        inputs = Path(args.target), paths.config
        is_kept = path.is_file() and (
            path.is_relative_to(paths.inbox.resolve())
            or any(source.exists() and path.samefile(source) for source in inputs)
        )
        if is_kept or str(path).removesuffix("-wal").removesuffix("-shm") == str(paths.database.resolve()):
            raise UsageError(f"the report would replace {path}, which it is made from; give --output another path")
