"""Say whether `watch`, the inbox, the feed, the providers and the outbox work. Exits with 1 if one does not.

It contacts nobody, and changes nothing."""

import argparse
import time

from ccconsole.cli import options
from ccconsole.cli.output import Exit, print_json
from ccconsole.export.records.alerts import health_check_record
from ccconsole.formats.text import clean
from ccconsole.service.health import all_checks
from ccconsole.workspace.workspace import Workspace

EXAMPLES = ("ccconsole status --workspace /srv/ops", "ccconsole status --no-watch --json")


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--no-watch", action="store_true", help="`watch` need not be running here")
    options.json(parser)


def run(args: argparse.Namespace) -> int:
    workspace = Workspace(options.paths(args).require())  # on the real clock, whatever --now says
    checks = all_checks(workspace, time.time(), not args.no_watch)
    if args.json:
        print_json(health_check_record(*check) for check in checks)
    else:
        for check in checks:
            print(f"{'ok' if check.is_well else 'FAIL':<6}{check.name:<12}{clean(check.text)}")
    return Exit.DONE if all(check.is_well for check in checks) else Exit.REJECTED
