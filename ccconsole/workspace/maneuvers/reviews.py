"""Any burn of the schedule against the messages as they are now, whether or not it was selected for an event."""

from dataclasses import replace

from ccconsole.errors import UsageError
from ccconsole.events.burns import ScheduledBurn
from ccconsole.events.event import Event
from ccconsole.events.update import Update
from ccconsole.maneuvers.review import Review, unsure_updates, with_exports
from ccconsole.workspace import schedule
from ccconsole.workspace.case import Case
from ccconsole.workspace.opening import open_case
from ccconsole.workspace.workspace import Workspace


def case_of(workspace: Workspace, burn: ScheduledBurn) -> Case | None:
    """The burn on its event. One that is for no event is opened on the most severe event that follows it, if any."""
    event = _event_for(workspace, burn)
    return replace(open_case(workspace, event), burn_in_hand=burn) if event else None


def open_burn(workspace: Workspace, burn: ScheduledBurn) -> Case:
    """As `case_of`, for work that needs an event."""
    if case := case_of(workspace, burn):
        return case
    raise UsageError(f"no message with states is known for a time after burn {burn.id}, so it has no orbit to go on")


def review_burn(workspace: Workspace, burn: ScheduledBurn) -> Review:
    case = case_of(workspace, burn)
    if case and case.review:
        return case.review
    unjudged = Review(burn, None, warnings=tuple(schedule.warnings_of(workspace, burn)))
    return with_exports(workspace.view().schedules, unjudged)


def updates_in_doubt(workspace: Workspace, burn: ScheduledBurn, event: Event | None) -> list[Update]:
    """The messages that an answer about the burn is for: of one event, or of all the satellite's upcoming ones.

    Where none of the event's is in doubt, the answer corrects what was concluded about its latest.
    """
    if event is not None:
        latest = max(event.planned_on, key=lambda update: (update.received.plane is not None, update.received.created))
        return unsure_updates(event, burn.id) or [latest]
    events = schedule.events_after(workspace, burn.object_id, workspace.now())
    return [update for found in events for update in unsure_updates(found, burn.id)]


def _event_for(workspace: Workspace, burn: ScheduledBurn) -> Event | None:
    if burn.place.event_id:
        return workspace.event(burn.place.event_id)
    later = schedule.events_after(workspace, burn.object_id, burn.burn.end)
    usable = [event for event in later if event.assessment.plane is not None]
    return max(usable, key=lambda event: (event.scheduled or event.assessment).severity, default=None)
