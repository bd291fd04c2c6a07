"""Make a workspace: an inbox, and a commented ccconsole.toml. An existing file is never overwritten."""

import argparse
import os
import sys

from ccconsole.cli import options
from ccconsole.cli.output import Exit
from ccconsole.desk.settings.config import write_template
from ccconsole.desk.workspace import Workspace
from ccconsole.formats.text import clean
from ccconsole.reports import data

EXAMPLES = ("ccconsole init                     in the current folder", "ccconsole init --workspace ~/ops")


def configure(parser: argparse.ArgumentParser) -> None:
    options.json(parser)


def run(args: argparse.Namespace) -> int:
    workspace = Workspace.locate(args.workspace or os.environ.get("CCCONSOLE_WORKSPACE") or ".").create()
    write_template(workspace.config)
    config, inbox = clean(str(workspace.config)), clean(str(workspace.inbox))
    if args.json:
        data.write_json([{"config": config, "inbox": inbox}], sys.stdout)
    else:
        print(f"Wrote {config}. Drop conjunction messages in {inbox}")
    return Exit.DONE
