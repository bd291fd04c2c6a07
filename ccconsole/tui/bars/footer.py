"""The footer: the keys that matter now."""

from collections.abc import Sequence

from rich.text import Text

from ccconsole.tui.actions import spell
from ccconsole.tui.bars.bar import pressing

_KEPT = ("?", "q", "escape")


def footer_line(hints: Sequence[tuple[str, str]], width: int) -> Text:
    """Those that do not fit are dropped from the end, but for help, quit and back."""
    shown = dict(sorted(hints, key=lambda hint: _KEPT.index(hint[0]) if hint[0] in _KEPT[:2] else -1))
    while True:
        parts = (pressing(key, Text.assemble((spell(key), "heading"), f" {words}")) for key, words in shown.items())
        line = Text(" ").append_text(Text("  ").join(parts))
        spare = [key for key in shown if key not in _KEPT]
        if line.cell_len <= width or not spare:
            return line
        del shown[spare[-1]]
