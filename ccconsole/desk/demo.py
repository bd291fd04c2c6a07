"""A scratch workspace whose inbox a generated scenario fills, now and for as long as the demo runs."""

import tempfile
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import datetime
from pathlib import Path

from ccconsole.desk.workspace import Workspace
from ccconsole.samples import formation
from ccconsole.samples.scenario import FLEET, Delivery, deliveries


@contextmanager
def demo_workspace(start: datetime, seed: int) -> Iterator[Workspace]:
    with tempfile.TemporaryDirectory(prefix="ccconsole-demo-", ignore_cleanup_errors=True) as folder:
        workspace = Workspace(Path(folder).resolve()).create()
        workspace.config.write_text(
            "".join(f"[satellites.{craft.id}]\n" for craft, *_ in FLEET) + formation.CONFIGURATION
        )
        for delivery in formation.deliveries(start):
            _drop(workspace, delivery)
        stream = deliveries(start, seed)
        while (delivery := next(stream)).delay_s == 0:
            _drop(workspace, delivery)
        ending = threading.Event()
        courier = threading.Thread(target=_deliver, args=(workspace, delivery, stream, ending), daemon=True)
        courier.start()
        try:
            yield workspace
        finally:
            ending.set()
            courier.join()


def _deliver(workspace: Workspace, delivery: Delivery, stream: Iterator[Delivery], ending: threading.Event) -> None:
    started = time.monotonic()
    while not ending.wait(max(started + delivery.delay_s - time.monotonic(), 0.0)):
        with suppress(OSError):  # the user may be trying what happens without an inbox
            _drop(workspace, delivery)
        delivery = next(stream)


def _drop(workspace: Workspace, delivery: Delivery) -> None:
    (workspace.inbox / delivery.name).write_text(delivery.text)
