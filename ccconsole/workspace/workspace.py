"""An open workspace: its paths, configuration, clock and store. It is safe to use from several threads."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import UTC, datetime, timedelta

from ccconsole.config import settings
from ccconsole.errors import UsageError
from ccconsole.events.burns import JournalPlace
from ccconsole.events.event import Event
from ccconsole.events.journal import JournalEntry
from ccconsole.events.rows import EventRow
from ccconsole.events.update import Update
from ccconsole.formats.rejections import Rejection
from ccconsole.formats.text import quote
from ccconsole.store.store import Store
from ccconsole.workspace.clock import Clock, SetClock, clock
from ccconsole.workspace.configured_burns import journal_configured_burns
from ccconsole.workspace.event_cache import EventCache
from ccconsole.workspace.paths import WorkspacePaths
from ccconsole.workspace.view import StoreView

_EVENTS_AT_ONCE = 100
_VIEW_LIFE = timedelta(seconds=1)  # on a clock that runs


class Workspace:
    def __init__(self, paths: WorkspacePaths, now: Clock | None = None) -> None:
        self.paths = paths
        self.now = now or clock()
        config = settings.load(paths.config)
        self.store = Store(paths.database)
        self._shared_view: tuple[int, StoreView] | None = None  # with the store's revision
        self._take_up_config(config)
        self.first_view = self.view()  # what was known when it was opened

    def reload_config(self) -> None:
        self._take_up_config(settings.load(self.paths.config))

    def _take_up_config(self, config: settings.Config) -> None:
        self.config = replace(config, policy=replace(config.policy, tables=self.store.tables))
        self.event_cache = EventCache(self.store, self.config.policy, self.config.fleet)
        journal_configured_burns(self.store, self.event_cache, self.config, self.now(), self.is_replay)

    @property
    def is_replay(self) -> bool:
        """Whether the operator has set the clock. Nothing that a replay shows may go out as a real alert."""
        return isinstance(self.now, SetClock)

    def view(self, at: datetime | None = None) -> StoreView:
        """The store as of now, or as of `at` if that is earlier."""
        now = self.now()
        if at is not None:
            until_s = min(at.timestamp(), now.timestamp() if self.is_replay else math.inf)
            return StoreView(self.store, self.event_cache, min(at, now), until_s)
        revision = self.store.revision
        if self._shared_view and self._shared_view[0] == revision:
            view = self._shared_view[1]
            if view.reader is self.event_cache and timedelta() <= now - view.now < _VIEW_LIFE:
                return view
        view = StoreView(self.store, self.event_cache, now, now.timestamp() if self.is_replay else math.inf)
        self._shared_view = revision, view
        return view

    def reassess(self) -> Iterator[int]:
        """Redo the rows that are out of date. Yields the number of pairs left, before each write."""
        now_s = datetime.now(UTC).timestamp()
        if self.store.events.has_expired(now_s):
            with self.store.writing():
                self.store.events.outdate_expired(now_s)
        return self.event_cache.redo(self.store.events.outdated_pairs(self.event_cache.row_key))

    def record(self, place: JournalPlace, *entries: JournalEntry) -> int:
        """Add entries to the journal, and redo the rows that they bear on. Returns the first one's serial number."""
        with self.store.writing() as revision:
            serials = [self.store.journal.append(place.key, place.time_s, entry) for entry in entries]
            burns = [entry.burn for entry in entries if entry.burn]
            for burn in burns:
                self.store.events.outdate(burn.object_id, min(burn.epoch, self.now()).timestamp())
            if place.event_id:
                self.event_cache.regroup([(place.key, place.time_s)], revision)
        for satellite_id in {burn.object_id for burn in burns}:
            for _ in self.event_cache.redo(self.store.events.outdated_pairs(self.event_cache.row_key, satellite_id)):
                pass
        return serials[0]

    def rows(self) -> list[EventRow]:
        for _ in self.reassess():
            pass
        return self.view().changes().rows

    def upcoming_rows(self, satellite_id: str) -> list[EventRow]:
        """One satellite's. Reading a whole fleet's rows takes half a second."""
        now_s = self.now().timestamp()
        if self.is_replay:
            rows = (row for row in self.rows() if satellite_id in (row.primary_id, row.secondary_id))
            return [row for row in rows if row.tca_s > now_s]
        for _ in self.reassess():
            pass
        placed, _more = self.store.events.of_object(satellite_id, now_s, math.inf)
        return [row for row, _ in placed]

    def is_quiet(self, last_message_s: float | None) -> bool:
        limit_s = self.config.alerts.quiet_after_s
        if last_message_s is None or self.is_replay or not limit_s:
            return False
        return self.now().timestamp() - last_message_s > limit_s

    def rejections(self) -> list[Rejection]:
        return self.store.files.rejections()

    def event(self, name: str, at: datetime | None = None) -> Event:
        """By its id, an id that it once had, or the start of its id. With `at`, as it was known then."""
        found = self.view(at).find(name)
        known = [event for event in found.values() if event]
        if len(known) == 1:
            return known[0]
        if known:
            raise UsageError(f"{quote(name)} fits several events: {', '.join(event.id for event in known)}")
        if found:
            event_id = next(iter(found))
            raise UsageError(f"event {event_id} is not yet known: its first message was created after the set time")
        raise UsageError(f"there is no event {quote(name)} in {self.paths.root}; `ccconsole events` lists them")

    def events(self, rows: Sequence[EventRow]) -> Iterator[Event]:
        """The events of these rows, in their order."""
        for first in range(0, len(rows), _EVENTS_AT_ONCE):
            batch = rows[first : first + _EVENTS_AT_ONCE]
            with self.store.reading():
                self.view().events(
                    [named for row in batch if row.has_burns for named in self.store.events.find(row.id)]
                )
            yield from (self.event(row.id) for row in batch)

    def file_of(self, update: Update) -> str | None:
        return self.store.files.path_of(update.serial)
