"""Reading files into the store. Reading a file again is harmless, so a crash at any point loses nothing."""

import os
import time
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from pathlib import Path

from ccconsole.desk.errors import explain
from ccconsole.desk.inbox import Found
from ccconsole.desk.ledger import Ledger, Place
from ccconsole.formats.read import Reading, read_file
from ccconsole.formats.records import Message, Rejection
from ccconsole.formats.text import clean
from ccconsole.store.store import Store
from ccconsole.triage.assessment import Assessment, Choices
from ccconsole.triage.identity import pair_key

_BATCH_S = 0.25  # rows appear, and other writers get their turn, this often


@dataclass
class Receipt:
    """What became of one file."""

    file: Found
    serials: list[int] = field(default_factory=list)
    new: int = 0  # messages that the store had in no syntax
    rejections: list[Rejection] = field(default_factory=list)


def read(file: Found) -> tuple[bytes, Reading]:
    if file.problem:
        return b"", Reading(rejections=(Rejection(clean(file.path), None, file.problem),))
    return read_file(Path(file.path))


def failure(file: Found, message: Message, error: Exception) -> Rejection:
    """A message that breaks the engine is listed, and costs no other."""
    cause = f"message {message.message_id} could not be assessed: {explain(error)}"
    return Rejection(clean(file.path), None, clean(cause))


def ingest(store: Store, ledger: Ledger, files: Iterable[Found]) -> Iterator[list[Receipt]]:
    """Yields after each write, with the files that it completed. Assessing is done outside the write lock."""
    batch = _Batch(store, ledger)
    for file in files:
        data, reading = read(file)
        receipt = Receipt(file, rejections=list(reading.rejections))
        for message in reading.messages:
            if batch.is_due:
                yield batch.write()
            batch.add(receipt, message)
        batch.finished.append((receipt, data))
        if batch.is_due:
            yield batch.write()
    if batch.finished:
        yield batch.write()


class _Batch:
    def __init__(self, store: Store, ledger: Ledger) -> None:
        self._store, self._ledger = store, ledger
        self._started = time.monotonic()
        self._messages: list[tuple[Receipt, Message, Choices, Assessment]] = []
        self.finished: list[tuple[Receipt, bytes]] = []

    @property
    def is_due(self) -> bool:
        return time.monotonic() - self._started > _BATCH_S

    def add(self, receipt: Receipt, message: Message) -> None:
        if (serial := self._store.messages.serial_of(message)) is not None:
            receipt.serials.append(serial)
            return
        choices = Choices(self._ledger.policy.primary_of(*(each.id for each in message.objects)))
        try:
            self._messages.append((receipt, message, choices, self._ledger.assess(message, choices)))
        except Exception as error:
            receipt.rejections.append(failure(receipt.file, message, error))

    def write(self) -> list[Receipt]:
        messages, places = self._store.messages, list[Place]()
        with self._store.writing() as revision:
            for receipt, message, choices, assessment in self._messages:
                if (serial := messages.serial_of(message)) is None:
                    receipt.new += not messages.has_content(message)
                    serial = messages.add(message, time.time())
                    messages.cache(serial, self._ledger.basis_with(choices), assessment)
                    places.append((pair_key(message), message.tca.timestamp()))
                receipt.serials.append(serial)
            for receipt, data in self.finished:
                path = os.path.abspath(receipt.file.path)
                places += self._store.files.record(
                    path, receipt.file.signature, data, receipt.serials, receipt.rejections
                )
            self._ledger.regroup(places, revision)
        receipts = [receipt for receipt, _ in self.finished]
        self._messages, self.finished, self._started = [], [], time.monotonic()
        return receipts
