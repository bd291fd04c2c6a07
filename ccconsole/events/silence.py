"""When an event's sources count as quiet, by how often their providers report. Silence never changes a level.

The US Space Force screens everything daily, and every 8 h the pairs within 5 days that have a Pc of 1e-7 or more
(Spaceflight Safety Handbook 1.7, pages 7 to 9). TraCSS screens every 4 h. Other providers are taken to report daily.
"""

from collections.abc import Iterable
from datetime import datetime, timedelta
from typing import NamedTuple

from ccconsole.assessment.records import Assessment

_SPACE_FORCE = ("CSPOC", "JSPOC", "18", "19", "SPACE-TRACK")
_CYCLES = ((_SPACE_FORCE, timedelta(hours=8)), (("TRACSS",), timedelta(hours=4)))  # by the originator's start
_MISSED_CYCLES = 2
_DELAY = timedelta(hours=8)  # for a message to be delivered, and then fetched
_DAILY = timedelta(hours=36)  # with that delay, and some to spare
_NOT_REPEATED = timedelta(days=3)  # for what providers need not report again: a clear green, a result on an ephemeris
_REPORTED_PC = 1e-7
_REPORTED_WITHIN = timedelta(days=5)
_UNDATED = "SOCRATES"  # its rows have the dates of their element sets, and none of their own


class Silence(NamedTuple):
    last_message: datetime
    quiet_from: datetime  # the next message should have come by then

    def quiet_s(self, now: datetime) -> float | None:
        """The age of the last message, once the next is overdue."""
        return (now - self.last_message).total_seconds() if now > self.quiet_from else None


def silence_after(latest: Iterable[Assessment], is_clear: bool) -> Silence | None:
    """From each source's newest message. None if no provider has reported the event."""
    reports = [this for this in latest if this.source.is_received or this.source.is_short_form]
    reports = [this for this in reports if this.source.originator != _UNDATED]
    if not reports:
        return None
    last = max(this.created for this in reports)
    if is_clear or all(this.source.ephemeris_ids for this in reports):
        return Silence(last, last + _NOT_REPEATED)
    return Silence(last, max(this.created + _longest_wait(this) for this in reports))


def _longest_wait(this: Assessment) -> timedelta:
    is_reported = max(this.pc or 0.0, this.pc_reported or 0.0) >= _REPORTED_PC
    if is_reported and this.tca - this.created <= _REPORTED_WITHIN:
        for originators, cycle in _CYCLES:
            if this.source.originator.startswith(originators):
                return _MISSED_CYCLES * cycle + _DELAY
    return _DAILY


def spell_age(seconds: float) -> str:
    return f"{seconds / 3600:.0f} h" if seconds < 2 * 86400 else f"{seconds / 86400:.1f} days"
