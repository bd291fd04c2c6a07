"""A workspace, opened: its events, and what the operator can do to them. It is safe to use from several threads."""

import getpass
import math
import os
from collections.abc import Iterable, Iterator
from contextlib import closing
from datetime import datetime
from typing import TYPE_CHECKING

from ccconsole.config import settings
from ccconsole.errors import UsageError
from ccconsole.events.event import Event, Update
from ccconsole.events.journal import DECISIONS, Act, BurnState, JournalEntry, SelectedBurn
from ccconsole.events.rows import EventRow, row_of
from ccconsole.formats.rejections import Rejection
from ccconsole.formats.text import clean, quote
from ccconsole.store.events import Changes
from ccconsole.store.store import Store
from ccconsole.workspace.clock import Clock, SetClock, clock
from ccconsole.workspace.event_cache import EventCache
from ccconsole.workspace.ingest.inbox import InputFile, wait_until_settled, walk
from ccconsole.workspace.maneuvers import orders
from ccconsole.workspace.paths import WorkspacePaths

if TYPE_CHECKING:
    from ccconsole.workspace.case import Case
    from ccconsole.workspace.ingest.pipeline import Receipt


class Workspace:
    def __init__(self, paths: WorkspacePaths, now: Clock | None = None) -> None:
        self.paths = paths
        self.now = now or clock()
        self.opened_s = self.horizon_s
        self.config = settings.load(paths.config)
        self.store = Store(paths.database)
        self.event_cache = EventCache(self.store, self.config.policy, self.config.fleet)

    def reload_config(self) -> None:
        self.config = settings.load(self.paths.config)
        self.event_cache = EventCache(self.store, self.config.policy, self.config.fleet)

    @property
    def horizon_s(self) -> float | None:
        """With a set clock, the time after which messages are not yet known."""
        return self.now().timestamp() if isinstance(self.now, SetClock) else None

    def ingest(self, files: Iterable[InputFile]) -> Iterator[list["Receipt"]]:
        from ccconsole.workers import Workers
        from ccconsole.workspace.ingest import pipeline
        from ccconsole.workspace.screening import overlays

        with closing(Workers()) as workers:
            yield from pipeline.ingest(self.store, self.event_cache, files, workers)
        for _ in overlays.refresh(self.store, self.event_cache, self.now().timestamp()):
            yield []
        yield from self.predict_partners()

    def predict_partners(self) -> Iterator[list["Receipt"]]:
        """After messages or ephemerides have come. It goes in steps, as reading does, but completes no file."""
        from ccconsole.workspace.maneuvers import partner_events

        return ([] for _ in partner_events.predict(self))

    def read_inbox(self) -> None:
        """Once, whatever in it is new or changed."""
        for _ in self.ingest(wait_until_settled(self._unread())):
            pass
        self.forget_files()

    def unread(self) -> int:
        return len(self._unread())

    def _unread(self) -> list[InputFile]:
        read = self.store.files.signatures()
        return [each for each in walk(str(self.paths.inbox)) if read.get(each.path) != each.signature]

    def forget_files(self, paths: Iterable[str] = ()) -> None:
        """Clear these files' rejections, and those of any file that is no longer there."""
        missing = [path for path in self.store.files.rejected_paths() if not os.path.lexists(path)]
        if paths := [*paths, *missing]:
            with self.store.writing():
                self.store.files.forget(paths)

    def reassess(self) -> Iterator[int]:
        """Redo what rests on another engine or configuration. Yields the number of pairs left, before each write."""
        return self.event_cache.redo(self.store.events.outdated_pairs(self.event_cache.basis))

    def rows(self) -> list[EventRow]:
        for _ in self.reassess():
            pass
        return self.changes().rows

    def worst_rows(self, count: int) -> list[EventRow]:
        """Some of the rows, at once. With a set clock, those that have later messages are left out."""
        with self.store.reading():
            ahead = self.store.events.with_messages_created(self.horizon_s or math.inf, math.inf)
            return [row for row in self.store.events.worst(self.now().timestamp(), count) if row.id not in ahead]

    def changes(self, since: int = 0, known_s: float | None = None) -> Changes:
        """The rows that changed after a revision. With a set clock, also those with news since `known_s`."""
        with self.store.reading():
            changes = self.store.events.changes(since)
            horizon_s = self.horizon_s
            if horizon_s is None:
                return changes
            ahead = self.store.events.with_messages_created(horizon_s, math.inf)
            redone = {row.id: ahead[row.id] for row in changes.rows if row.id in ahead}
            redone |= self.store.events.with_messages_created(horizon_s if known_s is None else known_s, horizon_s)
            if redone or (ahead and changes.rows):  # a burn is judged by the satellite's other events too
                redone |= {row.id: span for row, span in self.store.events.with_burns(horizon_s, changes.revision)}
            events = (self.event_cache.event_at(event_id, span, horizon_s) for event_id, span in redone.items())
            rows = [
                row_of(each)._replace(burn_warning=orders.burn_warning(self.store, self.event_cache, each, horizon_s))
                for each in filter(None, events)
            ]
            return changes._replace(rows=[row for row in changes.rows if row.id not in redone] + rows)

    def last_message_s(self) -> float | None:
        """When a new message last came; with a set clock, when the last known one was created."""
        messages = self.store.messages
        horizon_s = self.horizon_s
        return messages.last_received_s() if horizon_s is None else messages.last_created_s(horizon_s)

    def is_quiet(self, last_message_s: float | None) -> bool:
        limit_s = self.config.alerts.quiet_after_s
        if last_message_s is None or self.horizon_s is not None or not limit_s:
            return False
        return self.now().timestamp() - last_message_s > limit_s

    def rejections(self) -> list[Rejection]:
        return self.store.files.rejections()

    def event(self, name: str, at: datetime | None = None) -> Event:
        """By its id, an id that it once had, or the start of its id. With `at`, as it was known then."""
        until_s = self._until_s(at)
        with self.store.reading():
            found = self.store.events.find(clean(name)) if name else []
            known = [event for each in found if (event := self.event_cache.event_at(*each, until_s))]
        if len(known) == 1:
            return known[0]
        if known:
            raise UsageError(f"{quote(name)} fits several events: {', '.join(event.id for event in known)}")
        if found:
            raise UsageError(f"event {found[0][0]} is not yet known: its first message was created after the set time")
        raise UsageError(f"there is no event {quote(name)} in {self.paths.root}; `ccconsole events` lists them")

    def _until_s(self, at: datetime | None) -> float:
        return min(at.timestamp() if at else math.inf, self.horizon_s or math.inf)

    def file_of(self, update: Update) -> str | None:
        return self.store.files.path_of(update.serial)

    def case(self, event: Event, update: Update | None = None, at: datetime | None = None) -> "Case":
        """The event, on this message or on the one that sets its level."""
        from ccconsole.workspace.case import Case  # numpy and scipy load only when there is work for them

        update = update or event.governing
        message = self.event_cache.message(update.serial)
        if message is None:
            raise UsageError(f"message {update.assessment.message_id} has just been replaced; try again")
        records = orders.records(self.store, self.event_cache, self._until_s(at))
        return Case(event, update, message, self.file_of(update), self.config, records, self)

    def decide(self, event: Event, decision: str, note: str = "", burn: SelectedBurn | None = None) -> Event:
        """`event` is what the operator looked at; a worse message that came meanwhile reopens it at once."""
        if decision not in DECISIONS:
            raise UsageError(f"{quote(decision)} is not a decision; expected {', '.join(DECISIONS)}")
        return self._record(event, Act.DECIDE, decision, note, burn if decision == "mitigate" else None)

    def mark_burn(self, event: Event, state: BurnState, note: str = "") -> Event:
        return self._record(event, Act.BURN, state, note, orders.order_to_mark(event, state, self.now()).burn)

    def hold_burn_to(self, event: Event, pc: float) -> Event:
        return self._record(event, Act.GOAL, repr(pc), burn=orders.last_order(event).burn)

    def answer(self, event: Event, updates: Iterable[Update], contained: bool) -> Event:
        """Say whether these messages already hold the selected burn."""
        burn = orders.last_order(event).burn
        for update in updates:
            self._record(event, Act.CONTAINS, f"{'yes' if contained else 'no'} {update.content_key}", burn=burn)
        return self.event(event.id)

    def pin(self, event: Event, source: str | None) -> Event:
        """Let one source set the level; None lets them all."""
        return self._record(event, Act.PIN, _source(event, source) if source else "")

    def acknowledge(self, event: Event, source: str) -> Event:
        """Stop counting a stale source's amber or red."""
        source = _source(event, source)
        if event.is_current(source):
            raise UsageError(f"{source} is current; only a stale source can be acknowledged")
        return self._record(event, Act.ACKNOWLEDGE, source)

    def set_radius(self, event: Event, hbr_m: float | None) -> Event:
        return self._record(event, Act.RADIUS, "" if hbr_m is None else repr(hbr_m))

    def swap_primary(self, event: Event) -> Event:
        """Let the other object be the one that burns."""
        primary = event.assessment.primary
        secondary = event.assessment.secondary
        if self.config.policy.known(primary.id).own and not self.config.policy.known(secondary.id).own:
            raise UsageError(f"{secondary.name} is not one of your satellites in ccconsole.toml")
        return self._record(event, Act.PRIMARY, secondary.id)

    def _record(self, event: Event, act: Act, value: str, note: str = "", burn: SelectedBurn | None = None) -> Event:
        lead = event.assessment
        note = note.strip().encode(errors="replace").decode()
        entry = JournalEntry(act, value, user_name(), self.now(), lead.level, event.seen, note, burn)
        with self.store.writing() as revision:
            if self.horizon_s is not None:  # what was not yet known must still be able to reopen the event
                for _, span in self.store.events.find(event.id):
                    self.store.messages.postpone(span, event.updates[-1].assessment.created.timestamp())
            self.store.events.append(event.pair, lead.tca.timestamp(), entry)
            self.event_cache.regroup([(event.pair, lead.tca.timestamp())], revision)
        return self.event(event.id)


def _source(event: Event, name: str) -> str:
    for source in event.sources:
        if source.casefold() == name.strip().casefold():
            return source
    raise UsageError(f"{quote(name)} is not a source of this event; it has {', '.join(map(quote, event.sources))}")


def user_name() -> str:
    try:
        return clean(os.environ.get("CCCONSOLE_USER") or getpass.getuser())
    except (KeyError, OSError):
        return f"user {os.getuid()}"
