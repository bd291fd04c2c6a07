"""Make a workspace: an inbox, and a commented ccconsole.toml. An existing file is never overwritten."""

import argparse
import os

from ccconsole.cli import options
from ccconsole.cli.output import Exit, print_json
from ccconsole.config.settings import write_template
from ccconsole.export.records.workspace import new_workspace_record
from ccconsole.formats.text import clean
from ccconsole.workspace.paths import WorkspacePaths

EXAMPLES = ("ccconsole init                     in the current folder", "ccconsole init --workspace ~/ops")


def configure(parser: argparse.ArgumentParser) -> None:
    options.json(parser)


def run(args: argparse.Namespace) -> int:
    paths = WorkspacePaths.locate(args.workspace or os.environ.get("CCCONSOLE_WORKSPACE") or ".").create()
    write_template(paths.config)
    if args.json:
        print_json([new_workspace_record(paths)])
    else:
        print(clean(f"Wrote {paths.config}. Drop conjunction messages in {paths.inbox}"))
    return Exit.DONE
