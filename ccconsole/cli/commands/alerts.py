"""Show what waits in the outbox, and why; or send a test alert. Exits with 1 while a delivery has failed."""

import argparse
import sys
import time
from collections.abc import Mapping, Sequence
from datetime import UTC, datetime

from ccconsole.alerts import manual
from ccconsole.cli import options
from ccconsole.cli.output import Exit, print_json, warn
from ccconsole.export.records.alerts import alert_record, channel_test_record, delivery_record
from ccconsole.formats.text import clean
from ccconsole.store.outbox import Delivery
from ccconsole.views import formatting as fmt

EXAMPLES = (
    "ccconsole alerts",
    "ccconsole alerts --test",
    "ccconsole alerts --send",
    "ccconsole alerts --cancel typo@example.org",
    "ccconsole alerts --history 20",
)


def configure(parser: argparse.ArgumentParser) -> None:
    jobs = parser.add_mutually_exclusive_group()
    jobs.add_argument("--test", action="store_true", help="send a test alert to every address and webhook")
    jobs.add_argument("--send", action="store_true", help="raise what is due, and try all that waits, once")
    jobs.add_argument("--cancel", metavar="ADDRESS", help="give up what waits for an address, webhook or report")
    jobs.add_argument("--history", metavar="N", type=int, help="list the last N alerts")
    options.json(parser)


def run(args: argparse.Namespace) -> int:
    workspace = options.existing_workspace(args)
    outbox = workspace.store.outbox
    if args.history is not None:
        alerts = outbox.alerts(outbox.last_alert - max(args.history, 0))
        lines = [f"{fmt.moment(alert.time)} {alert.title}. {alert.text}" for _, alert in alerts]
        _print(args, [alert_record(serial, alert) for serial, alert in alerts], lines or ["No alert has been raised."])
        return Exit.DONE
    if args.test:
        results = manual.send_test(workspace)
        records = [channel_test_record(channel, to, why) for (channel, to), why in results.items()]
        _print(args, records, [f"{' '.join(where).strip()}: {why or 'sent'}" for where, why in results.items()])
        return Exit.REJECTED if any(results.values()) else Exit.DONE
    if args.send:
        warn(f"{manual.send_all(workspace)} delivered.")
    if args.cancel:
        warn(f"{manual.cancel(workspace, args.cancel)} cancelled.")
    waiting = outbox.waiting()
    _print(
        args,
        [delivery_record(delivery, _next(delivery)) for delivery in waiting],
        list(map(_line, waiting)) or ["Nothing waits in the outbox."],
    )
    if not (workspace.config.alerts.mail or workspace.config.alerts.webhooks):
        warn(f"Nothing is sent, since {workspace.paths.config} has neither [mail] nor [webhook].")
    return Exit.REJECTED if any(delivery.error for delivery in waiting) else Exit.DONE


def _print(args: argparse.Namespace, records: Sequence[Mapping[str, object]], lines: list[str]) -> None:
    if args.json:
        print_json(records)
    else:
        sys.stdout.writelines(f"{clean(line)}\n" for line in lines)


def _next(delivery: Delivery) -> datetime:
    return datetime.fromtimestamp(max(delivery.due_s, time.time()), UTC)


def _line(delivery: Delivery) -> str:
    what = f"{delivery.channel} {delivery.address}".strip() + (f", {delivery.alert.title}" if delivery.alert else "")
    if not delivery.error:
        return f"{what}: waiting"
    return f"{what}: {fmt.count(delivery.attempts, 'attempt')}, next at {_next(delivery):%H:%M:%S}Z: {delivery.error}"
