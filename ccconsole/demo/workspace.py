"""A scratch workspace whose inbox a generated scenario fills, now and for as long as the demo runs."""

import tempfile
import threading
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from datetime import datetime
from pathlib import Path

from ccconsole.demo import formation, low_thrust
from ccconsole.demo.scenario import ENDANGERING, FAILING, FLEET, GeneratedFile, deliveries
from ccconsole.workspace.paths import WorkspacePaths
from ccconsole.workspace.workspace import Workspace

_CATALOGUE_AFTER_S = 2.0


@contextmanager
def demo_workspace(start: datetime, seed: int, live: bool = False) -> Iterator[WorkspacePaths]:
    """With `live`, the formation and the burns come just after the first screen, since they have to be computed."""
    with tempfile.TemporaryDirectory(prefix="ccconsole-demo-", ignore_cleanup_errors=True) as folder:
        paths = WorkspacePaths(Path(folder).resolve()).create()
        satellites = [*(spacecraft for spacecraft, *_ in FLEET), FAILING, ENDANGERING]
        tables = (f'[satellites.{satellite.id}]\nname = "{satellite.name}"\n' for satellite in satellites)
        paths.config.write_text("".join(tables) + low_thrust.CONFIGURATION + formation.CONFIGURATION)
        if not live:
            _drop_computed(paths, start)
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


def _drop_computed(paths: WorkspacePaths, start: datetime) -> None:
    from ccconsole.demo import burns

    workspace = Workspace(paths)
    with closing(workspace.store):
        for delivery in (
            *formation.deliveries(start),
            *low_thrust.deliveries(start),
            *burns.deliveries(workspace, start),
        ):
            _drop(paths, delivery)


def _drop_orbits(paths: WorkspacePaths, start: datetime, seed: int, ending: threading.Event, live: bool) -> None:
    """The catalogue and the ephemeris wait until the first screen is up, since making them takes time."""
    if not ending.wait(_CATALOGUE_AFTER_S):
        from ccconsole.demo.catalogue import catalogue
        from ccconsole.formats.elements.write import to_lines

        with suppress(OSError):  # as for the messages
            if live:
                _drop_computed(paths, start)
            _drop(paths, GeneratedFile(0.0, "catalogue.tle", to_lines(catalogue(start, seed=seed).sets)))


def _drop(paths: WorkspacePaths, delivery: GeneratedFile) -> None:
    (paths.inbox / delivery.name).write_text(delivery.text)
