"""Make a workspace: an inbox, and a commented ccconsole.toml. An existing file is never overwritten."""

import argparse
import os
import sys

from ccconsole.cli import options
from ccconsole.cli.output import Exit
from ccconsole.config.settings import write_template
from ccconsole.export import records
from ccconsole.formats.text import clean
from ccconsole.workspace.paths import WorkspacePaths

EXAMPLES = ("ccconsole init                     in the current folder", "ccconsole init --workspace ~/ops")


def configure(parser: argparse.ArgumentParser) -> None:
    options.json(parser)


def run(args: argparse.Namespace) -> int:
    paths = WorkspacePaths.locate(args.workspace or os.environ.get("CCCONSOLE_WORKSPACE") or ".").create()
    write_template(paths.config)
    config = clean(str(paths.config))
    inbox = clean(str(paths.inbox))
    if args.json:
        records.write_json([{"config": config, "inbox": inbox}], sys.stdout)
    else:
        print(f"Wrote {config}. Drop conjunction messages in {inbox}")
    return Exit.DONE
