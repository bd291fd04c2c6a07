"""The line of tabs above the detail."""

from rich.text import Text

from ccconsole.tui.bars.bar import pressing
from ccconsole.tui.panes import TITLES


def tab_line(chosen: int, opened: bool, remark: str, width: int) -> Text:
    """Where they do not fit, the titles furthest to the right are cut first; the chosen one never is."""
    titles = list(TITLES)
    for letters in (4, 0):
        for place in reversed(range(len(titles))):
            if place != chosen and sum(len(title) + 3 + bool(title) for title in titles) > width:
                titles[place] = titles[place][:letters].rstrip("-")
    line = Text()
    for place, title in enumerate(titles):
        role = "" if place != chosen else "choice" if opened else "heading"
        edges = "[]" if place == chosen and not opened else "  "
        label = Text.assemble(edges[0], (f"{place + 1}", role or "muted"), title and f" {title}", edges[1], style=role)
        line.append_text(pressing(str(place + 1), label))
    if (spare := width - line.cell_len - 1) >= len(remark):
        line.append(remark.rjust(spare), "muted")
    return line
