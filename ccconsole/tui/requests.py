"""What panes and tools can ask of the screen. They run on another thread, so they ask with plain values."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from rich.console import RenderableType
from rich.text import Text

if TYPE_CHECKING:
    from textual.strip import Strip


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
    then: Callable[..., object]  # is given each field's parsed value
    intro: Text | str = ""


@dataclass(frozen=True)
class Choice:
    key: str  # chooses it at once; in a menu with a search it is only shown
    label: Text | str
    then: Callable[[], object]


@dataclass(frozen=True)
class Menu:
    title: str
    choices: Sequence[Choice]
    intro: Text | str = ""
    search: bool = False


@dataclass(frozen=True)
class Document:
    """A page to read and scroll."""

    title: str
    render: Callable[[int], RenderableType]  # is given the width, on the screen's thread: do slow work beforehand


@dataclass(frozen=True)
class Notice:
    text: str
    role: str = "strong"


@dataclass(frozen=True)
class Copy:
    text: str


@dataclass(frozen=True)
class Press:
    """A key of the screen's own, such as `m`."""

    key: str


@dataclass(frozen=True)
class Activity:
    """What long work is going on; empty when it ends."""

    text: str


@dataclass(frozen=True)
class Frame:
    """A pane, drawn."""

    event_id: str | None
    pane: int
    lines: "list[Strip]"
    hints: list[tuple[str, str]]
    banner: "Strip | None" = None
    again_s: float | None = None


Dialog = Form | Menu | Document
Request = Dialog | Notice | Copy | Press | Activity | Frame | Callable[[], object]
