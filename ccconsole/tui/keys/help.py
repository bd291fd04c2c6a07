"""The help and the command palette, both made from the actions."""

from collections.abc import Iterator, Mapping, Sequence
from functools import partial

from rich.console import Group, RenderableType
from rich.table import Table
from rich.text import Text

from ccconsole.assessment.flags import FLAGS
from ccconsole.tui import panes
from ccconsole.tui.actions import MOVEMENT_HELP, Action, action, spell
from ccconsole.tui.keys.keymap import ActionGroup
from ccconsole.tui.requests import Menu, MenuItem, OpenPane, TextDocument

Rows = Sequence[tuple[str, str]]  # keys or marks, each with its meaning

_SHIFT = {
    "Find what needs you": (
        ("W", "See the whole fleet, the worst satellite first"),
        ("n", "Go to the next event that needs a decision"),
        ("Enter", "Open it; Esc goes back"),
    ),
    "Judge it": (
        (f"1..{len(panes.TITLES)}", "Choose a pane. The Summary ends with what to do next"),
        ("d", "Record a decision: watch, ignore, track or mitigate"),
    ),
    "Avoid it": (
        ("m", "See the burns that clear it; Enter selects one"),
        ("V", "Verify the burn"),
        ("b", "Export the burn, and mark it commanded or executed"),
    ),
    "Hand over": (
        ("L", "See the satellite's schedule of burns"),
        ("O", "Show the handover for the next shift"),
    ),
}
_MORE = "PgDn shows the other keys, and explains the table. : finds any action."
_MARKS = (
    ("RED AMBER green", "Pc against the thresholds, by default 1e-4 and 1e-5"),
    ("RED>g", "red, but a selected burn is to make it green"),
    ("UNKNOWN", "there is no usable Pc: it may be dangerous"),
    ("2.3e-05^", "a rule raised the level above this Pc; the Summary says which"),
    ("<1e-04 r1e-04", "an upper bound; a Pc that the message reports and we cannot check"),
    ("Trend", "the last five Pc, oldest first, from under 1e-7 to 1e-3 or more"),
    ("Next due", "the next step (assess, plan, command, uplink, burn), and the time left for it"),
    ("RECHECK", "the selected burn no longer meets its goal, or there is a question about it"),
)
_FILTER = (
    ("red amber hst", "levels, and part of a name or number; each kind of term must match"),
    ("open new watch", "waiting for a decision, or with this status"),
    ("pc>1e-6 miss<1km", "also radial<100 and in<24h"),
    ("sat:25544", "of this object, as primary or secondary"),
    ("flag:dil !past", "with this flag; ! negates a term"),
)


class HelpKeys(ActionGroup):
    @action(": ctrl+p", "Find any action by its name", opens_dialog=True)
    def palette(self) -> None:
        items = [
            MenuItem(_first_key(listed), listed.help, listed.run)
            for listed in self.keymap.global_actions
            if listed.applies
        ]
        items += [
            MenuItem(_first_key(listed), listed.help, partial(self.context.send, listed.run))
            for listed in self.keymap.navigation_actions
            if listed.applies
        ]
        for number, title in enumerate(panes.TITLES if self.has_event() else ()):
            items.append(MenuItem(str(number + 1), f"{title} pane", partial(self._run_in_pane, number, None)))
            items += [
                MenuItem(_first_key(listed), f"{title}: {listed.help}", partial(self._run_in_pane, number, listed))
                for listed in self.keymap.panes.pane(number).actions()
                if listed.applies
            ]
        self.context.send(Menu("Actions", items, search=True))

    def _run_in_pane(self, number: int, chosen: Action | None) -> None:
        self.context.send(OpenPane(number))
        if chosen:
            chosen.run()

    @action("? f1", "This help", "help", opens_dialog=True)
    def help(self) -> None:
        page = Group(*_sections(_SHIFT), Text(_MORE, "muted"), Text(), *_sections(self._all_keys()))
        self.context.send(TextDocument("Help", lambda _: page))

    def _all_keys(self) -> dict[str, Rows]:
        numbers = [(f"1..{len(panes.TITLES)}", "Choose a pane: " + ", ".join(panes.TITLES))]
        by_pane = {
            f"{number + 1} {title}": _rows(self.keymap.panes.pane(number).actions())
            for number, title in enumerate(panes.TITLES)
        }
        viewport = self.keymap.panes.viewport
        first = [list(by_pane)[viewport.pane]] if viewport.opened else []  # the opened pane's keys come first
        return {
            **{title: by_pane[title] for title in first},
            "Moving about": [*MOVEMENT_HELP, *numbers, *_rows(self.keymap.navigation_actions)],
            "Anywhere": _rows(self.keymap.global_actions),
            **by_pane,
            "Reading the table": _MARKS,
            "The filter": _FILTER,
            "Flags": [(tag, ", ".join(titles)) for tag, titles in _flag_titles().items()],
        }


def _sections(sections: Mapping[str, Rows]) -> Iterator[RenderableType]:
    for title, rows in sections.items():
        if rows:
            yield from (Text(title, "heading"), _table(rows), Text())


def _flag_titles() -> dict[str, list[str]]:
    titles: dict[str, list[str]] = {}
    for kind in FLAGS.values():
        titles.setdefault(kind.tag, []).append(kind.title)
    return titles


def _first_key(listed: Action) -> str:
    return spell(listed.keys[0]) if listed.keys else ""


def _rows(actions: Sequence[Action]) -> list[tuple[str, str]]:
    return [(listed.spelled or "(by :)", listed.help) for listed in actions if not listed.only_moves]


def _table(rows: Rows) -> Table:
    table = Table.grid(padding=(0, 0, 0, 2), pad_edge=True)
    table.add_column(style="strong", width=18)
    for keys, meaning in rows:
        table.add_row(Text(keys), Text(meaning))
    return table
