"""The part of reading files that needs no database, and so can be done in another process."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from ccconsole.assessment.records import Assessment, Choices
from ccconsole.config.policy import Policy
from ccconsole.errors import explain
from ccconsole.formats.cdm.message import Message
from ccconsole.formats.documents import Content
from ccconsole.formats.read import ALL_CONTENT, Reading, read_file
from ccconsole.formats.rejections import Rejection, RejectionKind
from ccconsole.formats.tables.records import TableRow
from ccconsole.formats.text import clean
from ccconsole.store.messages import CachedAssessment, PackedMessage
from ccconsole.workspace.cache_key import with_choices
from ccconsole.workspace.ingest import orbit_files
from ccconsole.workspace.ingest.inbox import InputFile

BYTES_PER_JOB = 1_000_000
JOBS_FOR_WORKERS = 6  # fewer are done before a process has started


class PendingMessage(NamedTuple):
    """One message on its way to the store."""

    file: InputFile
    packed: PackedMessage
    state: Message | CachedAssessment | Rejection  # the message as parsed, until it is assessed


class Opened(NamedTuple):
    file: InputFile
    data: bytes
    messages: int
    rejections: tuple[Rejection, ...]
    orbits: orbit_files.OrbitData | None = None
    table_rows: tuple[TableRow, ...] = ()


class Prepared(NamedTuple):
    opened: list[Opened]
    items: list[PendingMessage]


def portions(files: Iterable[InputFile], most: int) -> Iterator[list[InputFile]]:
    """The files of each job: at most `most`, and at most BYTES_PER_JOB unless it is one file."""
    portion: list[InputFile] = []
    size = 0
    for file in files:
        if portion and (len(portion) == most or size + file.size > BYTES_PER_JOB):
            yield portion
            portion = []
            size = 0
        portion.append(file)
        size += file.size
    if portion:
        yield portion


def read(file: InputFile, wanted: Sequence[Content]) -> tuple[bytes, Reading]:
    if file.problem:
        return b"", Reading(rejections=(Rejection(clean(file.path), None, file.problem, RejectionKind.UNREADABLE),))
    return read_file(Path(file.path), wanted)


def failure(file: InputFile, message: Message, error: Exception) -> Rejection:
    """A message whose assessment raises is rejected alone. The other messages are not affected."""
    cause = f"message {message.message_id} could not be assessed: {explain(error)}"
    return Rejection(clean(file.path), None, clean(cause))


@dataclass(frozen=True)
class Preparer:
    policy: Policy
    cache_key: str

    def open(self, files: Sequence[InputFile], most: int) -> Prepared:
        """Read the files, and assess at most so many of their messages."""
        opened = []
        items: list[PendingMessage] = []
        for file in files:
            data, reading = read(file, ALL_CONTENT)
            orbits = orbit_files.prepare(data, reading, file.path)
            opened.append(
                Opened(file, data, len(reading.messages), (orbits or reading).rejections, orbits, reading.table_rows)
            )
            items += [PendingMessage(file, PackedMessage.of(message), message) for message in reading.messages]
        return Prepared(opened, self._assessed(items[:most]) + items[most:])

    def assess(self, items: Sequence[PendingMessage]) -> Prepared:
        return Prepared([], self._assessed(items))

    def _assessed(self, items: Sequence[PendingMessage]) -> list[PendingMessage]:
        """None of the items may have been assessed."""
        if not items:
            return []
        from ccconsole.assessment.assess import assess_all  # numpy and scipy load only when there is work for them

        messages = [item.state for item in items if isinstance(item.state, Message)]
        outcomes = assess_all(messages, self.policy)
        return [
            item._replace(state=self._to_store(item.file, message, outcome))
            for item, message, outcome in zip(items, messages, outcomes, strict=True)
        ]

    def _to_store(
        self, file: InputFile, message: Message, outcome: Assessment | Exception
    ) -> CachedAssessment | Rejection:
        if isinstance(outcome, Exception):
            return failure(file, message, outcome)
        try:
            return CachedAssessment.of(with_choices(self.cache_key, Choices(outcome.primary.id)), outcome)
        except ValueError as error:  # a number that is not finite
            return failure(file, message, error)
