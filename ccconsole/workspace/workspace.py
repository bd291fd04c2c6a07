"""An open workspace: its paths, configuration, clock and store. It is safe to use from several threads."""

import math
from collections.abc import Iterator
from datetime import datetime

from ccconsole.config import settings
from ccconsole.errors import UsageError
from ccconsole.events.event import Event, Update
from ccconsole.events.rows import EventRow
from ccconsole.formats.rejections import Rejection
from ccconsole.formats.text import quote
from ccconsole.store.store import Store
from ccconsole.workspace.clock import Clock, SetClock, clock
from ccconsole.workspace.event_cache import EventCache
from ccconsole.workspace.paths import WorkspacePaths
from ccconsole.workspace.view import StoreView


class Workspace:
    def __init__(self, paths: WorkspacePaths, now: Clock | None = None) -> None:
        self.paths = paths
        self.now = now or clock()
        self.config = settings.load(paths.config)
        self.store = Store(paths.database)
        self.event_cache = EventCache(self.store, self.config.policy, self.config.fleet)
        self.first_view = self.view()  # what was known when it was opened

    def reload_config(self) -> None:
        self.config = settings.load(self.paths.config)
        self.event_cache = EventCache(self.store, self.config.policy, self.config.fleet)

    @property
    def is_replay(self) -> bool:
        """Whether the operator has set the clock. Nothing that a replay shows may go out as a real alert."""
        return isinstance(self.now, SetClock)

    def view(self, at: datetime | None = None) -> StoreView:
        """The store as of now, or as of `at` if that is earlier."""
        until_s = self.now().timestamp() if self.is_replay else math.inf
        if at is not None:
            until_s = min(until_s, at.timestamp())
        return StoreView(self.store, self.event_cache, until_s)

    def reassess(self) -> Iterator[int]:
        """Redo what was cached under another key. Yields the number of pairs left, before each write."""
        return self.event_cache.redo(self.store.events.outdated_pairs(self.event_cache.row_key))

    def rows(self) -> list[EventRow]:
        for _ in self.reassess():
            pass
        return self.view().changes().rows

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

    def file_of(self, update: Update) -> str | None:
        return self.store.files.path_of(update.serial)
