"""Copy the database, with every message and decision, while consoles and `watch` go on running."""

import argparse
import os
from pathlib import Path

from ccconsole.cli import options
from ccconsole.cli.output import Exit, print_json
from ccconsole.errors import UsageError
from ccconsole.export.records.workspace import backup_record
from ccconsole.formats.text import clean
from ccconsole.workspace.maintenance import backup

EXAMPLES = ("ccconsole backup", "ccconsole backup /mnt/safe/ --workspace ~/ops")


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("path", metavar="PATH", nargs="?", help="a new file, or a folder (default: backups/)")
    options.json(parser)


def run(args: argparse.Namespace) -> int:
    paths = options.paths(args).checked()
    if not paths.database.exists():
        raise UsageError(f"{paths.root} has no database to copy; check the path")
    if args.path and args.path.endswith(os.sep) and not os.path.isdir(args.path):
        raise UsageError(f"there is no folder {args.path}")
    path = backup(options.existing_workspace(args), Path(args.path).expanduser() if args.path else None)
    if args.json:
        print_json([backup_record(path)])
    else:
        print(clean(str(path)))
    return Exit.DONE
