"""A scratch workspace whose inbox a generated scenario fills, now and for as long as the demo runs."""

import tempfile
import threading
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from datetime import datetime, timedelta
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
        computed = [] if live else _drop_computed(paths, start)
        stream = deliveries(start, seed)
        while (delivery := next(stream)).delay_s == 0:
            _drop(paths, delivery)
        ending = threading.Event()
        message_thread = threading.Thread(target=_drop_in_turn, args=(paths, delivery, stream, ending), daemon=True)
        orbit_thread = threading.Thread(target=_drop_orbits, args=(paths, start, seed, ending, computed), daemon=True)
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


def _drop_computed(paths: WorkspacePaths, start: datetime) -> list[GeneratedFile]:
    from ccconsole.demo import burns

    workspace = Workspace(paths)
    with closing(workspace.store):
        files = [*formation.deliveries(start), *low_thrust.deliveries(start), *burns.deliveries(workspace, start)]
    for file in files:
        _drop(paths, file)
    return files


def _drop_orbits(
    paths: WorkspacePaths, start: datetime, seed: int, ending: threading.Event, computed: list[GeneratedFile]
) -> None:
    """The catalogue waits until the first screen is up, since making it takes time. So may the computed files."""
    if not ending.wait(_CATALOGUE_AFTER_S):
        from ccconsole.demo.catalogue import catalogue, of_primaries
        from ccconsole.formats.elements.write import to_lines
        from ccconsole.formats.read import read_bytes

        with suppress(OSError):  # as for the messages
            files = computed or _drop_computed(paths, start)
            messages = (message for file in files for message in read_bytes(file.text.encode(), file.name).messages)
            # An element set is too coarse for a formation: it would seem to touch its partner.
            alone = (message for message in messages if message.objects[0].id != formation.LEADER.id)
            sets = [*catalogue(start, seed=seed).sets, *of_primaries(alone, start - timedelta(hours=3))]
            _drop(paths, GeneratedFile(0.0, "catalogue.tle", to_lines(sets)))


def _drop(paths: WorkspacePaths, delivery: GeneratedFile) -> None:
    (paths.inbox / delivery.name).write_text(delivery.text)
