"""Assessing files that are not stored."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing
from functools import partial
from itertools import chain

from ccconsole.desk.arrival.inbox import Found, expand
from ccconsole.desk.arrival.orbit_files import misplaced
from ccconsole.desk.arrival.preparing import failure, portions, read
from ccconsole.formats.read import Reading
from ccconsole.formats.records import Rejection
from ccconsole.formats.text import clean
from ccconsole.triage.assessment import Assessment, Choices, Method
from ccconsole.triage.bulk import assess_all
from ccconsole.triage.policy import Policy
from ccconsole.workers import Workers

Result = tuple[str, Assessment] | Rejection

_PER_JOB = 100  # files, and messages in one batch
_FILES_FOR_WORKERS = 1500


def assess_files(paths: Iterable[str], policy: Policy, choices: Choices) -> Iterator[Result]:
    """Each message of these files and folders, or why it was rejected, in their order."""
    empty = "the folder holds no file to read"
    files = [file for path in paths for file in expand([path]) or [Found(path, "", problem=empty)]]
    most = 1 if choices.method is Method.MONTE_CARLO else _PER_JOB  # so that each slow result is shown as it comes
    jobs = [partial(_assess, some, policy, choices) for some in portions(files, most)]
    with closing(Workers()) as workers:
        if len(files) < _FILES_FOR_WORKERS or workers.count == 1:
            yield from chain.from_iterable(job() for job in jobs)
        else:
            yield from chain.from_iterable(future.result() for future in list(map(workers.submit, jobs)))


def _read(file: Found) -> Reading:
    data, reading = read(file)
    return reading if reading.messages else Reading(rejections=misplaced(data, file.path) or reading.rejections)


def _assess(files: Sequence[Found], policy: Policy, choices: Choices) -> list[Result]:
    readings = list(map(_read, files))
    messages = [message for reading in readings for message in reading.messages]
    batches = (messages[start : start + _PER_JOB] for start in range(0, len(messages), _PER_JOB))
    outcomes = chain.from_iterable(assess_all(batch, policy, choices) for batch in batches)
    results: list[Result] = []
    for file, reading in zip(files, readings, strict=True):
        for message in reading.messages:
            found = next(outcomes)
            results.append(failure(file, message, found) if isinstance(found, Exception) else (clean(file.path), found))
        results += reading.rejections
    return results
