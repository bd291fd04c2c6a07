"""What panes and keys can ask of the screen. They run on another thread, so they send values and touch no widget."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from rich.console import RenderableType
from rich.text import Text
from textual.strip import Strip

from ccconsole.events.rows import EventRow
from ccconsole.tui.actions import Hint


@dataclass(frozen=True)
class FormField:
    label: str
    value: str = ""
    parse: Callable[[str], Any] = str  # raises UsageError, which the form shows while it stays open
    hint: str = ""


@dataclass(frozen=True)
class Form:
    title: str
    fields: Sequence[FormField]
    then: Callable[..., object]  # gets each field's parsed value, on the pane thread
    intro: Text | str = ""


@dataclass(frozen=True)
class MenuItem:
    key: str  # chooses it at once; in a menu with a search it is only shown
    label: Text | str
    then: Callable[[], object]  # runs on the pane thread


@dataclass(frozen=True)
class Menu:
    title: str
    items: Sequence[MenuItem]
    intro: Text | str = ""
    search: bool = False


@dataclass(frozen=True)
class TextDocument:
    """A page to read and scroll."""

    title: str
    render: Callable[[int], RenderableType]  # gets the width, on the screen thread: do slow work beforehand
    keys: Sequence[MenuItem] = ()  # each closes the page; the label is its hint


@dataclass(frozen=True)
class LivePage:
    """A page with a cursor that follows the events as they change. Its functions run on the pane thread.

    `draw` is called every second, and returns the same list as long as nothing has changed.
    """

    title: str
    draw: Callable[[list[EventRow], int, int], list[Text]]  # gets every event, the width and the height
    move: Callable[[int], object]  # the cursor, by so many items
    choose: Callable[[int], object]  # the item that was clicked; the page has closed
    keys: Sequence[MenuItem] = ()  # each closes the page; the label is its hint


@dataclass(frozen=True)
class AskFilter:
    """Open the dialog for the table's filter."""


@dataclass(frozen=True)
class SetFilter:
    """Show the table with this filter, from its top."""

    text: str


@dataclass(frozen=True)
class Notice:
    """A line above the footer, until the next key or for a few seconds."""

    text: str
    role: str = "strong"  # a style of the theme


@dataclass(frozen=True)
class CopyToClipboard:
    text: str


@dataclass(frozen=True)
class OpenPane:
    number: int  # from 0


@dataclass(frozen=True)
class ClearMarks:
    """Unmark every event in the table."""


@dataclass(frozen=True)
class Activity:
    """The running task and its progress; empty when it ends."""

    text: str


@dataclass(frozen=True)
class DrawnPane:
    event_id: str | None
    pane: int
    lines: list[Strip]
    hints: list[Hint]
    banner: Strip | None = None
    redraw_after_s: float | None = None
    closing: Strip | None = None  # the line below the page


DialogRequest = Form | Menu | TextDocument | LivePage | AskFilter
ScreenCall = Callable[[], object]  # a function to run on the screen thread
Request = (
    DialogRequest | Notice | CopyToClipboard | OpenPane | SetFilter | ClearMarks | Activity | DrawnPane | ScreenCall
)
