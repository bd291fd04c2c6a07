"""Run unattended: read the inbox, pull, screen daily, send alerts and write reports, until SIGTERM or Ctrl-C.

The log goes to stdout, one line for each file, pull, changed event, alert and delivery."""

import argparse
import signal
import threading

from ccconsole.cli import options
from ccconsole.cli.output import Exit
from ccconsole.cli.watch_log import WatchLog
from ccconsole.service.daily_screening import DailyScreening
from ccconsole.service.heartbeat import Heartbeat
from ccconsole.service.loop import Service
from ccconsole.service.status import LogKind
from ccconsole.workspace.clock import clock
from ccconsole.workspace.workspace import Workspace

EXAMPLES = ("ccconsole watch --workspace ~/ops", "ccconsole watch --json >> watch.jsonl")
_STOP_TIMEOUT_S = 8.0


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="log one JSON object a line")


def run(args: argparse.Namespace) -> int:
    ending = threading.Event()
    for number in (signal.SIGTERM, signal.SIGINT, signal.SIGHUP):
        if number != signal.SIGHUP or signal.getsignal(number) is not signal.SIG_IGN:  # as under nohup
            signal.signal(number, lambda *_: ending.set())
    workspace = Workspace(options.paths(args).create(), clock(args.now, running=True))
    workspace.store.check()
    log = WatchLog(workspace, args.json)
    log.start()
    service = Service(workspace, log.changed, workspace.store.revision, log.happened)
    service.start()
    screening = DailyScreening(workspace, log.write)
    screening.start()
    heartbeat = Heartbeat(workspace, service, log.write)
    heartbeat.start()
    while service.is_alive() and not ending.wait(1.0):
        pass
    heartbeat.stop(0.0)
    screening.stop(_STOP_TIMEOUT_S)
    service.stop(_STOP_TIMEOUT_S)
    log.write(LogKind.STOP, "stopped" if ending.is_set() else "the service ended by itself")
    return Exit.DONE if ending.is_set() else Exit.USAGE
