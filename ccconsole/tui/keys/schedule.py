"""The key for a satellite's schedule, where burns are added and their states are set."""

from datetime import datetime
from functools import partial

from ccconsole.config import quantities
from ccconsole.errors import UsageError
from ccconsole.events.burns import ScheduledBurn
from ccconsole.events.event import Event
from ccconsole.formats.values import Vector
from ccconsole.tui.actions import action
from ccconsole.tui.context import PaneContext
from ccconsole.tui.keys.keymap import ActionGroup
from ccconsole.tui.requests import Form, FormField, Menu, MenuItem, TextDocument
from ccconsole.views.schedule import burn_line, schedule_page
from ccconsole.workspace import schedule


class ScheduleKeys(ActionGroup):
    @action("L", "The satellite's schedule: see its burns, add one, or set one's state", opens_dialog=True)
    def show(self) -> None:
        self.context.require_present()
        if self.has_event():
            SchedulePage(self.context, self.context.event.assessment.primary.id).open()
        else:
            choose_satellite(self.context)

    @action(
        "b",
        "The event's burn: set its state or its goal, or say if a message contains it",
        "burn",
        opens_dialog=True,
        when=lambda keys: keys.has_event() and _burn_of(keys.context.event),
    )
    def change_burn(self) -> None:
        from ccconsole.tui.burn_menu import BurnMenu

        self.context.require_stored_case()
        event = self.context.event
        if burn := _burn_of(event):
            BurnMenu(self.context, burn, event).open()


def _burn_of(event: Event) -> ScheduledBurn | None:
    """The burn that it warns of, else its own, else one that covers it, else its last that was given up."""
    warned_of = [burn for burn in event.burns if event.warning and burn.id == event.warning.burn_id]
    own = [event.order] if event.order else []
    return next(iter([*warned_of, *own, *reversed(event.covered_by), *reversed(event.orders)]), None)


def choose_satellite(context: PaneContext) -> None:
    policy = context.workspace.config.policy
    items = [
        MenuItem("", f"{number}  {policy.known(number).name or ''}", SchedulePage(context, number).open)
        for number in schedule.satellites(context.workspace)
    ]
    if not items:
        raise UsageError("No satellite is configured: add [satellites.NUMBER] to ccconsole.toml.")
    context.send(Menu("The schedule of", items, search=True))


class SchedulePage:
    def __init__(self, context: PaneContext, satellite_id: str) -> None:
        self._context = context
        self._satellite_id = satellite_id

    def open(self) -> None:
        found = schedule.satellite_schedule(self._context.workspace, self._satellite_id)
        keys = [MenuItem("b", "change a burn", partial(self._choose_burn, found.burns))] if found.burns else []
        keys.append(MenuItem("a", "add a burn", partial(self._ask_burn, found.name)))
        keys.append(MenuItem("s", "another satellite", partial(choose_satellite, self._context)))
        self._context.send(TextDocument("Schedule", partial(schedule_page, found), keys))

    def _choose_burn(self, burns: list[ScheduledBurn]) -> None:
        from ccconsole.tui.burn_menu import BurnMenu

        def open_menu(burn_id: str) -> None:
            BurnMenu(self._context, schedule.burn_by_id(self._context.workspace, burn_id)).open()

        live_first = sorted(burns, key=lambda burn: not burn.is_live)
        items = [MenuItem("", burn_line(burn), partial(open_menu, burn.id)) for burn in live_first]
        self._context.send(Menu("Which burn?", items, search=True))

    def _ask_burn(self, name: str) -> None:
        fields = [
            FormField("Epoch", "", quantities.instant, "the middle of the burn in UTC, like 2026-03-14T09:30"),
            FormField("Delta-v", "", quantities.dv_m_s, "along the velocity, like -2cm/s; or V,N,C"),
            FormField("Duration", "", _optional_span_s, "like 90s; empty for an impulse"),
            FormField("Note", hint="may be empty"),
        ]
        self._context.send(Form(f"Add a burn of {name}", fields, self._add, "For an avoidance burn, use m instead."))

    def _add(self, epoch: datetime, dv_m_s: Vector, duration_s: float | None, note: str) -> None:
        from ccconsole.tui.burn_menu import change_schedule

        workspace = self._context.workspace
        satellite_id = schedule.find_satellite(workspace, self._satellite_id)
        add = partial(schedule.add_burn, workspace, satellite_id, epoch, dv_m_s, duration_s, note)
        change_schedule(self._context, satellite_id, add, "Recorded: the burn is in the schedule.")
        self.open()


def _optional_span_s(text: str) -> float | None:
    return quantities.span_s(text) if text.strip() else None
