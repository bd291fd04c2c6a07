"""The next step that an event waits for, and when it is due (Channumsin, 2.1)."""

from typing import NamedTuple

from ccconsole.config.maneuver import Timeline
from ccconsole.events.journal import BurnState
from ccconsole.events.rows import EventRow


class Deadline(NamedTuple):
    step: str  # assess, plan, command, uplink or burn
    due_s: float
    pressing: bool  # somebody has to act


def next_deadline(row: EventRow, timeline: Timeline, now_s: float) -> Deadline | None:
    """A step whose usual time has gone by falls back on the last moment at which the burn can still be commanded."""
    if row.tca_s <= now_s:
        return None
    if row.burn_due_s is not None and not row.is_open:
        if row.burn_state == BurnState.PLANNED:
            usual_s = min(row.tca_s - timeline.command_s, row.burn_due_s)
            return Deadline("command", usual_s if usual_s > now_s else row.burn_due_s, True)
        if row.burn_state == BurnState.COMMANDED:
            if now_s < (uplink_s := row.tca_s - timeline.uplink_s) <= row.burn_due_s:
                return Deadline("uplink", uplink_s, True)
            return Deadline("burn", row.burn_due_s, False)
        return None
    if row.status in ("new", "ignore") and not row.is_open:
        return None
    if row.status == "new" and row.tca_s - timeline.assess_s > now_s:
        return Deadline("assess", row.tca_s - timeline.assess_s, True)
    return Deadline("plan", row.tca_s - timeline.plan_s, row.is_open or row.status == "mitigate")
