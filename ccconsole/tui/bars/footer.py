"""The footer: hints for the keys that apply now."""

from collections.abc import Sequence

from rich.text import Text

from ccconsole.tui.actions import spell
from ccconsole.tui.bars.bar import clickable

_NEVER_DROPPED = ("?", "q", "escape")
_RANK = {"?": 1, "q": 2}  # the others have 0


def footer_line(hints: Sequence[tuple[str, str]], width: int) -> Text:
    """Help and quit come last. Hints that do not fit are dropped from the end, except help, quit and back."""
    shown = dict(sorted(hints, key=lambda hint: _RANK.get(hint[0], 0)))
    while True:
        parts = (clickable(key, Text.assemble((spell(key), "heading"), f" {words}")) for key, words in shown.items())
        line = Text(" ").append_text(Text("  ").join(parts))
        spare = [key for key in shown if key not in _NEVER_DROPPED]
        if line.cell_len <= width or not spare:
            return line
        del shown[spare[-1]]
