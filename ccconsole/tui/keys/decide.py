"""The keys that record a decision on the event under the cursor or on the marked ones, and copy its summary."""

from collections.abc import Sequence
from functools import partial

from rich.text import Text

from ccconsole.config.policy import Level
from ccconsole.events.event import Event
from ccconsole.events.journal import DECISIONS, Decision
from ccconsole.tui.actions import action
from ccconsole.tui.keys.keymap import ActionGroup
from ccconsole.tui.panes import TITLES
from ccconsole.tui.requests import ClearMarks, CopyToClipboard, Form, FormField, Menu, MenuItem, OpenPane
from ccconsole.views import formatting as fmt
from ccconsole.workspace import decisions
from ccconsole.workspace.opening import open_case


class DecideKeys(ActionGroup):
    @action("d", "Decide on this event, or on the marked ones", "decide", opens_dialog=True, when=ActionGroup.has_event)
    def decide(self) -> None:
        self.context.require_present()
        events = [self.workspace.event(event_id) for event_id in self.context.marked] or [self.context.event]
        items = [
            MenuItem(name[0], Text.assemble((f"{name:<10}", "strong"), meaning), partial(self._ask_note, events, name))
            for name, meaning in DECISIONS.items()
        ]
        self.context.send(Menu("Decide", items, _describe(events)))

    def _ask_note(self, events: Sequence[Event], decision: str) -> None:
        record = partial(self._record, events, decision)
        self.context.send(
            Form(f"Decide: {decision}", [FormField("Note", hint="may be empty")], record, _describe(events))
        )

    def _record(self, events: Sequence[Event], decision: str, note: str) -> None:
        with self.workspace.store.writing():
            after = [decisions.decide(self.workspace, event, decision, note) for event in events]
        self.context.send(ClearMarks())
        text = f"Recorded: {decision}" + (f", for {len(events)} events." if len(events) > 1 else ".")
        reopened = sum(bool(event.reopened_by) for event in after)
        if reopened:
            text += f" A worse message came meanwhile, and reopened {fmt.count(reopened, 'event')}."
        if decision == Decision.MITIGATE and not all(event.burn for event in after):
            text += " No burn is selected yet."
            if [event.id for event in after] == [self.context.event_id]:
                self.context.send(OpenPane(TITLES.index("Maneuver")))
        self.context.notify_recorded(text)

    @action("y", "Copy a summary of this event, through the terminal", when=ActionGroup.has_event)
    def copy(self) -> None:
        from ccconsole.views.panes.verdict import verdict

        event = self.context.event
        lines = [line.plain for line in verdict(open_case(self.workspace, event), self.workspace.now())]
        self.context.send(CopyToClipboard("\n".join([f"{event.id}, TCA {fmt.moment(event.assessment.tca)}", *lines])))
        self.context.notify("The summary was sent to the terminal's clipboard.")


def _describe(events: Sequence[Event]) -> Text:
    if len(events) == 1:
        assessment = events[0].assessment
        names = f"{assessment.primary.name} and {assessment.secondary.name}"
        pair = f" {names}, TCA {assessment.tca:%m-%d %H:%M}, Pc {fmt.pc(assessment.pc)}"
        return Text.assemble(fmt.badge(assessment.level), pair)
    counts = {level: sum(event.assessment.level is level for event in events) for level in reversed(Level)}
    levels = [Text.assemble(f"{count} ", fmt.badge(level)) for level, count in counts.items() if count]
    return Text.assemble(f"{len(events)} marked events: ", Text(", ").join(levels))
