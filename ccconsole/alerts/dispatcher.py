"""Working through one channel of the outbox.

A delivery is struck off only after it was accepted, so a crash in between sends it twice and never loses it.
"""

import math
import time
from collections import defaultdict, deque
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing
from datetime import datetime
from functools import partial
from hashlib import blake2b
from typing import NamedTuple

from ccconsole.alerts import content
from ccconsole.alerts.content import Papers
from ccconsole.errors import UsageError, explain
from ccconsole.formats.text import clean
from ccconsole.store.outbox import Alert, Channel, Delivery
from ccconsole.workers import Workers
from ccconsole.workspace.clock import clock
from ccconsole.workspace.lock import Lock
from ccconsole.workspace.opening import open_case
from ccconsole.workspace.paths import WorkspacePaths
from ccconsole.workspace.workspace import Workspace

_FIRST_RETRY_S = 5.0
_LAST_RETRY_S = 300.0
_STORM_MAILS, _STORM_WITHIN_S, _STORM_PAUSE_S = 10, 600.0, 60.0  # after so many to one address: a digest a minute
_MOST_PER_POST = 1000
_LEAVE_TO_OTHERS_S = 30.0


class Outcome(NamedTuple):
    deliveries: list[Delivery]
    error: str | None = None
    back_off: bool = True


class Dispatcher:
    def __init__(
        self,
        workspace: Workspace,
        channel: Channel,
        papers: Papers | None = None,
        timer: Callable[[], float] = time.time,
    ) -> None:
        self._workspace = workspace
        self._channel = channel
        self._papers = papers
        self._timer = timer
        self._lock = Lock(workspace.paths.root / f".{channel}.lock")
        self._workers = Workers()
        self._settings: object = None
        self._rest_until_s = 0.0
        self._unrecorded: Outcome | None = None
        self._sent_s: defaultdict[str, deque[float]] = defaultdict(lambda: deque(maxlen=_STORM_MAILS))

    def round(self) -> Iterator[Outcome]:
        """Try what is due; after a start or a change of settings, all that waits. One process does so at a time."""
        if self._unrecorded:  # the disk was full; nothing more goes out until this is written down
            yield self._record(self._unrecorded)
        settings = self._workspace.config.alerts
        outbox = self._workspace.store.outbox
        afresh = settings != self._settings
        due_s = math.inf if afresh else self._timer()
        if not outbox.waiting([self._channel], due_s):
            self._settings = settings
            return
        if due_s < self._rest_until_s:
            return
        if not self._lock.acquire():
            return
        try:
            self._settings = settings
            waiting = outbox.waiting([self._channel])
            if self._workspace.is_replay:  # a real alert must not go out with the summary of another time
                waiting = [each for each in waiting if not each.alert or "replay" in each.alert.kinds]
            addresses = {each.address for each in waiting if each.due_s <= due_s}
            attempt = {Channel.MAIL: self._mail, Channel.WEBHOOK: self._hook, Channel.REPORT: self._file}[self._channel]
            if addresses:
                yield from map(self._record, attempt([each for each in waiting if each.address in addresses]))
        finally:
            self._lock.release()

    def interrupt(self) -> None:
        """From another thread: give up the report in hand. It stays in the outbox."""
        self._workers.close()

    def _record(self, outcome: Outcome) -> Outcome:
        self._unrecorded = outcome
        outbox = self._workspace.store.outbox
        with self._workspace.store.writing():
            if outcome.error is None:
                outbox.finish(outcome.deliveries, self._timer())
            else:
                attempts = min(max(each.attempts for each in outcome.deliveries), 20)
                pause_s = min(_FIRST_RETRY_S * 2**attempts, _LAST_RETRY_S) if outcome.back_off else 0.0
                outbox.fail(outcome.deliveries, clean(outcome.error), self._timer() + pause_s)
        self._unrecorded = None
        return outcome

    def _mail(self, deliveries: list[Delivery]) -> Iterator[Outcome]:
        from ccconsole.alerts.channels import (
            mail,  # TLS loads only when there is something to send
            network,
        )

        settings = self._workspace.config.alerts.mail
        try:
            if settings is None:
                raise network.Undelivered("there is no [mail] in ccconsole.toml any more")
            mail.password(settings)
        except network.Undelivered as error:
            self._rest_until_s = self._timer() + _LEAVE_TO_OTHERS_S
            yield Outcome(deliveries, str(error), back_off=False)
            return
        for parcel in self._parcels(deliveries):
            alerts = dict(_alerts(parcel))
            addresses = list(dict.fromkeys(each.address for each in parcel))
            plain = list(alerts.values())
            several = len(content.by_subject(plain)) > 1
            key = blake2b(repr(alerts).encode(), digest_size=12).hexdigest()
            try:
                letter = content.digest(plain) if several else content.letter(plain, self._workspace, self._papers)
                refused = mail.send(settings, letter, addresses, key)
            except Exception as error:
                refused = dict.fromkeys(addresses, _cause(error))
            for address in addresses:
                if address not in refused:
                    self._sent_s[address].append(self._timer())
            for why in dict.fromkeys(map(refused.get, addresses)):
                yield Outcome([each for each in parcel if refused.get(each.address) == why], why)

    def _parcels(self, deliveries: list[Delivery]) -> list[list[Delivery]]:
        """The deliveries of each mail. Addresses that are to get the same alerts share one."""
        by_address: defaultdict[str, defaultdict[str, list[Delivery]]] = defaultdict(lambda: defaultdict(list))
        for each in deliveries:
            if each.alert:
                by_address[each.address][each.alert.event_id or each.alert.title].append(each)
        parcels: defaultdict[tuple[int | None, ...], list[Delivery]] = defaultdict(list)
        for address, subjects in by_address.items():
            sent_s = self._sent_s[address]
            mails = list(subjects.values())
            storm = len(sent_s) == _STORM_MAILS and self._timer() - sent_s[0] < _STORM_WITHIN_S
            if storm and self._timer() - sent_s[-1] < _STORM_PAUSE_S:
                continue
            if storm or len(mails) > self._workspace.config.alerts.digest_above:
                mails = [sorted(each for subject in mails for each in subject)]
            for one in mails:
                parcels[tuple(each.alert_serial for each in one)] += one
        return list(parcels.values())

    def _hook(self, deliveries: list[Delivery]) -> Iterator[Outcome]:
        from ccconsole.alerts.channels import webhook

        settings = self._workspace.config.alerts.webhook
        some = deliveries[:_MOST_PER_POST]
        try:
            if settings is None:
                raise UsageError("there is no [webhook] in ccconsole.toml any more")
            webhook.post(settings, _alerts(some))
        except Exception as error:
            yield Outcome(deliveries, _cause(error))
        else:
            yield Outcome(some)

    def _file(self, deliveries: list[Delivery]) -> Iterator[Outcome]:
        """In another process, since a report takes seconds that the inbox and a console's keys would feel."""
        workspace = self._workspace
        if self._papers is None:
            return
        with closing(self._workers):
            for each in deliveries:
                at = workspace.now() if workspace.is_replay else None
                job = partial(_write_report, self._papers, workspace.paths, each.address, at)
                yield Outcome([each], self._workers.submit(job).result())


def _write_report(papers: Papers, paths: WorkspacePaths, event_id: str, at: datetime | None) -> str | None:
    """Returns why it failed."""
    try:
        workspace = Workspace(paths, clock(at))
        with closing(workspace.store):
            papers.file(open_case(workspace, workspace.event(event_id)), workspace.now(), paths)
    except Exception as error:
        return explain(error)
    return None


def _alerts(deliveries: Sequence[Delivery]) -> list[tuple[int | None, Alert]]:
    return [(each.alert_serial, each.alert) for each in deliveries if each.alert]


def _cause(error: Exception) -> str:
    from ccconsole.alerts.channels.network import Undelivered

    return str(error) if isinstance(error, Undelivered) else explain(error)
