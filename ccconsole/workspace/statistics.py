"""Messages, events, alarms and maneuvers, counted by group (after Channumsin, section 4)."""

import time
from collections import defaultdict
from collections.abc import Callable, Sequence
from functools import cache
from typing import NamedTuple

from ccconsole.config.policy import Level
from ccconsole.events.event import Event
from ccconsole.events.journal import Decision
from ccconsole.events.listing import Test
from ccconsole.events.rows import EventRow
from ccconsole.formats.object_types import ObjectType, debris_family, object_type
from ccconsole.store import activity
from ccconsole.workspace.workspace import Workspace

USUAL_GROUPINGS = ("month", "satellite", "level", "object_type", "debris_family")
GROUPINGS = ("year", *USUAL_GROUPINGS)


class Counts(NamedTuple):
    messages: int = 0
    events: int = 0
    maneuvers: int = 0
    alarms: int = 0  # events with an amber or red message; each is one of the next three
    faded: int = 0  # green now, with no burn
    avoided: int = 0  # with a burn
    standing: int = 0  # not green, with no burn


class Tally(NamedTuple):
    by: str  # one of GROUPINGS, or "total"
    key: str | None
    name: str | None  # of a satellite
    counts: Counts


def total(counts: Sequence[Counts]) -> Counts:
    return Counts(*map(sum, zip(*counts, strict=True)))


def statistics(workspace: Workspace, test: Test | None = None) -> list[Tally]:
    """The total, then each grouping. A message or a maneuver counts where its event does, so the groups add up."""
    rows = workspace.rows()
    now_s = workspace.now().timestamp()
    with workspace.store.reading():
        peaks = activity.peaks(workspace.store, now_s)
        mitigated = activity.with_decision(workspace.store, Decision.MITIGATE)
        rows = [row for row in rows if row.id in peaks and (test is None or test(row, now_s))]
        burned = {row.id for row in rows if row.id in mitigated and maneuvered(workspace.event(row.id))}
    kind_of = cache(object_type)
    family_of = cache(debris_family)
    month_of = cache(lambda day: time.strftime("%Y-%m", time.gmtime(day * 86400)))
    groups: dict[str, defaultdict[str, list[Counts]]] = {by: defaultdict(list) for by in GROUPINGS}
    for row in rows:
        peak, stated = peaks[row.id]
        counts = _counts(row, peak, row.id in burned)
        kind = kind_of(stated, row.secondary_name)
        month = month_of(row.tca_s // 86400)
        groups["year"][month.partition("-")[0]].append(counts)
        groups["month"][month].append(counts)
        groups["satellite"][row.primary_id].append(counts)
        groups["level"][_LEVELS[row.level]].append(counts)
        groups["object_type"][kind.value].append(counts)
        if kind is ObjectType.DEBRIS:
            groups["debris_family"][family_of(row.secondary_name)].append(counts)
    names = {row.primary_id: row.primary_name for row in sorted(rows, key=lambda row: row.tca_s)}
    tallies: list[Tally] = []
    for by, group in groups.items():
        found = (
            Tally(by, key, names[key] if by == "satellite" else None, total(counts)) for key, counts in group.items()
        )
        tallies += sorted(found, key=_ORDERS.get(by, lambda tally: (-tally.counts.events, tally.key)))
    return [Tally("total", None, None, total([tally.counts for tally in tallies if tally.by == "level"])), *tallies]


_LEVELS = {int(level): level.word for level in Level}
_ORDERS: dict[str, Callable[[Tally], tuple[int, str | None]]] = {
    "year": lambda tally: (0, tally.key),
    "month": lambda tally: (0, tally.key),
    "level": lambda tally: (-Level[str(tally.key).upper()], None),
}


def _counts(row: EventRow, peak: int, burned: bool) -> Counts:
    alarm = max(peak, row.level) >= Level.AMBER
    green = row.level == Level.GREEN
    unburned = alarm and not burned
    return Counts(row.messages, 1, burned, alarm, unburned and green, alarm and burned, unburned and not green)


def maneuvered(event: Event) -> bool:
    """It has a burn that is not cancelled; or it is to be mitigated, and no burn was ever selected here."""
    if event.orders:
        return event.order is not None
    return event.decision is not None and event.decision.decision is Decision.MITIGATE
