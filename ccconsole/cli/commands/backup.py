"""Copy the database, with every message and decision, while consoles and `watch` go on running."""

import argparse
import os
import sys
from pathlib import Path

from ccconsole.cli import options
from ccconsole.cli.output import Exit
from ccconsole.desk.care import backup
from ccconsole.desk.errors import UsageError
from ccconsole.formats.text import clean
from ccconsole.reports import data

EXAMPLES = ("ccconsole backup", "ccconsole backup /mnt/safe/ --workspace ~/ops")


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("path", metavar="PATH", nargs="?", help="a new file, or a folder (default: backups/)")
    options.json(parser)


def run(args: argparse.Namespace) -> int:
    workspace = options.workspace(args).checked()
    if not workspace.database.exists():
        raise UsageError(f"{workspace.root} has no database to copy; check the path")
    if args.path and args.path.endswith(os.sep) and not os.path.isdir(args.path):
        raise UsageError(f"there is no folder {args.path}")
    path = clean(str(backup(options.existing_desk(args), Path(args.path).expanduser() if args.path else None)))
    if args.json:
        data.write_json([{"file": path}], sys.stdout)
    else:
        print(path)
    return Exit.DONE
