"""The help and the command palette, both made from the registry of actions."""

from collections.abc import Iterator, Sequence
from functools import partial

from rich.console import Group, RenderableType
from rich.table import Table
from rich.text import Text

from ccconsole.assessment.flags import FLAGS
from ccconsole.tui import panes
from ccconsole.tui.actions import Action, action, spell
from ccconsole.tui.requests import Choice, Document, Menu, Press
from ccconsole.tui.tools.tool import Tool

_MARKS = (
    ("RED AMBER green", "Pc against the thresholds, by default 1e-4 and 1e-5"),
    ("UNKNOWN", "no Pc can be had, or trusted: it may be dangerous"),
    ("2.3e-05^", "a rule raised the level above this Pc; the Summary says which"),
    ("<1e-04 r1e-04", "an upper bound; a Pc that the message reports and we cannot check"),
    ("Trend", "the last five Pc, oldest first, from 1e-10 or less to 1e-3 or more"),
    ("Next due", "the next step (assess, plan, command, uplink, burn), and the time left for it"),
    ("RECHECK", "the selected burn no longer meets its goal, or there is a question about it"),
)
_FILTER = (
    ("red amber hst", "levels, and part of a name or number; every kind of term must hold"),
    ("open new watch", "waiting for a decision, or with this status"),
    ("pc>1e-6 miss<1km", "also radial<100 and in<24h"),
    ("flag:dil !past", "with this flag; ! negates a term"),
)


class Guide(Tool):
    @action(": ctrl+p", "Find any action by its name", asks=True)
    def palette(self) -> None:
        screen = [each for each in self.bench.screen_actions if each.applies]
        choices = [Choice(_first(each), each.help, partial(self.study.send, each.run)) for each in screen]
        choices += [Choice(_first(each), each.help, each.run) for each in self.bench.tools if each.applies]
        for number, title in enumerate(panes.TITLES if self.has_event() else ()):
            choices.append(Choice(str(number + 1), f"{title} pane", partial(self._in_pane, number, None)))
            choices += [
                Choice(_first(each), f"{title}: {each.help}", partial(self._in_pane, number, each))
                for each in self.bench.pane(number).actions()
                if each.applies
            ]
        self.study.send(Menu("Actions", choices, search=True))

    def _in_pane(self, number: int, chosen: Action | None) -> None:
        self.study.send(Press(f"open {number + 1}"))
        if chosen:
            chosen.run()

    @action("? f1", "This help", "help", asks=True)
    def help(self) -> None:
        page = Group(*self._sections())
        self.study.send(Document("Help", lambda _: page))

    def _sections(self) -> Iterator[RenderableType]:
        numbers = [(f"1..{len(panes.TITLES)}", "Choose a pane: " + ", ".join(panes.TITLES))]
        own = {
            f"{number + 1} {title}": _rows(self.bench.pane(number).actions())
            for number, title in enumerate(panes.TITLES)
        }
        first = [title for place, title in enumerate(own) if place == self.bench.sight.pane and self.bench.sight.opened]
        sections = {
            **{title: own[title] for title in first},
            "Moving about": _rows(self.bench.screen_actions) + numbers,
            "Anywhere": _rows(self.bench.tools),
            **own,
            "Reading the table": _MARKS,
            "The filter": _FILTER,
            "Flags": [(tag, ", ".join(titles)) for tag, titles in _flag_titles().items()],
        }
        for title, rows in sections.items():
            if rows:
                yield from (Text(title, "heading"), _table(rows), Text())


def _flag_titles() -> dict[str, list[str]]:
    return {kind.tag: [each.title for each in FLAGS.values() if each.tag == kind.tag] for kind in FLAGS.values()}


def _first(each: Action) -> str:
    return spell(each.keys[0]) if each.keys else ""


def _rows(actions: Sequence[Action]) -> list[tuple[str, str]]:
    return [(each.spelled or "(by :)", each.help) for each in actions]


def _table(rows: Sequence[tuple[str, str]]) -> Table:
    table = Table.grid(padding=(0, 0, 0, 2), pad_edge=True)
    table.add_column(style="strong", width=18)
    for keys, meaning in rows:
        table.add_row(Text(keys), Text(meaning))
    return table
