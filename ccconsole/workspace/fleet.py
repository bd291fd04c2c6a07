"""The whole fleet over the coming days: each satellite's events, burns, blackouts and next deadline."""

import math
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import timedelta

from ccconsole.config.policy import Level
from ccconsole.events.burns import ScheduledBurn
from ccconsole.events.deadlines import Deadline, DeadlineStep, next_deadline
from ccconsole.events.event import EventStatus
from ccconsole.events.journal import BurnState
from ccconsole.events.rows import EventRow
from ccconsole.workspace.schedule import satellite_name
from ccconsole.workspace.workspace import Workspace

LOOK_BACK = timedelta(hours=12)  # for burns

_Grouped = dict[str, list[EventRow]]  # by the satellite's id


@dataclass(frozen=True, slots=True)
class FleetSatellite:
    """What its upcoming events and its deadlines say of one satellite."""

    id: str
    name: str
    rows: list[EventRow]
    notable: list[EventRow]  # all but the green ones that nobody has to look at
    level: Level | None  # the most severe; None with no event
    open_events: int
    deadline: Deadline | None  # of an event or of a burn


@dataclass(frozen=True, slots=True)
class Lane:
    """A satellite with its burns and blackouts."""

    satellite: FleetSatellite
    burns: list[ScheduledBurn]  # by epoch
    blackouts_s: list[tuple[float, float]]  # each start and end


class FleetOverview:
    """The satellites, the most severe first.

    Burns cost a query, so they are read only for the satellites in view, and for those with a burn that was added by
    hand, whose command has a deadline of its own.

    A satellite is here if it is configured, has had a burn, or is the primary of an upcoming event. An event between
    two of them counts for both.
    """

    def __init__(self, workspace: Workspace, rows: Iterable[EventRow]) -> None:
        self._config = workspace.config
        self._view = workspace.view()
        self.now = self._view.now
        self._now_s = self.now.timestamp()
        own = self._config.fleet.keys() | self._view.satellites_with_burns
        self._with_added_burns = workspace.store.journal.with_added_burns((self.now - LOOK_BACK).timestamp())
        grouped, notable = _by_satellite(rows, own, self._now_s)
        satellites = (self._satellite(number, grouped[number], notable[number]) for number in grouped)
        self.satellites = sorted(satellites, key=self._most_severe_first)

    def lane(self, satellite: FleetSatellite, end_s: float) -> Lane:
        """With the blackouts that begin before `end_s`."""
        return Lane(satellite, self._burns(satellite.id), self._blackouts_s(satellite.id, end_s))

    def _satellite(self, satellite_id: str, rows: list[EventRow], notable: list[EventRow]) -> FleetSatellite:
        deadlines = [next_deadline(row, self._config.timeline, self._now_s) for row in notable]
        if satellite_id in self._with_added_burns:
            deadlines += [
                Deadline(DeadlineStep.COMMAND, burn.lapses().timestamp(), True)
                for burn in self._burns(satellite_id)
                if burn.state is BurnState.PLANNED and not burn.is_configured and not burn.is_selected
            ]
        return FleetSatellite(
            satellite_id,
            satellite_name(self._config, satellite_id, rows),
            rows,
            notable,
            Level(max((row.level for row in notable), default=Level.GREEN)) if rows else None,
            sum(row.is_open for row in notable),
            min(filter(self._still_matters, filter(None, deadlines)), key=_most_urgent_first, default=None),
        )

    def _most_severe_first(self, satellite: FleetSatellite) -> tuple[object, ...]:
        """A late step counts as an open event. The length comes before the name, so that SAT-9 is before SAT-10."""
        deadline = satellite.deadline
        is_late = deadline is not None and deadline.due_s <= self._now_s
        return (
            -(satellite.level or Level.GREEN),
            not (satellite.open_events or is_late),
            _most_urgent_first(deadline) if deadline else (True, math.inf),
            satellite.level is None,
            satellite.name.rstrip("0123456789"),
            len(satellite.name),
            satellite.name,
            satellite.id,
        )

    def _still_matters(self, deadline: Deadline) -> bool:
        return deadline.pressing or deadline.due_s > self._now_s

    def _burns(self, satellite_id: str) -> list[ScheduledBurn]:
        """Tracking is slow to read, so it is read only where it could change a burn's state."""
        if satellite_id not in self._view.satellites_with_burns:
            return []
        since = self.now - LOOK_BACK
        burns = [burn.as_of(self.now, None) for burn in self._view.records.burns(satellite_id, since)]
        if any(burn.is_pending and burn.burn.epoch < self.now for burn in burns):
            burns = self._view.schedules.burns(satellite_id, since)
        return sorted(burns, key=lambda burn: (burn.burn.epoch, burn.entry.serial))

    def _blackouts_s(self, satellite_id: str, end_s: float) -> list[tuple[float, float]]:
        spacecraft = self._config.fleet.get(satellite_id)
        if spacecraft is None or not spacecraft.blackouts:
            return []
        from ccconsole.maneuvers.constraints import blackouts_s  # numpy loads only when there is work for it

        windows = (
            window for found in blackouts_s(spacecraft, self._now_s, end_s).values() for window in found.tolist()
        )
        return sorted((first_s, last_s) for first_s, last_s in windows if last_s > self._now_s and first_s < end_s)


def _by_satellite(rows: Iterable[EventRow], own: set[str], now_s: float) -> tuple[_Grouped, _Grouped]:
    """Each satellite's upcoming events, and the notable ones among them.

    Most of the time goes to fetching each row from memory, so they are read in one pass.
    """
    grouped: _Grouped = defaultdict(list, {satellite_id: [] for satellite_id in own})
    found = []
    new = str(EventStatus.NEW)
    for row in rows:
        if row.tca_s > now_s:
            grouped[row.primary_id].append(row)
            if row.level or row.has_burns or row.status != new:
                found.append(row)
            elif row.secondary_id in own:
                grouped[row.secondary_id].append(row)
    notable: _Grouped = defaultdict(list)
    for row in found:
        notable[row.primary_id].append(row)
        if row.secondary_id in grouped:
            grouped[row.secondary_id].append(row)
            notable[row.secondary_id].append(row)
    return grouped, notable


def _most_urgent_first(deadline: Deadline) -> tuple[bool, float]:
    return not deadline.pressing, deadline.due_s
