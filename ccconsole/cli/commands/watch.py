"""Run unattended: read the inbox, screen daily, send alerts and write reports, until SIGTERM or Ctrl-C.

The log goes to stdout, one line for each file, changed event, alert and delivery."""

import argparse
import signal
import threading

from ccconsole.cli import options
from ccconsole.cli.log import Log
from ccconsole.cli.output import Exit
from ccconsole.desk.arrival.feed import Feed
from ccconsole.desk.catalogue.rounds import Rounds
from ccconsole.desk.clock import clock
from ccconsole.desk.desk import Desk
from ccconsole.reports.papers import PAPERS

EXAMPLES = ("ccconsole watch --workspace ~/ops", "ccconsole watch --json >> watch.jsonl")
_STOP_PATIENCE_S = 8.0


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="log one JSON object a line")


def run(args: argparse.Namespace) -> int:
    ending = threading.Event()
    for number in (signal.SIGTERM, signal.SIGINT, signal.SIGHUP):
        if number != signal.SIGHUP or signal.getsignal(number) is not signal.SIG_IGN:  # as under nohup
            signal.signal(number, lambda *_: ending.set())
    desk = Desk(options.workspace(args).create(), clock(args.now, running=True))
    desk.store.check()
    log = Log(desk, args.json)
    log.start()
    feed = Feed(desk, log.changed, desk.store.revision, PAPERS, log.happened)
    feed.start()
    (rounds := Rounds(desk, log.write)).start()
    while feed.is_alive() and not ending.wait(1.0):
        pass
    rounds.stop(_STOP_PATIENCE_S)
    feed.stop(_STOP_PATIENCE_S)
    log.write("stop", "stopped" if ending.is_set() else "the feed ended by itself")
    return Exit.DONE if ending.is_set() else Exit.USAGE
