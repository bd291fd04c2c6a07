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

_CATALOGUE_AFTER_S = 2.0


@contextmanager
def demo_workspace(start: datetime, seed: int, live: bool = False) -> Iterator[Workspace]:
    """With `live`, the formation comes just after the first screen, since its ephemeris has to be flown."""
    with tempfile.TemporaryDirectory(prefix="ccconsole-demo-", ignore_cleanup_errors=True) as folder:
        workspace = Workspace(Path(folder).resolve()).create()
        workspace.config.write_text(
            "".join(f"[satellites.{craft.id}]\n" for craft, *_ in FLEET) + formation.CONFIGURATION
        )
        if not live:
            _drop_formation(workspace, start)
        stream = deliveries(start, seed)
        while (delivery := next(stream)).delay_s == 0:
            _drop(workspace, delivery)
        ending = threading.Event()
        courier = threading.Thread(target=_deliver, args=(workspace, delivery, stream, ending), daemon=True)
        surveyor = threading.Thread(target=_drop_orbits, args=(workspace, start, seed, ending, live), daemon=True)
        courier.start()
        surveyor.start()
        try:
            yield workspace
        finally:
            ending.set()
            courier.join()
            surveyor.join()


def _deliver(workspace: Workspace, delivery: Delivery, stream: Iterator[Delivery], ending: threading.Event) -> None:
    started = time.monotonic()
    while not ending.wait(max(started + delivery.delay_s - time.monotonic(), 0.0)):
        with suppress(OSError):  # the user may be trying what happens without an inbox
            _drop(workspace, delivery)
        delivery = next(stream)


def _drop_formation(workspace: Workspace, start: datetime) -> None:
    for delivery in formation.deliveries(start):
        _drop(workspace, delivery)


def _drop_orbits(workspace: Workspace, start: datetime, seed: int, ending: threading.Event, live: bool) -> None:
    """Once the first screen is up, since they take SGP4 and the propagator to make."""
    if not ending.wait(_CATALOGUE_AFTER_S):
        from ccconsole.formats.elements.write import to_lines
        from ccconsole.samples.catalogue import catalogue

        with suppress(OSError):
            if live:
                _drop_formation(workspace, start)
            _drop(workspace, Delivery(0.0, "catalogue.tle", to_lines(catalogue(start, seed=seed).sets)))


def _drop(workspace: Workspace, delivery: Delivery) -> None:
    (workspace.inbox / delivery.name).write_text(delivery.text)
