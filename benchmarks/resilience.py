"""Nothing is lost: SIGKILL at random moments, and the time that others need to follow and to take over.

python -m benchmarks.resilience
"""

import subprocess
import sys
import tempfile
import time
from pathlib import Path

from ccconsole.workspace import decisions
from tests.samples import drop, message, only_event, open_workspace
from tests.service.running import eventually, following
from tests.workspace.crashing import crash_and_check


def kills(root):
    count = crash_and_check(root, files=1000, kills=50)
    print(
        f"50 kills, {count.kills_while_reading} of them with files still unread: all 1000 messages and all "
        f"{count.confirmed} confirmed decisions are there once"
    )


def sharing(root):
    workspace = open_workspace(root)
    second = message(secondary=91002)
    command = [sys.executable, "-m", "ccconsole", "watch", "--workspace", root]
    with subprocess.Popen(command, stdout=subprocess.PIPE) as watcher:
        try:
            next(line for line in watcher.stdout if b"read by this process" in line)
            with following(workspace) as one, following(open_workspace(root)) as other:
                drop(workspace, message())
                eventually(lambda: one.rows and other.rows)
                started = time.monotonic()
                decisions.decide(workspace, only_event(workspace), "track")
                eventually(lambda: other.rows[0].status == "track")
                print(f"a decision is in the other console after {time.monotonic() - started:.2f} s")
                started = time.monotonic()
                watcher.kill()
                drop(workspace, second)
                eventually(lambda: len(one.rows) == len(other.rows) == 2)
                print(f"a file dropped as the watcher is killed is in both after {time.monotonic() - started:.2f} s")
        finally:
            watcher.kill()


if __name__ == "__main__":
    for part in (sharing, kills):
        with tempfile.TemporaryDirectory() as scratch:
            part(Path(scratch))
