"""The line that ends the Summary: the next step in words, with its key or its command."""

from datetime import datetime
from typing import NamedTuple

from rich.text import Text

from ccconsole.workspace.case import Case
from ccconsole.workspace.next_step import Task, next_step


class _Wording(NamedTuple):
    words: str  # with its keys, it fits one line of 80 columns
    keys: str = ""  # to press in turn
    command: str = ""


_DECIDE = "decide {event} watch|ignore|track|mitigate"
_WORDINGS = {
    Task.NOTHING: _Wording("nothing, for this event"),
    Task.WAIT_FOR_MESSAGE: _Wording("wait for the next message"),
    Task.WAIT_FOR_BURN: _Wording("see that burn {burn} is uplinked, and wait for it"),
    Task.DECIDE: _Wording("decide: watch, ignore, track or mitigate", "d", _DECIDE),
    Task.GET_BETTER_DATA: _Wording("ask for better data, and record your decision", "d", _DECIDE),
    Task.DECIDE_ON_TOTAL: _Wording("decide on the pair's events together", "d", _DECIDE),
    Task.DECIDE_AGAIN: _Wording("the time for a plan has come, so decide again", "d", _DECIDE),
    Task.CHECK_PARTNER: _Wording("look at Formation, in the Maneuver pane", "m", "formation {event}"),
    Task.SELECT_BURN: _Wording("select a burn", "m", "maneuver {event}"),
    Task.REPLACE_BURN: _Wording("select another burn in place of {burn}", "m", "maneuver {event}"),
    Task.VERIFY: _Wording("verify burn {burn}", "V", "verify {event}"),
    Task.EXPORT: _Wording("export the order for burn {burn}", "b o", "burn {burn} export"),
    Task.COMMAND: _Wording("command burn {burn}, and mark it commanded", "b c", "burn {burn} commanded"),
    Task.COMMAND_OTHER: _Wording("continue with burn {burn}, which covers this event", "b", "burn {burn}"),
    Task.SETTLE_LAPSED: _Wording(
        "say if burn {burn} was commanded, or cancel it", "b", "burn {burn} commanded|cancelled"
    ),
    Task.REPORT_OUTCOME: _Wording("say if burn {burn} was executed, or failed", "b", "burn {burn} executed|failed"),
    Task.SETTLE_SHORT: _Wording("say if burn {burn} failed, or was executed", "b", "burn {burn} failed|executed"),
    Task.ANSWER: _Wording("say if the latest message contains burn {burn}", "b", "burn {burn} --in-message yes|no"),
}


def next_step_with_keys(case: Case, now: datetime) -> Text:
    step = next_step(case, now)
    wording = _WORDINGS[step.task]
    line = _line(wording, step.burn_id)
    keys = wording.keys.split()
    if step.task in (Task.SELECT_BURN, Task.REPLACE_BURN) and case.event.order:
        keys.append("v")  # the Maneuver pane opens on the burn that is selected
    if keys:
        line.append(" Press ").append_text(Text(", then ").join(Text.assemble((f" {key} ", "choice")) for key in keys))
    return line


def next_step_with_command(case: Case, now: datetime) -> Text:
    step = next_step(case, now)
    wording = _WORDINGS[step.task]
    line = _line(wording, step.burn_id)
    if wording.command:
        line.append(f" Run: ccconsole {wording.command.format(event=case.event.id, burn=step.burn_id)}")
    return line


def _line(wording: _Wording, burn_id: str | None) -> Text:
    return Text.assemble(("Next: ", "heading"), (f"{wording.words.format(burn=burn_id)}.", "strong"))
