"""The first stage of the ingest pipeline: files into the store.

Reading a file again is harmless, so a crash at any point loses nothing.
"""

import os
import time
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from functools import partial

from ccconsole.formats.rejections import Rejection
from ccconsole.store.messages import CachedAssessment
from ccconsole.store.store import Store
from ccconsole.workers import Workers
from ccconsole.workspace.event_cache import EventCache, Place
from ccconsole.workspace.ingest import orbit_files
from ccconsole.workspace.ingest.inbox import InputFile
from ccconsole.workspace.ingest.orbit_dates import Arrival
from ccconsole.workspace.ingest.preparing import (
    BYTES_PER_JOB,
    JOBS_FOR_WORKERS,
    Opened,
    PendingMessage,
    Prepared,
    Preparer,
    portions,
)

Job = Callable[[], Prepared]

_PER_JOB = 50  # files or messages


@dataclass
class Receipt:
    """What became of one file."""

    file: InputFile
    serials: list[int] = field(default_factory=list)
    tcas_s: list[float] = field(default_factory=list)  # of the messages that were stored
    new: int = 0  # messages that the store had in no syntax
    rejections: list[Rejection] = field(default_factory=list)
    orbits: orbit_files.StoredOrbits = field(default_factory=orbit_files.StoredOrbits)
    table_rows: int = 0

    @property
    def has_content(self) -> bool:
        return bool(self.serials or any(self.orbits) or self.table_rows)


def store_files(
    store: Store, event_cache: EventCache, files: Iterable[InputFile], workers: Workers, now_s: float
) -> Iterator[list[Receipt]]:
    """Yields often, with the files completed meanwhile. Assessing is done outside the write lock."""
    batch = _Batch(store, event_cache, files, now_s)
    while batch.jobs and not batch.is_large:
        job = batch.jobs.popleft()
        yield batch.write(job())
    for prepared in workers.drain(batch.jobs):
        yield [] if prepared is None else batch.write(prepared)
    if batch.ephemerides:
        yield batch.write_ephemerides()


class _Batch:
    """Files on their way to the store: the jobs that prepare them, and the writing of each job's result."""

    def __init__(self, store: Store, event_cache: EventCache, files: Iterable[InputFile], now_s: float) -> None:
        self._now_s = min(now_s, time.time())  # with a clock set back, orbit data comes at that time
        self._clock_s = now_s
        self._store = store
        self._event_cache = event_cache
        self._preparer = Preparer(event_cache.policy, event_cache.assessment_key)
        distinct = list({os.path.abspath(file.path): file for file in files}.values())
        self._has_large_file = any(file.size > BYTES_PER_JOB for file in distinct)
        self._open: dict[str, tuple[Opened, Receipt]] = {}
        self._left: dict[str, int] = {}  # each open file's messages that are not stored yet
        self.ephemerides: list[Opened] = []  # they go last, since a catalogue or a message may say whose they are
        unread: list[InputFile] = []
        seen: list[InputFile] = []  # their messages are probably stored, so they are assessed only if they are not
        for file in distinct:
            if store.files.signature(os.path.abspath(file.path)) == file.signature:
                seen.append(file)
            else:
                unread.append(file)
        self.jobs: deque[Job] = deque(
            partial(self._preparer.open, some, _PER_JOB) for some in portions(unread, _PER_JOB)
        )
        self.jobs.extend(partial(self._preparer.open, some, 0) for some in portions(seen, _PER_JOB))

    @property
    def _latest_s(self) -> float:
        """The latest that it can be: a clock that is set back makes no date wrong."""
        return max(self._clock_s, time.time())

    @property
    def is_large(self) -> bool:
        return self._has_large_file or len(self.jobs) >= JOBS_FOR_WORKERS

    def write(self, prepared: Prepared) -> list[Receipt]:
        """A file is recorded as read in the write that stores the last of its messages."""
        for opened in prepared.opened:
            if opened.orbits and opened.orbits.ephemerides and not opened.messages:
                self.ephemerides.append(opened)
                continue
            self._open[opened.file.path] = opened, Receipt(opened.file, rejections=list(opened.rejections))
            self._left[opened.file.path] = opened.messages
        places: list[Place] = []
        unassessed = []
        receipts = []
        with self._store.writing() as revision:
            for item in prepared.items:
                if self._add(item, places):
                    self._left[item.file.path] -= 1
                else:
                    unassessed.append(item)
            for path in [path for path, left in self._left.items() if not left]:
                del self._left[path]
                opened, receipt = self._open.pop(path)
                receipts.append(receipt)
                places += self._record(opened, receipt)
            self._event_cache.regroup(places, revision)
        for start in range(0, len(unassessed), _PER_JOB):
            self.jobs.appendleft(partial(self._preparer.assess, unassessed[start : start + _PER_JOB]))
        return receipts

    def write_ephemerides(self) -> list[Receipt]:
        receipts = [Receipt(opened.file, rejections=list(opened.rejections)) for opened in self.ephemerides]
        with self._store.writing():
            for opened, receipt in zip(self.ephemerides, receipts, strict=True):
                self._record(opened, receipt)
        return receipts

    def _record(self, opened: Opened, receipt: Receipt) -> list[Place]:
        file = opened.file
        if opened.table_rows:
            self._store.tables.add(opened.table_rows, file.changed_s)
            receipt.table_rows = len(opened.table_rows)
        if opened.orbits:
            policy = self._event_cache.policy
            arrival = Arrival(self._now_s, self._latest_s)
            receipt.orbits, unmapped = orbit_files.keep(self._store, policy, opened.orbits, file.path, arrival)
            receipt.rejections += unmapped
        path = os.path.abspath(file.path)
        return self._store.files.record(path, file.signature, opened.data, receipt.serials, receipt.rejections)

    def _add(self, item: PendingMessage, places: list[Place]) -> bool:
        """Returns False for a message that has yet to be assessed."""
        messages = self._store.messages
        keys = item.packed.keys
        _, receipt = self._open[item.file.path]
        serial = messages.serial_of(item.packed.digest)
        if serial is not None:
            receipt.serials.append(serial)
        elif isinstance(item.state, CachedAssessment):
            if not messages.has_content(keys):
                receipt.new += 1
            receipt.serials.append(messages.add(item.packed.arriving(self._latest_s), time.time()))
            messages.cache(receipt.serials[-1], item.state)
            receipt.tcas_s.append(keys.tca_s)
            places.append((keys.pair, keys.tca_s))
        elif isinstance(item.state, Rejection):
            receipt.rejections.append(item.state)
        else:
            return False
        return True
