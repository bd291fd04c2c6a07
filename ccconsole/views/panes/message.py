"""The Message pane: the original text, with nothing in it able to act on the terminal."""

import re

from rich.console import RenderableType
from rich.text import Text

from ccconsole.formats.read import message_text
from ccconsole.formats.text import clean
from ccconsole.workspace.case import Case

_MOST_CHARACTERS = 200_000
_LONG_LINE = 2000


def message_pane(case: Case, width: int) -> RenderableType:
    text = message_text(case.message)
    lines = []
    for line in text[:_MOST_CHARACTERS].rstrip().split("\n"):
        line = clean(line.expandtabs(4)).rstrip()
        if len(line) > _LONG_LINE:  # XML on one line
            lines += re.split(r"(?<=>)(?=<)", line)
        else:
            lines.append(_close_up(line) if len(line) > width else line)
    shown = Text.assemble((f"{case.file or 'The file is not known'}\n", "muted"), "\n".join(lines), overflow="fold")
    if len(text) > _MOST_CHARACTERS:
        shown.append(f"\n({len(text) - _MOST_CHARACTERS} more characters are not shown)", "muted")
    return shown


def _close_up(line: str) -> str:
    """KVN pads its units far to the right; without the padding, the line fits."""
    head, bracket, unit = line.rpartition(" [")
    return head.rstrip() + bracket + unit
