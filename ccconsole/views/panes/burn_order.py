"""The selected burn: its state, how it stands against the latest messages, and its history."""

from collections.abc import Iterator

from rich.console import Group, RenderableType
from rich.text import Text

from ccconsole.events.journal import (
    BurnState,
)
from ccconsole.formats.text import clean
from ccconsole.maneuvers.review import Contains, Review
from ccconsole.views import advice as say
from ccconsole.views import formatting as fmt
from ccconsole.views.layout import facts
from ccconsole.views.panes.journal import act_text
from ccconsole.views.schedule import burn_line, content_text, verification_text
from ccconsole.workspace.case import Case


def burn_order_pane(case: Case) -> RenderableType:
    history = facts(_history(case))
    if case.review is None:
        ended = [Text(f"Burn {burn_line(burn)}.") for burn in case.event.orders[-1:]]
        return Group(*ended, Text(f"No burn is selected {'now' if ended else 'yet'}.", "muted"), history)
    return Group(burn_page(case.review), history)


def burn_page(review: Review) -> RenderableType:
    return Group(say.standing(review), Text(), facts([*_standing(review), *_exports(review)]))


def _standing(review: Review) -> Iterator[tuple[str, Text | str]]:
    order = review.order
    burn = order.selection
    states = list(BurnState)[:3] if order.is_live else [order.state]
    steps = (Text(f"[{state}]", "strong") if state is order.state else Text(state, "muted") for state in states)
    yield "State", Text(" > ", "muted").join(steps)
    if order.achieved_m_s:
        yield "Achieved", fmt.dv(order.achieved_m_s)
    if order.tracking or order.state is BurnState.EXECUTED:
        yield "Tracking", Text(order.tracking_text, "red" if order.is_short else "")
    if order.verification:
        yield "Verification", verification_text(order.verification)
    if burn.level is not None:
        met = ("met", "green") if review.meets_goal else ("not met", "red")
        goal = f"{say.goal_text(order.goal)}: "
        yield "Goal", Text.assemble(goal, ("to be settled", "warning") if review.unsure else met)
        yield "When selected", f"miss {fmt.metres(burn.miss_m)} m, Pc {fmt.pc(burn.pc)}, {burn.level.word}"
    if review.encounters is not None and review.update is not None:
        latest = review.update.received
        combined = f"; {fmt.pc(review.pc_combined)} over all events" if review.encounters.others else ""
        label = "At worst" if review.contains is Contains.UNSURE or order.is_short else "Now"
        whose = "" if order.is_selected else f"{latest.secondary.name}: "
        yield label, f"{whose}miss {fmt.metres(review.miss_m)} m, Pc {fmt.pc(review.pc)}, {review.level.word}{combined}"
        if review.content:
            yield "Latest message", f"{latest.source}, {latest.created:%m-%d %H:%M}Z, {content_text(review.content)}"


def _exports(review: Review) -> Iterator[tuple[str, Text | str]]:
    for sent in review.exports:
        entry = sent.entry
        kind = "a what-if" if entry.what_if else "operational"
        what = f"for {entry.provider.label}, as {kind}" if entry.provider else "as an OEM"
        line = Text(f"{entry.time:%m-%d %H:%M}Z {what}: {entry.value}")
        yield "Exported", line.append(f"; {sent.superseded}", "warning") if sent.superseded else line
        if not sent.replies:
            yield "Came back", Text("nothing yet, which does not mean that it is clear", "warning")
        for reply in sent.replies:
            message = reply.message
            result = f"{reply.other.name}, TCA {message.tca:%m-%d %H:%M}Z: miss {fmt.metres(message.miss_m)} m"
            new = ("NEW EVENT " if reply.is_new else "", "strong")
            level = (message.level.word, message.level.word)
            yield "Came back", Text.assemble(new, f"{result}, Pc {fmt.pc(message.pc)}, ", level, f"; {reply.event_id}")


def _history(case: Case) -> Iterator[tuple[str, str]]:
    for entry in reversed(case.event.journal):
        if entry.burn is not None:
            note = f' "{clean(entry.note)}"' if entry.note else ""
            burn = f"{fmt.dv(entry.burn.dv_m_s)} at {entry.burn.epoch:%m-%d %H:%M:%S}"
            yield f"{entry.time:%m-%d %H:%M:%S}", f"{entry.user} {act_text(entry)}: {burn}{note}"
