"""Results go to stdout, and warnings to stderr."""

import json
import sys
from collections.abc import Iterable, Mapping, Sequence
from enum import IntEnum
from pathlib import Path

from rich.console import Console, RenderableType
from rich.text import Text

from ccconsole.config.policy import Level
from ccconsole.events.rows import EventRow
from ccconsole.formats.text import clean
from ccconsole.views import event_table, theme
from ccconsole.workspace.workspace import Workspace

_PIPE_WIDTH = 120
_UNLIMITED = 400


class Exit(IntEnum):
    DONE = 0
    REJECTED = 1
    USAGE = 2
    LEVEL_REACHED = 3


def status(levels: Iterable[int], fail_on: str | None, rejected: bool) -> Exit:
    if fail_on and any(level >= Level[fail_on.upper()] for level in levels):
        return Exit.LEVEL_REACHED
    return Exit.REJECTED if rejected else Exit.DONE


def warn(text: str) -> None:
    print(clean(text), file=sys.stderr)


def print_json(records: Iterable[Mapping[str, object]]) -> None:
    """Records of `ccconsole.export.records`, as one array."""
    sys.stdout.write(json.dumps(list(records), indent=2, allow_nan=False) + "\n")


def progress(text: str | None) -> None:
    """On a terminal, one line that the next replaces."""
    if text is None:
        return
    if sys.stderr.isatty():
        print(f"{text}\x1b[K", end="\r", file=sys.stderr)


class Printer:
    """Text in the terminal's own colours, which suit any background."""

    def __init__(self) -> None:
        styles = theme.load(theme.TERMINAL, Path(theme.BUILT_IN)).rich
        width = None if sys.stdout.isatty() else _PIPE_WIDTH
        self._console = Console(theme=styles, width=width, markup=False, emoji=False, highlight=False)
        self.width = self._console.width

    def block(self, renderable: RenderableType) -> None:
        """Wrapped to the width, with no padding left at the ends of lines."""
        for line in self._console.render_lines(renderable, pad=False):
            length = len("".join(segment.text for segment in line).rstrip())
            text = Text.assemble(*((segment.text, segment.style or "") for segment in line))
            self.lines([text[:length]])

    def lines(self, lines: Iterable[Text]) -> None:
        """Whole, however long."""
        for line in lines:
            line.rstrip()
            if self._console.color_system:
                self._console.print(line, soft_wrap=True)
            else:  # Rich takes longer to print a line than we take to compute it
                line.expand_tabs()
                sys.stdout.write(f"{line.plain}\n")
        sys.stdout.flush()

    def events(self, rows: Sequence[EventRow], workspace: Workspace) -> None:
        """The id comes first, since other commands need it."""
        identity = event_table.ID._replace(width=max((len(row.id) for row in rows), default=2))
        room = self.width - identity.width - 1 if sys.stdout.isatty() else _UNLIMITED
        columns = [identity, *event_table.choose_columns(room, event_table.Contents().with_rows(rows))]
        moment = event_table.TableClock(workspace.now().timestamp(), workspace.config.timeline)
        if rows:
            self.lines([event_table.heading(columns), *(event_table.line(row, columns, moment) for row in rows)])
