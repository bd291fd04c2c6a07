"""The records of `pull`."""

import math
from datetime import UTC, datetime
from typing import TYPE_CHECKING, TypedDict

from ccconsole.export.records.assessments import RejectionRecord, rejection_record
from ccconsole.formats.text import clean
from ccconsole.formats.values import iso

if TYPE_CHECKING:
    from ccconsole.providers.pull import PullResult
    from ccconsole.providers.status import JobStatus, ProviderStatus


class ProviderJobRecord(TypedDict):
    name: str
    last_success: str | None
    next_try: str | None
    error: str | None


class ProviderRecord(TypedDict):
    provider: str
    last_success: str | None
    next_try: str | None
    error: str | None
    jobs: list[ProviderJobRecord]


def provider_record(status: "ProviderStatus", now_s: float) -> ProviderRecord:
    return {
        "provider": status.name,
        "last_success": _time(status.success_s),
        "next_try": _time(max(status.next_s, now_s)),
        "error": status.error,
        "jobs": [_job_record(job, now_s) for job in status.jobs],
    }


class PullRecord(ProviderRecord):
    tried: list[str]
    files: list[str]
    messages: int
    new: int
    element_sets: int
    rejections: list[RejectionRecord]


def pull_record(result: "PullResult", now_s: float) -> PullRecord:
    receipts = result.receipts
    return {
        **provider_record(result.status, now_s),
        "tried": result.tried,
        "files": [clean(receipt.file.path) for receipt in receipts],
        "messages": sum(len(receipt.serials) for receipt in receipts),
        "new": sum(receipt.new for receipt in receipts),
        "element_sets": sum(receipt.orbits.sets for receipt in receipts),
        "rejections": [rejection_record(rejection) for receipt in receipts for rejection in receipt.rejections],
    }


def _job_record(job: "JobStatus", now_s: float) -> ProviderJobRecord:
    return {
        "name": job.name,
        "last_success": _time(job.success_s),
        "next_try": _time(max(job.next_s, now_s)),
        "error": job.failure.text if job.failure else None,
    }


def _time(time_s: float | None) -> str | None:
    return None if time_s is None or math.isinf(time_s) else iso(datetime.fromtimestamp(time_s, UTC))
