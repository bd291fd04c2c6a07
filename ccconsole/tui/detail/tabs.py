"""The line of tabs above the detail."""

from rich.text import Text

from ccconsole.tui.bars.bar import clickable
from ccconsole.tui.panes import TITLES

_SHORT_LABEL = 6  # cells


def tab_line(chosen: int, opened: bool, remark: str, width: int) -> Text:
    line = Text()
    for index, label in enumerate(_labels(chosen, opened, width)):
        if index == chosen:
            tab = Text.assemble((label, "choice" if opened else "heading"))
        else:
            tab = Text(label)
            tab.stylize("muted", 0, 2)  # the number
        line.append_text(clickable(str(index + 1), tab))
    spare = width - line.cell_len - 1
    if spare >= len(remark):
        line.append(remark.rjust(spare), "muted")
    return line


def _labels(chosen: int, opened: bool, width: int) -> list[str]:
    """On a narrow screen the spaces go first. Then titles are cut, the longest first, but never the chosen one."""
    has_room = sum(len(title) + 4 for title in TITLES) <= width
    labels = []
    for index, title in enumerate(TITLES):
        name = f"{index + 1} {title}"
        if index == chosen:
            labels.append(f" {name} " if opened else f"[{name}]")
        elif has_room:
            labels.append(f" {name} ")
        elif title[0].isdigit():
            labels.append(f" {name}")
        else:
            labels.append(f" {index + 1}{title}")
    for index in sorted(range(len(labels)), key=lambda index: (-len(labels[index]), -index)):
        if index != chosen and sum(map(len, labels)) > width and len(labels[index]) > _SHORT_LABEL:
            labels[index] = labels[index][:_SHORT_LABEL] + "."
    return labels
