"""The selected burn: its state, how it stands against the latest messages, and its history."""

from collections.abc import Iterator
from typing import assert_never

from rich.console import Group, RenderableType
from rich.text import Text

from ccconsole.events.journal import (
    BurnEntry,
    BurnMarked,
    BurnState,
    ContainmentAnswered,
    Decided,
    GoalSet,
)
from ccconsole.formats.text import clean
from ccconsole.maneuvers.containment import Contains
from ccconsole.maneuvers.review import Review
from ccconsole.views import advice as say
from ccconsole.views import formatting as fmt
from ccconsole.views.layout import facts
from ccconsole.workspace.case import Case

_CONTAINS = {
    Contains.YES: "already contains the burn, so it is not added",
    Contains.NO: "does not contain the burn, so it is added",
    Contains.UNSURE: "fits neither the orbit with the burn nor the one without it clearly",
}


def burn_order_pane(case: Case) -> RenderableType:
    history = facts(_history(case))
    if case.review is None:
        return Group(Text("No burn is selected yet.", "muted"), history)
    return Group(say.standing(case.review), Text(), facts(_standing(case.review)), history)


def _standing(review: Review) -> Iterator[tuple[str, Text | str]]:
    order = review.order
    burn = review.order.selection
    latest = review.update.assessment
    steps = (
        Text(f"[{state}]", "strong") if state is order.state else Text(state, "muted") for state in list(BurnState)[:3]
    )
    yield "State", Text(" > ", "muted").join(steps)
    met = ("met", "green") if review.meets_goal else ("not met", "red")
    yield (
        "Goal",
        Text.assemble(f"{say.goal_text(order.goal)}: ", ("to be settled", "warning") if review.unsure else met),
    )
    yield "When selected", f"miss {fmt.metres(burn.miss_m)} m, Pc {fmt.pc(burn.pc)}, {burn.level.word}"
    if review.encounters is not None:
        combined = f"; {fmt.pc(review.pc_combined)} over all events" if review.encounters.others else ""
        label = "If contained" if review.contains is Contains.UNSURE else "Now"
        yield label, f"miss {fmt.metres(review.miss_m)} m, Pc {fmt.pc(review.pc)}, {review.level.word}{combined}"
        yield "Latest message", f"{latest.source}, {latest.created:%m-%d %H:%M}Z: {_CONTAINS[review.contains]}"


def _history(case: Case) -> Iterator[tuple[str, str]]:
    for entry in reversed(case.event.journal):
        if isinstance(entry, Decided | BurnEntry) and entry.burn is not None:
            note = f' "{clean(entry.note)}"' if entry.note else ""
            burn = f"{fmt.dv(entry.burn.dv_m_s)} at {entry.burn.epoch:%m-%d %H:%M:%S}"
            yield f"{entry.time:%m-%d %H:%M:%S}", f"{entry.user} {_done_to_burn(entry)} {burn}{note}"


def _done_to_burn(entry: Decided | BurnEntry) -> str:
    match entry:
        case Decided():
            return "selected"
        case BurnMarked():
            return str(entry.state)
        case GoalSet():
            return f"set Pc {entry.pc:g} for"
        case ContainmentAnswered():
            return f"said that a message {'contains' if entry.contained else 'lacks'}"
        case _:
            assert_never(entry)
