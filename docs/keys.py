"""The page of keys, written from the console's registry of actions."""

import tempfile
from collections.abc import Iterable
from pathlib import Path

from ccconsole.tui import panes
from ccconsole.tui.actions import MOVEMENT_HELP, Action
from ccconsole.tui.app import Console
from ccconsole.views import theme
from ccconsole.workspace.clock import clock
from ccconsole.workspace.paths import WorkspacePaths
from ccconsole.workspace.workspace import Workspace

_OPENING = """<!-- Written by `make pictures` from the console's actions. Do not edit. -->
# Keys

The footer shows the most useful keys, and `?` shows all. A pane's keys work while it is visible. The arrows and Enter
act on the table until you open the event. Esc closes any dialog. The mouse is optional.
"""


def sections() -> dict[str, list[Action]]:
    with tempfile.TemporaryDirectory() as folder:
        paths = WorkspacePaths(Path(folder)).create()
        workspace = Workspace(paths, clock())
        try:
            console = Console(workspace, theme.load("dark", paths.themes))
            keymap = console.keymap
            console.load_keys()
            own = {
                f"{place + 1} {title}": keymap.panes.pane(place).actions() for place, title in enumerate(panes.TITLES)
            }
        finally:
            workspace.store.close()
    return {"Moving about": list(keymap.navigation_actions), "Anywhere": keymap.global_actions, **own}


def page() -> str:
    choose = f"`1` to `{len(panes.TITLES)}` choose a pane: {', '.join(panes.TITLES)}.\n"
    tables = {
        title: [(action.spelled, action.help) for action in actions if not action.only_moves]
        for title, actions in sections().items()
    }
    tables["Moving about"][:0] = MOVEMENT_HELP
    return "\n".join([_OPENING, choose, *(_section(title, rows) for title, rows in tables.items() if rows)])


def _section(title: str, rows: Iterable[tuple[str, str]]) -> str:
    lines = "".join(f"| {_keys(spelled)} | {meaning} |\n" for spelled, meaning in rows)
    return f"## {title}\n\n| Keys | Action |\n|---|---|\n{lines}"


def _keys(spelled: str) -> str:
    return " ".join(f"`{key}`" for key in spelled.split()) or "in the palette"
