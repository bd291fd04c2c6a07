"""Assessing files that are not stored."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import closing
from dataclasses import replace
from functools import partial
from itertools import chain
from typing import TypeVar

from ccconsole.assessment.records import Assessment, Choices, Method
from ccconsole.config import settings
from ccconsole.config.policy import Policy
from ccconsole.errors import StoreError
from ccconsole.formats.cdm.message import Message
from ccconsole.formats.documents import Content
from ccconsole.formats.read import Reading
from ccconsole.formats.rejections import Rejection
from ccconsole.formats.text import clean
from ccconsole.store.tables import read_only_tables
from ccconsole.workers import Workers, default_processes
from ccconsole.workspace.ingest.inbox import InputFile, expand
from ccconsole.workspace.ingest.orbit_files import misplaced
from ccconsole.workspace.ingest.preparing import failure, portions, read
from ccconsole.workspace.paths import WorkspacePaths

T = TypeVar("T")
Completion = Callable[[Message], Message]  # adds to a message what the workspace knows

_PER_JOB = 100  # files, and messages in one batch
_FILES_FOR_WORKERS = 600


def workspace_policy(paths: WorkspacePaths, warn: Callable[[str], None]) -> Policy:
    """With the workspace's tables. A damaged database must not stop an operator from assessing a file."""
    policy = settings.load(paths.config).policy
    try:
        return replace(policy, tables=read_only_tables(paths.database))
    except StoreError as error:
        warn(f"The tables of objects and of space weather are not used: {error}")
        return policy


def assess_files(
    paths: Iterable[str],
    policy: Policy,
    choices: Choices,
    describe: Callable[[str, Assessment], T],
    complete: Completion | None = None,
) -> Iterator[T | Rejection]:
    """Each message of these files and folders, or why it was rejected, in their order.

    A message is given as `describe(file, assessment)`. That and `complete` may run in a worker, so they must be
    picklable.
    """
    empty = "the folder contains no file to read"
    files = [file for path in paths for file in expand([path]) or [InputFile(path, "", problem=empty)]]
    most = 1 if choices.method is Method.MONTE_CARLO else _PER_JOB  # so that each slow result is shown as it comes
    jobs = [partial(_assess, portion, policy, choices, describe, complete) for portion in portions(files, most)]
    processes = default_processes() if len(files) >= _FILES_FOR_WORKERS else 1
    with closing(Workers(processes - 1)) as workers:
        yield from chain.from_iterable(workers.share_in_order(jobs))


def _read(file: InputFile) -> Reading:
    _, reading = read(file, [Content.MESSAGES])
    return reading if reading.messages else Reading(rejections=misplaced(reading, file.path) or reading.rejections)


def _assess(
    files: Sequence[InputFile],
    policy: Policy,
    choices: Choices,
    describe: Callable[[str, Assessment], T],
    complete: Completion | None,
) -> list[T | Rejection]:
    from ccconsole.assessment.assess import assess_all  # the workers start meanwhile, and load numpy at the same time

    readings = list(map(_read, files))
    messages = [message for reading in readings for message in reading.messages]
    if complete:
        messages = list(map(complete, messages))
    batches = (messages[start : start + _PER_JOB] for start in range(0, len(messages), _PER_JOB))
    outcomes = chain.from_iterable(assess_all(batch, policy, choices) for batch in batches)
    results: list[T | Rejection] = []
    for file, reading in zip(files, readings, strict=True):
        for message in reading.messages:
            outcome = next(outcomes)
            if isinstance(outcome, Exception):
                results.append(failure(file, message, outcome))
            else:
                results.append(describe(clean(file.path), outcome))
        results += reading.rejections
    return results
