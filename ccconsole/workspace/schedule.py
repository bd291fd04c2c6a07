"""What an operator does to a satellite's schedule: list its burns, add one, and say what became of one."""

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import datetime, timedelta

from ccconsole.astro.burn import Burn
from ccconsole.config.settings import Config
from ccconsole.errors import UsageError
from ccconsole.events.burn_warnings import burn_warnings
from ccconsole.events.burns import BEGINNING, RECENT_BURNS, JournalPlace, ScheduledBurn, TrackingFinding, is_same_burn
from ccconsole.events.event import Event
from ccconsole.events.journal import (
    BurnAdded,
    BurnMarked,
    BurnPurpose,
    BurnSelection,
    BurnState,
    ContainmentAnswered,
    GoalSet,
    JournalEntry,
    Stamp,
)
from ccconsole.events.rows import EventRow, row_of
from ccconsole.events.totals import TotalPc, total_pc
from ccconsole.events.update import Update
from ccconsole.formats.text import quote
from ccconsole.formats.values import Vector, object_id
from ccconsole.workspace.decisions import stamp
from ccconsole.workspace.workspace import Workspace

_BURN_ID = re.compile(r"B([0-9]{1,12})", re.IGNORECASE)
_WEEK = timedelta(days=7)
_FARTHEST = timedelta(days=366)
_GREATEST_DV_M_S = 500.0
_CLEARLY_HIGHER = 1.05


@dataclass(frozen=True)
class SatelliteSchedule:
    satellite_id: str
    name: str
    now: datetime
    burns: list[ScheduledBurn]  # of the last few days, and all that are to come
    warnings: dict[str, list[str]]  # by the burn's id
    rows: list[EventRow]  # of the upcoming events

    @property
    def week_total(self) -> TotalPc:
        """Of the Pcs that count toward the levels."""
        return total_pc(row.pc_counted for row in self._week)

    @property
    def week_total_is_raised(self) -> bool:
        """Whether it is clearly higher than the total of the Pcs that are shown."""
        return self.week_total.most > _CLEARLY_HIGHER * total_pc(row.pc for row in self._week).most

    @property
    def _week(self) -> list[EventRow]:
        end_s = (self.now + _WEEK).timestamp()
        return [row for row in self.rows if row.tca_s <= end_s]


def satellite_schedule(workspace: Workspace, satellite_id: str) -> SatelliteSchedule:
    now = workspace.now()
    events = events_after(workspace, satellite_id, now)
    rows = [row_of(event) for event in events]
    name = satellite_name(workspace.config, satellite_id, rows)
    burns = burns_of(workspace, satellite_id, now - RECENT_BURNS)
    warnings = {burn.id: warnings_of(workspace, burn) for burn in burns}
    return SatelliteSchedule(satellite_id, name, now, burns, warnings, rows)


def satellite_name(config: Config, satellite_id: str, rows: Iterable[EventRow]) -> str:
    """The configured name, else the one in its events' rows, else its id."""
    stated = (row.primary_name if row.primary_id == satellite_id else row.secondary_name for row in rows)
    return config.policy.known(satellite_id).name or next(stated, satellite_id)


def warnings_of(workspace: Workspace, burn: ScheduledBurn) -> list[str]:
    event = workspace.event(burn.place.event_id) if burn.place.event_id else None
    return burn_warnings(burn, event, workspace.view().records.burns, workspace.now())


def find_satellite(workspace: Workspace, name: str) -> str:
    """By catalogue number or configured name. It must be configured, or have a burn."""
    known = satellites(workspace)
    policy = workspace.config.policy
    named = [found for found in known if (policy.known(found).name or "").casefold() == name.strip().casefold()]
    number = object_id(name.strip())
    if number in known:
        return number
    if len(named) == 1:
        return named[0]
    if not workspace.config.fleet and workspace.store.events.is_primary(number):
        return number
    raise UsageError(
        f"{quote(name)} is not one of your satellites; add [satellites.NUMBER] to {workspace.paths.config}"
    )


def satellites(workspace: Workspace) -> list[str]:
    return list(dict.fromkeys([*workspace.config.fleet, *workspace.store.journal.satellites()]))


def burns_of(workspace: Workspace, satellite_id: str, since: datetime = BEGINNING) -> list[ScheduledBurn]:
    """With the cancelled and replaced ones, by epoch."""
    view = workspace.view()
    if not view.records.burns(satellite_id, since):
        return []
    return sorted(view.schedules.burns(satellite_id, since), key=lambda burn: (burn.burn.epoch, burn.entry.serial))


def find_burn(workspace: Workspace, name: str) -> ScheduledBurn | None:
    """None where the name does not have the form of a burn's id."""
    match = _BURN_ID.fullmatch(name.strip())
    if match is None:
        return None
    entry = workspace.store.journal.entry(int(match[1]))
    if entry and entry.burn:
        for burn in burns_of(workspace, entry.burn.object_id, entry.burn.epoch):
            if burn.entry.serial == entry.serial:
                return burn
    raise UsageError(f"there is no burn {name.strip().upper()}; `ccconsole schedule` lists them")


def last_order(event: Event) -> ScheduledBurn:
    """The event's burn that stands, or else the last that was cancelled or failed."""
    if event.orders:
        return event.order or event.orders[-1]
    way = "select one with `decide ... mitigate`, or in the console"
    if others := [burn.id for burn in event.burns if burn.is_live]:
        way = f"for one that bears on it, give its id: {', '.join(others)}"
    raise UsageError(f"no burn is selected for this event; {way}")


def add_burn(
    workspace: Workspace,
    satellite_id: str,
    epoch: datetime,
    dv_m_s: Vector,
    duration_s: float | None = None,
    note: str = "",
    returns_from: ScheduledBurn | None = None,
) -> ScheduledBurn:
    """Record a burn that is for no event. One that is already past is taken as commanded."""
    burn = Burn(epoch, dv_m_s, duration_s or 0.0)
    now = workspace.now()
    _check_dv(burn.dv_m_s)
    if abs(burn.epoch - now) > _FARTHEST:
        raise UsageError(f"the epoch {burn.epoch:%Y-%m-%d %H:%M}Z is over a year from now; check the date")
    for other in burns_of(workspace, satellite_id, burn.epoch - timedelta(hours=1)):
        if other.is_live and is_same_burn(other.burn, burn):
            raise UsageError(f"this burn is already in the schedule, as {other.id}")
    spacecraft = workspace.config.fleet.get(satellite_id)
    if spacecraft and spacecraft.thrust_n:
        from ccconsole.maneuvers import constraints  # numpy loads only when there is work for it

        burn = constraints.with_length(spacecraft, burn)
        constraints.require_thrust(spacecraft, burn)
    if spacecraft and spacecraft.maneuvers_by_drag and (not duration_s or any(dv_m_s[1:])):
        raise UsageError("this satellite maneuvers by drag: give its duration, and a delta-v along the velocity alone")
    burn_error = workspace.config.maneuver.burn_error
    selection = BurnSelection(
        satellite_id,
        burn.epoch,
        burn.dv_m_s,
        goal=workspace.config.maneuver.goal,
        burn_error=spacecraft.burn_error(burn_error) if spacecraft else burn_error,
        command_lead_s=(spacecraft.command_lead_s if spacecraft else 0.0) + burn.duration_s / 2,
        duration_s=burn.duration_s,
        dynamics=workspace.config.maneuver.dynamics,
        purpose=BurnPurpose.RETURN if returns_from else BurnPurpose.STATION_KEEPING,
        returns_from=returns_from.id if returns_from else None,
    )
    entries: list[JournalEntry] = [BurnAdded(selection, **stamp(workspace, None, note))]
    if burn.epoch <= now:
        entries.append(BurnMarked(selection, BurnState.COMMANDED, **stamp(workspace, None)))
    serial = workspace.record(JournalPlace(satellite_id, burn.epoch.timestamp()), *entries)
    return burn_by_id(workspace, f"B{serial}")


def mark_burn(
    workspace: Workspace, burn: ScheduledBurn, state: BurnState, note: str = "", achieved_m_s: Vector | None = None
) -> ScheduledBurn:
    """`achieved_m_s` is the delta-v that was really flown."""
    if achieved_m_s is not None:
        if state is not BurnState.EXECUTED:
            raise UsageError("an achieved delta-v goes with the state executed")
        _check_dv(achieved_m_s, "; if none was delivered, the burn has failed")
    if objection := _objection(burn, state, workspace.now(), achieved_m_s is not None):
        raise UsageError(f"burn {burn.id}, at {burn.burn.epoch:%Y-%m-%d %H:%M:%S}Z, {objection}")
    return record(workspace, burn, BurnMarked(burn.selection, state, achieved_m_s, **stamp_for(workspace, burn, note)))


def hold_burn_to(workspace: Workspace, burn: ScheduledBurn, pc: float) -> ScheduledBurn:
    return record(workspace, burn, GoalSet(burn.selection, pc, **stamp_for(workspace, burn)))


def answer(workspace: Workspace, burn: ScheduledBurn, updates: Iterable[Update], contained: bool) -> ScheduledBurn:
    """Say whether these messages already contain the burn."""
    common = stamp_for(workspace, burn)
    entries = [ContainmentAnswered(burn.selection, update.content_key, contained, **common) for update in updates]
    if not entries:
        raise UsageError(f"no upcoming message is in doubt about burn {burn.id}")
    return record(workspace, burn, *entries)


def burn_in_question(event: Event) -> ScheduledBurn:
    """The burn that the event asks about, or else its own."""
    if event.warning and event.warning.is_question:
        return next(burn for burn in event.burns if burn.id == event.warning.burn_id)
    return last_order(event)


def events_after(workspace: Workspace, satellite_id: str, time: datetime) -> list[Event]:
    """By TCA."""
    view = workspace.view()
    placed, _ = workspace.store.events.of_object(satellite_id, time.timestamp(), math.inf)
    events = filter(None, (view.event(row.id, span) for row, span in placed))
    return sorted(events, key=lambda event: (event.assessment.tca, event.id))


def stamp_for(workspace: Workspace, burn: ScheduledBurn, note: str = "") -> Stamp:
    return stamp(workspace, workspace.event(burn.place.event_id) if burn.place.event_id else None, note)


def record(workspace: Workspace, burn: ScheduledBurn, *entries: JournalEntry) -> ScheduledBurn:
    """Add entries about a burn to the journal, and return the burn as it then stands."""
    workspace.record(burn.place, *(replace(entry, burn_id=burn.id) for entry in entries))
    return burn_by_id(workspace, burn.id)


def burn_by_id(workspace: Workspace, burn_id: str) -> ScheduledBurn:
    burn = find_burn(workspace, burn_id)
    assert burn is not None
    return burn


def _check_dv(dv_m_s: Vector, hint: str = "") -> None:
    if not any(dv_m_s):
        raise UsageError(f"a burn of zero is no burn{hint}")
    if math.hypot(*dv_m_s) > _GREATEST_DV_M_S:
        raise UsageError(f"a delta-v of {math.hypot(*dv_m_s):g} m/s is too large; it is in m/s, or write 5mm/s")


def _objection(burn: ScheduledBurn, state: BurnState, now: datetime, has_achieved: bool) -> str | None:
    """Why the burn cannot have this state. A slip can be undone, by `planned` or `commanded`."""
    outcome = state in (BurnState.EXECUTED, BurnState.FAILED)
    if burn.replaced_by:
        return None if state is BurnState.CANCELLED else f"was replaced by {burn.replaced_by}; select it again instead"
    if state is BurnState.EXECUTED and burn.burn.start > now:
        return "is still to come, so it cannot be executed yet"
    is_under_way = burn.burn.start < now < burn.burn.end
    under_way = f"is under way until {burn.burn.end:%m-%d %H:%M}Z"
    stopped = "if it was stopped, mark it executed and give the delta-v achieved"
    if state is BurnState.EXECUTED and burn.burn.epoch > now and not has_achieved:
        return f"{under_way}; {stopped}"
    if state is BurnState.CANCELLED and burn.state is BurnState.COMMANDED and is_under_way:
        return f"{under_way}, so it cannot be cancelled; {stopped}, or mark it failed if it never began"
    if state is BurnState.FAILED and burn.burn.start > now:
        return "is still to come, so it cannot have failed; if it will not be executed, it is cancelled"
    if outcome and burn.state is BurnState.CANCELLED:
        return "is cancelled; if that was a mistake, first mark it as commanded"
    if state is BurnState.CANCELLED and burn.state in (BurnState.EXECUTED, BurnState.FAILED) and not burn.is_configured:
        return f"is {burn.state}, so it cannot be cancelled; one that was not delivered has failed"
    confirmed = burn.tracking is not None and burn.tracking.finding is TrackingFinding.CONFIRMED
    if confirmed and not outcome:
        return f"cannot be {state}: {burn.tracking_text}"
    return None
