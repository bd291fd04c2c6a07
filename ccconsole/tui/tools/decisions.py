"""Deciding on the event under the cursor, or on all that are marked; and copying its summary."""

from collections.abc import Sequence
from functools import partial

from rich.text import Text

from ccconsole.config.policy import Level
from ccconsole.events.event import Event
from ccconsole.events.journal import DECISIONS, Decision
from ccconsole.tui.actions import action
from ccconsole.tui.requests import Choice, Copy, Form, FormField, Menu, Press
from ccconsole.tui.tools.tool import Tool
from ccconsole.views import words
from ccconsole.workspace import decisions
from ccconsole.workspace.opening import open_case


class Decisions(Tool):
    @action("d", "Decide on this event, or on the marked ones", "decide", asks=True, when=Tool.has_event)
    def decide(self) -> None:
        self.study.require_present()
        events = [self.workspace.event(each) for each in self.study.marked] or [self.study.event]
        choices = [
            Choice(name[0], Text.assemble((f"{name:<10}", "strong"), meaning), partial(self._ask_note, events, name))
            for name, meaning in DECISIONS.items()
        ]
        self.study.send(Menu("Decide", choices, _named(events)))

    def _ask_note(self, events: Sequence[Event], decision: str) -> None:
        record = partial(self._record, events, decision)
        self.study.send(Form(f"Decide: {decision}", [FormField("Note", hint="may be empty")], record, _named(events)))

    def _record(self, events: Sequence[Event], decision: str, note: str) -> None:
        with self.workspace.store.writing():
            after = [decisions.decide(self.workspace, each, decision, note) for each in events]
        self.study.send(Press("unmark"))
        text = f"Recorded: {decision}" + (f", for {len(events)} events." if len(events) > 1 else ".")
        if reopened := sum(bool(each.reopened_by) for each in after):
            text += f" A worse message came meanwhile, and reopened {words.count(reopened, 'event')}."
        if decision == Decision.MITIGATE and not all(each.burn for each in after):
            text += " No burn is selected yet."
            if [each.id for each in after] == [self.study.event_id]:
                self.study.send(Press("m"))
        self.study.recorded(text)

    @action("y", "Copy a summary of this event, through the terminal", when=Tool.has_event)
    def copy(self) -> None:
        from ccconsole.views.panes.verdict import verdict

        event = self.study.event
        lines = [each.plain for each in verdict(open_case(self.workspace, event), self.workspace.now())]
        self.study.send(Copy("\n".join([f"{event.id}, TCA {words.moment(event.assessment.tca)}", *lines])))
        self.study.tell("The summary was sent to the terminal's clipboard.")


def _named(events: Sequence[Event]) -> Text:
    if len(events) == 1:
        this = events[0].assessment
        pair = f" {this.primary.name} and {this.secondary.name}, TCA {this.tca:%m-%d %H:%M}, Pc {words.pc(this.pc)}"
        return Text.assemble(words.badge(this.level), pair)
    counts = {level: sum(each.assessment.level is level for each in events) for level in reversed(Level)}
    levels = [Text.assemble(f"{count} ", words.badge(level)) for level, count in counts.items() if count]
    return Text.assemble(f"{len(events)} marked events: ", Text(", ").join(levels))
