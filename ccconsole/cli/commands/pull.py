"""Fetch what is due from the providers in ccconsole.toml, once, and read it. Exits with 1 if a provider fails.

A provider that is not due is asked nothing. Its limits use the real clock, also with --now."""

import argparse
import time

from ccconsole.cli import options
from ccconsole.cli.output import print_json, progress, status, warn
from ccconsole.config.providers import PROVIDER_NAMES
from ccconsole.errors import UsageError
from ccconsole.export.records.providers import pull_record
from ccconsole.providers.pull import PullResult, pull_by_hand
from ccconsole.providers.status import providers_of
from ccconsole.views.providers import failure_line, pull_line

EXAMPLES = ("ccconsole pull", "ccconsole pull spacetrack --fail-on red", "ccconsole pull celestrak --retry")


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "provider",
        metavar="PROVIDER",
        nargs="?",
        type=lambda text: text.lower().replace("-", ""),
        choices=PROVIDER_NAMES,
        help=f"only this one: {', '.join(PROVIDER_NAMES)}",
    )
    retry = "end the pause after a failure, or a stop; the provider's limits still apply"
    parser.add_argument("--retry", action="store_true", help=retry)
    options.fail_on(parser)
    options.json(parser)


def run(args: argparse.Namespace) -> int:
    workspace = options.existing_workspace(args)
    providers = [provider for provider in providers_of(workspace) if args.provider in (None, provider.name)]
    if not providers:
        table = f"[providers.{args.provider}]" if args.provider else "table such as [providers.celestrak]"
        raise UsageError(f"there is nothing to pull from: {workspace.paths.config} has no {table}")
    results = []
    for provider in providers:
        progress(f"{provider.title}...")
        results.append(pull_by_hand(workspace, provider, args.retry))
        progress("")
        _tell(results[-1], args.json)
    if args.json:
        print_json(pull_record(result, time.time()) for result in results)
    has_rejections = any(receipt.rejections for result in results for receipt in result.receipts)
    now_s = workspace.now().timestamp()
    levels = [row.level for row in workspace.rows() if row.tca_s > now_s] if args.fail_on else []
    return status(levels, args.fail_on, has_rejections or any(result.has_failed for result in results))


def _tell(result: PullResult, as_json: bool) -> None:
    if not as_json:
        print(pull_line(result, time.time()), flush=True)
    for receipt in result.receipts:
        for rejection in receipt.rejections:
            warn(str(rejection))
    if result.status.error:
        warn(failure_line(result.status) if result.has_failed else f"Earlier, {failure_line(result.status)}")
