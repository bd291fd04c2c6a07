"""Frames of styled text as an asciicast, version 2, which asciinema plays."""

import json
from collections.abc import Iterable, Sequence

from rich.color import ColorSystem
from rich.console import Console
from rich.style import Style
from rich.text import Text

from ccconsole.formats.text import clean
from ccconsole.views.layout import fit
from ccconsole.views.theme import Palette

_CLEAR = "\x1b[2J"
_HIDE_CURSOR = "\x1b[?25l"
_SHOW_CURSOR = "\x1b[?25h"


def asciicast(
    frames: Iterable[Sequence[Text]], width: int, height: int, frame_s: float, palette: Palette, title: str = ""
) -> str:
    """The file's text: a header, then one event for each frame, which redraws only the lines that changed."""
    if min(width, height) < 1 or not 0 < frame_s < 3600:
        raise ValueError("a recording needs a size, and a frame must last above zero and under an hour")
    console = Console(width=width, theme=palette.rich)
    background = Style(color=palette.frame["foreground"], bgcolor=palette.frame["background"])
    events: list[object] = [{"version": 2, "width": width, "height": height, "title": clean(title)}]
    shown: dict[int, str] = {}
    for number, frame in enumerate(frames):
        output = "" if number else _HIDE_CURSOR + _CLEAR
        for row in range(height):
            line = _ansi(frame[row] if row < len(frame) else Text(), width, console, background)
            if shown.get(row) != line:
                shown[row] = line
                output += f"\x1b[{row + 1};1H{line}"
        events.append([round(number * frame_s, 6), "o", output])
    events.append([round((len(events) - 1) * frame_s, 6), "o", f"\x1b[{height};1H{_SHOW_CURSOR}"])
    return "".join(json.dumps(event) + "\n" for event in events)


def _ansi(line: Text, width: int, console: Console, background: Style) -> str:
    safe = fit(Text(clean(line.plain), line.style, spans=list(line.spans)), width)
    return "".join(
        (background + style).render(text, color_system=ColorSystem.TRUECOLOR) for text, style, _ in safe.render(console)
    )
