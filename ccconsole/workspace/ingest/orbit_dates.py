"""The date with which an ephemeris is stored. It decides which one is in force, and when a replay knows it."""

from typing import NamedTuple

from ccconsole.assessment.source import POSTDATED_AFTER_S

_LONGEST_LEAD_S = 7 * 86400.0  # providers screen an ephemeris no further ahead


class Arrival(NamedTuple):
    time_s: float  # with a clock set back, that clock's time
    latest_s: float  # by the real clock or a set one, whichever is later

    def is_postdated(self, stated_s: float) -> bool:
        return stated_s > self.latest_s + POSTDATED_AFTER_S

    def date_of_undated(self, start_s: float, end_s: float, others_s: list[float]) -> float:
        """A prediction is made before it starts, and before it arrives. `others_s` date the object's other files.

        One that has ended when it arrives is for a replay, which must know it in time. It then gets the earliest date
        that it can have without going behind the files that came before it.
        """
        if self.time_s <= end_s:
            return min(start_s, self.time_s)
        return max([start_s - _LONGEST_LEAD_S, *(date_s for date_s in others_s if date_s <= start_s)])
