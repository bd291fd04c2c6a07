"""The ingest pipeline, for the commands and for the service. It has three stages:

1. Read and assess the files, and store them (`ingest/`).
2. Predict each message for the primary's formation partners.
3. Give short notices a Pc. Put the operator's own ephemerides into upcoming events, and into the past ones that the
   files are about.

It goes in short steps, so that its caller can show progress or add files.
"""

import time
from collections.abc import Iterable, Iterator
from itertools import chain

from ccconsole.workers import Workers
from ccconsole.workspace.ingest.inbox import InputFile
from ccconsole.workspace.ingest.storing import Receipt, store_files
from ccconsole.workspace.maneuvers import partner_events
from ccconsole.workspace.screening import overlays, short_forms
from ccconsole.workspace.workspace import Workspace

_OVERLAY_STEP_S = 0.1
_OVERLAY_RETRY_S = 60.0  # after a failure, so that it does not delay alerts


class IngestPipeline:
    def __init__(self, workspace: Workspace) -> None:
        self._workspace = workspace
        self._workers = Workers()
        self._next_overlay_s = 0.0
        self.reset()

    def reset(self) -> None:
        """Drop the work in hand, end the workers, and take up the workspace's present configuration."""
        self._workers.close()
        self._event_cache = self._workspace.event_cache
        self._batches: list[Iterator[list[Receipt]]] = []
        self._needs_overlays = False
        self._overlays: Iterator[None] | None = None
        self._past_s = overlays.NO_PAST  # the times that the files were about, since stage 3 last ended
        self._overlaid_revision = 0  # of the store, when stage 3 last began
        self._overlaid_orbits = 0  # the version of the orbit data then

    @property
    def is_outdated(self) -> bool:
        """Whether the configuration has been reloaded since the last `reset`."""
        return self._event_cache is not self._workspace.event_cache

    @property
    def is_reading(self) -> bool:
        """Whether a batch is in stage 1 or 2."""
        return bool(self._batches)

    @property
    def is_busy(self) -> bool:
        return self.is_reading or self._needs_overlays or self._overlays is not None

    @property
    def has_workers(self) -> bool:
        return self._workers.is_started

    def add(self, files: Iterable[InputFile]) -> None:
        """These files go ahead of any that wait. With none, only the later stages run."""
        self._batches.append(self._read(files))
        self._needs_overlays = True

    def step(self) -> list[Receipt]:
        """Returns the files that it completed. When idle, it runs stage 3 for whatever has changed in the store."""
        if not self._batches:
            self._step_overlays()
            return []
        receipts = next(self._batches[-1], None)
        if receipts is None:
            self._batches.pop()
            if not self._batches:
                self._workers.close()
            return []
        if times_s := [time_s for receipt in receipts for time_s in (*receipt.tcas_s, *receipt.orbits.times_s)]:
            self._past_s = min(self._past_s[0], *times_s), max(self._past_s[1], *times_s)
        if any(receipt.orbits.ephemerides for receipt in receipts):
            self._overlays = None
            self._overlaid_revision = 0
        return receipts

    def _read(self, files: Iterable[InputFile]) -> Iterator[list[Receipt]]:
        now_s = self._workspace.now().timestamp()
        yield from store_files(self._workspace.store, self._event_cache, files, self._workers, now_s)
        for _ in partner_events.predict(self._workspace):
            yield []

    def _step_overlays(self) -> None:
        self._needs_overlays = False
        if time.monotonic() < self._next_overlay_s:
            return
        self._overlays = self._overlays or self._start_overlays()
        deadline_s = time.monotonic() + _OVERLAY_STEP_S
        try:
            for _ in self._overlays or ():
                if time.monotonic() > deadline_s:
                    return
        except Exception:
            self._next_overlay_s = time.monotonic() + _OVERLAY_RETRY_S
            self._overlays = None
            raise
        self._overlays = None
        if self._workspace.store.revision == self._overlaid_revision:
            self._past_s = overlays.NO_PAST

    def _start_overlays(self) -> Iterator[None] | None:
        """For the events that have changed; for all events, if the orbit data has changed."""
        store = self._workspace.store
        revision = store.revision
        if revision == self._overlaid_revision:
            return None
        orbits = store.orbits.version()
        since = self._overlaid_revision if orbits == self._overlaid_orbits else 0
        self._overlaid_revision = revision
        self._overlaid_orbits = orbits
        now_s = self._workspace.now().timestamp()
        return chain(
            short_forms.refresh(self._workspace, since),
            overlays.refresh(store, self._event_cache, now_s, since, self._past_s),
        )
