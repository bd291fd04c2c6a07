"""Two events of one pair that are probably one, because a source's TCA moved too far between its updates.

They are linked and never merged: the later one may be another approach, and must not clear the earlier.
"""

import math
from collections.abc import Iterator, Sequence
from operator import attrgetter
from typing import NamedTuple

from ccconsole.events.grouping import SAME_RUN_S, Sighting, group

LONGEST_DRIFT_S = 12 * 3600.0
_PART_OF_PERIOD = 0.45  # a pair can meet again after half a revolution
_LOW_ORBIT_PERIOD_S = 5400.0
_MU_M3_S2 = 3.986004418e14  # not from `astro`, which would load numpy
_CREATED = attrgetter("created_s")


class DriftLink(NamedTuple):
    source: str
    tca_s: float  # of that source's last message in the other event
    shift_s: float  # from the TCA of the older messages to that of the newer
    is_newer: bool  # whether the other event has the newer messages
    event_id: str | None = None  # of the other event


def reach_s(state: Sequence[float] | None) -> float:
    """How far a TCA can move and still be the same approach, from the primary's position and velocity."""
    inverse_axis = 2 / math.hypot(*state[:3]) - math.hypot(*state[3:]) ** 2 / _MU_M3_S2 if state else 0.0
    period_s = 2 * math.pi / math.sqrt(_MU_M3_S2 * inverse_axis**3) if inverse_axis > 0 else _LOW_ORBIT_PERIOD_S
    return min(_PART_OF_PERIOD * period_s, LONGEST_DRIFT_S)


def links(own: Sequence[Sighting], beside: Sequence[Sighting], within_s: float) -> list[DriftLink]:
    """From an event's messages, and those of its pair's other events. Only the one before and the one after count."""
    spans = group(beside)
    before = [span for span in spans if span[1] < own[0].tca_s]
    after = spans[len(before) :]
    found = []
    for first_s, last_s in (*before[-1:], *after[:1]):
        other = [seen for seen in beside if first_s <= seen.tca_s <= last_s]
        found += [link for link in _moves(own, other) if abs(link.shift_s) <= within_s][:1]
    return found


def _moves(own: Sequence[Sighting], other: Sequence[Sighting]) -> Iterator[DriftLink]:
    """For each source that reported both events, but never in one run, and never the second after the first's TCA."""
    for source in sorted({seen.source for seen in own} & {seen.source for seen in other}):
        here = sorted((seen for seen in own if seen.source == source), key=_CREATED)
        there = sorted((seen for seen in other if seen.source == source), key=_CREATED)
        if any(abs(one.created_s - two.created_s) <= SAME_RUN_S for one in here for two in there):
            continue
        older, newer = sorted((here, there), key=lambda series: series[-1].created_s)
        if newer[0].created_s < older[-1].tca_s:
            yield DriftLink(source, there[-1].tca_s, newer[-1].tca_s - older[-1].tca_s, newer is there)


def describe(link: DriftLink) -> str:
    shift = f"{abs(link.shift_s) / 60:.0f} min {'later' if link.shift_s > 0 else 'earlier'}"
    other = f"event {link.event_id}" if link.event_id else "another event"
    if link.is_newer:
        return f"its newer messages put the TCA {shift}, and are {other}"
    return f"its older messages are {other}; the TCA is now {shift}"
