"""The burn that the last mail on an event recommended, and whether it still works. Its reader may be preparing it."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import datetime
from typing import TYPE_CHECKING

from ccconsole.astro.burn import Burn
from ccconsole.cancellation import Cancelled
from ccconsole.config.policy import Level
from ccconsole.errors import explain
from ccconsole.events.event import EventStatus
from ccconsole.events.rows import EventRow
from ccconsole.store import codec
from ccconsole.views import formatting as fmt
from ccconsole.workspace.opening import open_case
from ccconsole.workspace.workspace import Workspace

if TYPE_CHECKING:
    from ccconsole.workspace.case import Case

_GOAL_MARGIN = 10.0  # the cheapest burn only just meets its goal, so every other message would make it miss a little


@dataclass(frozen=True, slots=True)
class MailedBurn:
    event_id: str
    tca: datetime
    burn: Burn
    messages: int  # of the event, at that time


@dataclass(frozen=True, slots=True)
class FailedBurn:
    burn: Burn
    cause: str

    def __str__(self) -> str:
        burn = f"{fmt.dv(self.burn.dv_m_s)} at {fmt.moment(self.burn.epoch)}"
        return f"The burn that the last mail recommended ({burn}) no longer works: {self.cause}."


@dataclass(frozen=True, slots=True)
class _Stored:
    burns: tuple[MailedBurn, ...] = ()


def to_remember(case: "Case", burn: Burn, now: datetime) -> MailedBurn | None:
    """None for a burn that does not work even now, which would cause one mail after another."""
    mailed = MailedBurn(case.event.id, case.assessment.tca, burn, len(case.event.updates))
    return None if _why_it_fails(case, mailed, now) else mailed


def remember(workspace: Workspace, event_id: str, mailed: MailedBurn | None) -> None:
    """In place of the event's earlier one. Those of past events are dropped."""
    now = workspace.now()
    if mailed is None and all(earlier.event_id != event_id for earlier in _load(workspace)):
        return
    with workspace.store.writing():
        kept = [other for other in _load(workspace) if other.event_id != event_id and other.tca > now]
        workspace.store.set_fact(_fact(workspace), codec.dumps(_Stored((*kept, mailed) if mailed else tuple(kept))))


class MailedBurnChecker:
    """It assesses a burn again only when an event of its satellite has changed."""

    def __init__(self, workspace: Workspace) -> None:
        self._workspace = workspace
        self._mailed: dict[str, MailedBurn] = {}
        self._causes: dict[tuple[str, MailedBurn], str | None] = {}  # by satellite and burn

    def follow(self, changed: Iterable[EventRow]) -> None:
        self._mailed = {mailed.event_id: mailed for mailed in _load(self._workspace)}
        objects = {object_id for row in changed for object_id in (row.primary_id, row.secondary_id)}
        self._causes = {
            (satellite_id, mailed): cause
            for (satellite_id, mailed), cause in self._causes.items()
            if satellite_id not in objects and self._mailed.get(mailed.event_id) == mailed
        }

    def failure(self, row: EventRow) -> FailedBurn | None:
        """Only of a red that may still need a burn. A selected burn has warnings of its own."""
        mailed = self._mailed.get(row.id)
        is_settled = row.status == EventStatus.IGNORE or row.burn_state or row.covered_by
        if mailed is None or row.level != Level.RED or is_settled:
            return None
        key = row.primary_id, mailed
        if key not in self._causes:
            self._causes[key] = self._check(mailed)
        cause = self._causes[key]
        return FailedBurn(mailed.burn, cause) if cause else None

    def _check(self, mailed: MailedBurn) -> str | None:
        workspace = self._workspace
        try:
            return _why_it_fails(open_case(workspace, workspace.event(mailed.event_id)), mailed, workspace.now())
        except Cancelled:
            raise
        except Exception as error:  # the other alerts must still be raised
            return f"it cannot be checked: {explain(error)}"


def _why_it_fails(case: "Case", mailed: MailedBurn, now: datetime) -> str | None:
    """The passing of time counts only with a new message: the deadlines have alerts of their own."""
    from ccconsole.maneuvers.constraints import Constraint  # numpy loads only when there is work for it

    goal = case.config.maneuver.goal
    lenient = replace(goal, pc=goal.pc and min(_GOAL_MARGIN * goal.pc, 1.0))
    after = case.planner(now, goal=lenient).assess(mailed.burn)
    has_news = len(case.event.updates) != mailed.messages
    for violation in after.violations:
        if has_news or violation.constraint not in (Constraint.PAST, Constraint.COMMAND_LEAD):
            return f"it is ruled out ({violation.text})"
    if after.level > Level.GREEN:
        return f"the event would be {after.level.word} after it, with Pc {fmt.pc(after.pc, after.pc_method)}"
    for other in after.worsened:
        if other.level > Level.GREEN:
            return f"it would make the event with {other.name} {other.level.word}"
    return None if after.meets_goal else f"it misses its goal, with a combined Pc of {fmt.pc(after.pc_combined)}"


def _load(workspace: Workspace) -> tuple[MailedBurn, ...]:
    return codec.loads(_Stored, workspace.store.fact(_fact(workspace)) or "{}").burns


def _fact(workspace: Workspace) -> str:
    return "mailed burns of a replay" if workspace.is_replay else "mailed burns"
