"""The line of tabs above the detail."""

from rich.text import Text

from ccconsole.tui.bars.bar import clickable
from ccconsole.tui.panes import TITLES

_SHORT_TITLES = {  # in the order in which they are used
    "Sensitivity": "Sens",
    "Message": "Msg",
    "Journal": "Jrnl",
    "Quality": "Qual",
    "History": "Hist",
    "Summary": "Sum",
    "B-plane": "B-pl",
}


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
    """On a narrow screen the titles are shortened, and then left out, from the last on. The chosen one stays whole."""
    titles = list(TITLES)
    changes = [(TITLES.index(title), short) for title, short in _SHORT_TITLES.items()]
    changes += [(index, "") for index in reversed(range(len(TITLES)))]
    for index, shorter in changes:
        if index != chosen and sum(len(_label(place, title, False)) for place, title in enumerate(titles)) > width:
            titles[index] = shorter
    return [_label(index, title, index == chosen and not opened) for index, title in enumerate(titles)]


def _label(index: int, title: str, in_brackets: bool) -> str:
    name = f"{index + 1} {title}".rstrip()
    return f"[{name}]" if in_brackets else f" {name} "
