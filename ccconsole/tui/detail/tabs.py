"""The line of tabs above the detail."""

from rich.text import Text

from ccconsole.tui.bars.bar import pressing
from ccconsole.tui.panes import TITLES


def tab_line(chosen: int, opened: bool, remark: str, width: int) -> Text:
    """Where they do not fit, they close up; then titles are cut, the longest first. The chosen one never is."""
    roomy = sum(len(title) + 4 for title in TITLES) <= width
    labels = [f"{place}{' ' * (roomy or title[0].isdigit())}{title}" for place, title in enumerate(TITLES, 1)]
    labels = [f" {label} " if roomy else f" {label}" for label in labels]
    labels[chosen] = (
        ("{}" if opened else "[{}]").format(f"{chosen + 1} {TITLES[chosen]}").center(len(TITLES[chosen]) + 4)
    )
    for place in sorted(range(len(labels)), key=lambda place: (-len(labels[place]), -place)):
        if place != chosen and sum(map(len, labels)) > width:
            labels[place] = labels[place][:6] + "." * (len(labels[place]) > 6)
    line = Text()
    for place, label in enumerate(labels):
        tab = Text.assemble((label, "" if place != chosen else "choice" if opened else "heading"))
        tab.stylize("muted" if place != chosen else "none", 0, 2)
        line.append_text(pressing(str(place + 1), tab))
    if (spare := width - line.cell_len - 1) >= len(remark):
        line.append(remark.rjust(spare), "muted")
    return line
