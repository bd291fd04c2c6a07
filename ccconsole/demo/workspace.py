"""A scratch workspace whose inbox a generated scenario fills, now and for as long as the demo runs."""

import tempfile
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import datetime
from pathlib import Path

from ccconsole.demo import formation
from ccconsole.demo.scenario import FLEET, GeneratedFile, deliveries
from ccconsole.workspace.paths import WorkspacePaths

_CATALOGUE_AFTER_S = 2.0


@contextmanager
def demo_workspace(start: datetime, seed: int, live: bool = False) -> Iterator[WorkspacePaths]:
    """With `live`, the formation comes just after the first screen, since its ephemeris has to be propagated."""
    with tempfile.TemporaryDirectory(prefix="ccconsole-demo-", ignore_cleanup_errors=True) as folder:
        paths = WorkspacePaths(Path(folder).resolve()).create()
        paths.config.write_text(
            "".join(f"[satellites.{spacecraft.id}]\n" for spacecraft, *_ in FLEET) + formation.CONFIGURATION
        )
        if not live:
            _drop_formation(paths, start)
        stream = deliveries(start, seed)
        while (delivery := next(stream)).delay_s == 0:
            _drop(paths, delivery)
        ending = threading.Event()
        message_thread = threading.Thread(target=_drop_in_turn, args=(paths, delivery, stream, ending), daemon=True)
        orbit_thread = threading.Thread(target=_drop_orbits, args=(paths, start, seed, ending, live), daemon=True)
        message_thread.start()
        orbit_thread.start()
        try:
            yield paths
        finally:
            ending.set()
            message_thread.join()
            orbit_thread.join()


def _drop_in_turn(
    paths: WorkspacePaths, delivery: GeneratedFile, stream: Iterator[GeneratedFile], ending: threading.Event
) -> None:
    started = time.monotonic()
    while not ending.wait(max(started + delivery.delay_s - time.monotonic(), 0.0)):
        with suppress(OSError):  # the user may be trying what happens without an inbox
            _drop(paths, delivery)
        delivery = next(stream)


def _drop_formation(paths: WorkspacePaths, start: datetime) -> None:
    for delivery in formation.deliveries(start):
        _drop(paths, delivery)


def _drop_orbits(paths: WorkspacePaths, start: datetime, seed: int, ending: threading.Event, live: bool) -> None:
    """The catalogue and the ephemeris wait until the first screen is up, since making them takes time."""
    if not ending.wait(_CATALOGUE_AFTER_S):
        from ccconsole.demo.catalogue import catalogue
        from ccconsole.formats.elements.write import to_lines

        with suppress(OSError):  # as for the messages
            if live:
                _drop_formation(paths, start)
            _drop(paths, GeneratedFile(0.0, "catalogue.tle", to_lines(catalogue(start, seed=seed).sets)))


def _drop(paths: WorkspacePaths, delivery: GeneratedFile) -> None:
    (paths.inbox / delivery.name).write_text(delivery.text)
