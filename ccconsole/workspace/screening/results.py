"""Running a screening for the operator: assessed approaches with their limits, and saving them as events or files."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from enum import Enum, auto
from hashlib import blake2b
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ccconsole.assessment.assess import assess_all
from ccconsole.assessment.identity import pair_key
from ccconsole.assessment.records import Assessment, Choices
from ccconsole.cancellation import checkpoint, part_of_stage
from ccconsole.config.policy import Level
from ccconsole.config.settings import Config
from ccconsole.errors import explain
from ccconsole.events.grouping import DISTINCT_TCA_S, SAME_EVENT_S
from ccconsole.files import write_whole
from ccconsole.formats.cdm.message import Message
from ccconsole.formats.elements.records import ElementSet
from ccconsole.formats.rejections import Rejection
from ccconsole.formats.values import Vector
from ccconsole.screening.approaches import Approach
from ccconsole.screening.companions import Companion, companion_of
from ccconsole.screening.in_force import OrbitCatalogue, median_epoch, what_if_name
from ccconsole.screening.messages import to_message, written
from ccconsole.screening.search import LimitKind, Screening, screen
from ccconsole.screening.trajectory import ElementOrbit, Trajectory
from ccconsole.workspace.screening import choices
from ccconsole.workspace.screening.inputs import ScreeningInputs, ScreeningRequest, gather
from ccconsole.workspace.workspace import Workspace

_SEARCH_SHARE = 0.9
_PER_BATCH = 100
_ASSESSED_AT_ONCE = 250


@dataclass(frozen=True)
class AssessedApproach:
    approach: Approach
    message: Message  # without its bytes; see `written`
    assessment: Assessment
    companion: Companion | None  # such a pair has no Pc, and is never saved

    @property
    def docked(self) -> bool:
        return self.companion in (Companion.DOCKED, Companion.SECOND_NUMBER)


@dataclass(frozen=True)
class ScreeningResult:
    search: Screening | None  # None where rejections left nothing to screen
    findings: tuple[AssessedApproach, ...] = ()  # by TCA
    rejections: tuple[Rejection, ...] = ()
    notes: tuple[str, ...] = ()
    faults: tuple[str, ...] = ()  # a stale catalogue, and each primary that is stale or not wholly screened
    complete: bool = False  # every primary was screened


class SavedApproaches(NamedTuple):
    new: int
    known: int  # saved before, from the same orbits
    left_out: int  # companions, or slow and no worse than an upcoming event of the pair


class _Fate(Enum):
    NEW = auto()
    KNOWN = auto()
    LEFT_OUT = auto()


def run(request: ScreeningRequest, config: Config, workspace: Workspace | None, now: datetime) -> ScreeningResult:
    """Stores nothing. Raises UsageError and Cancelled."""
    inputs = gather(request, config, workspace, now)
    settings = config.screening
    if not inputs.primaries:
        return ScreeningResult(None, rejections=tuple(inputs.rejections))
    with part_of_stage(0.0, _SEARCH_SHARE):
        search = screen(
            [*inputs.primaries, *inputs.what_ifs],
            inputs.catalogue,
            inputs.start,
            inputs.end,
            1e3 * (request.distance_km or settings.distance_km),
        )
    search = replace(search, coverage=search.coverage[: len(inputs.primaries)])  # a what-if may be short
    findings: list[AssessedApproach] = []
    for first in range(0, len(search.approaches), _ASSESSED_AT_ONCE):
        checkpoint(_SEARCH_SHARE + (1 - _SEARCH_SHARE) * first / len(search.approaches))
        findings += _assessed(
            search.approaches[first : first + _ASSESSED_AT_ONCE], request, inputs.catalogue, config, now
        )
    limits = search.limits()
    lost = [limit.primary_id for limit in limits if limit.kind is LimitKind.NOT_SCREENED]
    faults = [f"{id} was not screened: no element set or ephemeris is known for it" for id in inputs.missing]
    faults += [f"{id} was not screened: it has decayed, or has no states in the span" for id in lost]
    unreadable = choices.unreadable((*inputs.primaries, *inputs.what_ifs, *search.secondaries))
    faults += unreadable
    age = abs(inputs.start - (median_epoch(search.secondaries) or inputs.start))
    if age > timedelta(days=settings.stale_days):
        faults.append(f"the catalogue is stale: its median epoch is {age / timedelta(1):.0f} days from the start")
    notes = [*choices.orbit_notes(inputs.primaries, search.secondaries), *inputs.notes, *_remarks(inputs, findings)]
    for limit in limits:
        if limit.kind is LimitKind.CATALOGUE:
            notes.append(limit.text)
        elif limit.primary_id not in lost:
            faults.append(limit.text)
    complete = not (inputs.missing or inputs.lost or lost or unreadable)
    return ScreeningResult(search, tuple(findings), tuple(inputs.rejections), tuple(notes), tuple(faults), complete)


def _remarks(inputs: ScreeningInputs, findings: Sequence[AssessedApproach]) -> list[str]:
    """On what-ifs, and on pairs that get no Pc."""
    remarks = [
        f"{orbit.name} ({orbit.id}) is also screened by {choices.sources_used(orbit)}, as a what-if"
        for orbit in inputs.what_ifs
        if orbit.stretches
    ]
    remarks += [
        choices.companion_note(finding.approach, finding.companion) for finding in findings if finding.companion
    ]
    return list(dict.fromkeys(remarks))


def _assessed(
    approaches: Sequence[Approach], request: ScreeningRequest, catalogue: OrbitCatalogue, config: Config, now: datetime
) -> list[AssessedApproach]:
    messages = [
        _message(approach, now, request.sigmas_m or config.screening.sigmas_m, request.hbr_m) for approach in approaches
    ]
    # Messages are assessed together, but for those whose objects the policy would swap: their primary must be named.
    by_primary: defaultdict[str | None, list[tuple[Approach, Message]]] = defaultdict(list)
    for approach, message in zip(approaches, messages, strict=True):
        id = approach.primary.id
        is_swapped = config.policy.primary_of(id, approach.secondary.id) != id
        by_primary[id if is_swapped else None].append((approach, message))
    findings = []
    for primary_id, own in by_primary.items():
        outcomes = assess_all([message for _, message in own], config.policy, Choices(primary_id, request.hbr_m))
        for (approach, message), outcome in zip(own, outcomes, strict=True):
            if isinstance(outcome, Exception):
                raise RuntimeError(f"{message.message_id} could not be assessed: {explain(outcome)}") from outcome
            companion = companion_of(approach, catalogue, config)
            if companion:
                blank = dict.fromkeys(("pc", "pc_method", "pc_2d", "pc_max", "pc_counted", "raised_by", "diluted"))
                outcome = replace(outcome, level=Level.UNKNOWN, **blank)  # type: ignore[arg-type]
            findings.append(AssessedApproach(approach, message, outcome, companion))
    return sorted(findings, key=lambda finding: finding.approach.tca)


def _message(approach: Approach, now: datetime, sigmas_m: Vector, hbr_m: float | None) -> Message:
    """Its id ends in a digest of the orbits and sigmas. That is the same at any time, and for either primary."""
    message = to_message(approach, now.replace(microsecond=0), sigmas_m)
    orbits = [_fingerprint(orbit, approach.tca) for orbit in (approach.primary, approach.secondary)]
    inputs = sorted(orbits), sigmas_m, hbr_m
    objects = pair_key(message).replace("\t", "_")
    digest = blake2b(repr(inputs).encode(), digest_size=5).hexdigest()
    return replace(message, message_id=f"{objects}_{approach.tca:%Y%m%dT%H%M}_{digest}", hbr_m=hbr_m)


def _fingerprint(orbit: Trajectory | ElementSet, tca: datetime) -> str:
    if isinstance(orbit, ElementSet):
        return repr(orbit)
    if isinstance(orbit, ElementOrbit):
        return repr(orbit.elements)
    minute_s = 60.0 * (tca.timestamp() // 60)
    described = repr(
        (orbit.states(minute_s + np.array([0.0, 60.0]))[0].round().tolist(), orbit.covariance_rtn(minute_s))
    )
    what_if = what_if_name(orbit)
    return f"{described} {what_if}" if what_if else described


def save(workspace: Workspace, result: ScreeningResult) -> SavedApproaches:
    """Store the new approaches as messages, so that they become events."""
    fates: Counter[_Fate] = Counter()
    fresh: dict[str | None, Message] = {}
    for finding in result.findings:
        fate = _Fate.KNOWN if finding.message.message_id in fresh else _fate(workspace, finding, result)
        fates[fate] += 1
        if fate is _Fate.NEW:
            fresh[finding.message.message_id] = written(finding.message)
    messages = list(fresh.values())
    for first in range(0, len(messages), _PER_BATCH):
        workspace.event_cache.add(messages[first : first + _PER_BATCH])
    return SavedApproaches(fates[_Fate.NEW], fates[_Fate.KNOWN], fates[_Fate.LEFT_OUT])


def _fate(workspace: Workspace, finding: AssessedApproach, result: ScreeningResult) -> _Fate:
    """A slow pair's closest time moves with each catalogue, so it has one upcoming event until it gets worse."""
    this = finding.assessment
    tca_s = finding.approach.tca.timestamp()
    now_s = workspace.now().timestamp()
    with workspace.store.reading():
        spans = workspace.store.events.of_pair(pair_key(finding.message)).items()
        stored = [
            workspace.event_cache.event_at(id, span)
            for id, (span, _) in spans
            if span.last_tca_s > min(now_s, tca_s - SAME_EVENT_S)
        ]
    events = list(filter(None, stored))
    assessments = (update.assessment for event in events for update in event.updates)
    saved = [earlier for earlier in assessments if earlier.source.is_screening]
    same_source = (earlier for earlier in saved if earlier.source == this.source)
    same = [earlier for earlier in same_source if abs(earlier.tca.timestamp() - tca_s) <= DISTINCT_TCA_S]
    newest = max((earlier.created for earlier in same), default=None)
    if any(earlier.created == newest and _digest(earlier) == _digest(this) for earlier in same):
        return _Fate.KNOWN
    if finding.companion:
        return _Fate.LEFT_OUT
    if not finding.approach.slow or any(abs(earlier.tca.timestamp() - tca_s) <= SAME_EVENT_S for earlier in saved):
        return _Fate.NEW
    parting = result.search is not None and finding.approach.tca == result.search.start
    upcoming = (event.assessment for event in events if event.assessment.tca.timestamp() > now_s)
    return _Fate.LEFT_OUT if parting or any(other.level >= this.level for other in upcoming) else _Fate.NEW


def _digest(assessment: Assessment) -> str:
    return (assessment.message_id or "").rpartition("_")[2]


def write_cdms(result: ScreeningResult, folder: Path) -> int:
    """A file for each approach with a Pc, named for its message. Each appears whole. Returns their number."""
    folder.mkdir(parents=True, exist_ok=True)
    files = {
        re.sub(r"[^\w-]", "_", finding.message.message_id or "", flags=re.ASCII): written(finding.message).raw
        for finding in reversed(result.findings)
        if not finding.companion
    }
    for name, raw in files.items():
        write_whole(folder / f"{name}.cdm", raw)
    return len(files)
