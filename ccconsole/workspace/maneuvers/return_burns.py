"""Puts in the schedule the burns that bring a satellite back after an avoidance burn."""

from dataclasses import replace

from ccconsole.errors import UsageError
from ccconsole.events.burns import ScheduledBurn
from ccconsole.maneuvers.mission_cost import mission_cost
from ccconsole.workspace import schedule
from ccconsole.workspace.maneuvers.reviews import open_burn
from ccconsole.workspace.workspace import Workspace


def add_return(workspace: Workspace, burn: ScheduledBurn, to_slot: bool, note: str = "") -> list[ScheduledBurn]:
    """One burn back to the old orbit, or with `to_slot` two, back to the old place on it as well."""
    if not (burn.is_selected and burn.is_live):
        raise UsageError(f"burn {burn.id} is {burn.state if burn.is_selected else 'for no event'}, so it has no return")
    if burn.burn.air:
        raise UsageError(f"burn {burn.id} is made by drag, and no return is planned for a satellite with no thruster")
    later = schedule.burns_of(workspace, burn.object_id, burn.burn.epoch)
    if standing := [other.id for other in later if other.selection.returns_from == burn.id and other.is_live]:
        raise UsageError(f"burn {burn.id} already has its return; first cancel {' and '.join(standing)}")
    planner, flown = open_burn(workspace, burn).selected()
    planner = replace(planner, now=workspace.now())
    cost = mission_cost(planner, planner.assess(flown))
    return [
        schedule.add_burn(workspace, burn.object_id, back.epoch, back.dv_m_s, note=note, returns_from=burn)
        for back in (cost.to_slot if to_slot else cost.to_orbit)
    ]
