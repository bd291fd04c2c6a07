"""Small pieces that the panes are laid out with. Text from files is always passed as Text, never as markup."""

import re
from collections.abc import Iterable, Sequence

from rich.cells import cell_len
from rich.console import Console, RenderableType
from rich.table import Table
from rich.text import Text
from rich.theme import Theme

from ccconsole.views.theme import ROLES

_NAME_END = 4  # characters, as in STARLINK-1234
_SPACE_IN_NUMBER = re.compile(r"(?<=\d) (?=\d{3}\b)")
_JOINER = "\ufdd0"  # Unicode reserves it for use inside a program. Rich breaks lines even at a no-break space
_MEASURE = Console(width=200)
_NO_STYLES = Theme(dict.fromkeys(ROLES, "none"))


def wrap(text: Text, width: int) -> list[Text]:
    """A number such as 12 500 stays on one line."""
    joined = text.copy()
    joined.plain = _SPACE_IN_NUMBER.sub(_JOINER, text.plain)
    lines = list(joined.wrap(_MEASURE, max(width, 1)))
    for line in lines:
        line.plain = line.plain.replace(_JOINER, " ")
    return lines


def fit(text: Text | str, width: int, right: bool = False) -> Text:
    """Exactly `width` cells. What is cut ends in an ellipsis."""
    cell = Text.assemble(text)
    if right and cell.cell_len < width:
        cell.pad_left(width - cell.cell_len)
    cell.truncate(width, overflow="ellipsis", pad=True)
    return cell


def fit_name(name: str, width: int) -> Text | str:
    """A fleet's names differ at their ends, so a long one is cut in the middle."""
    return (
        name
        if cell_len(name) <= width
        else Text.assemble(fit(name, width - cell_len(name[-_NAME_END:])), name[-_NAME_END:])
    )


def columns(rows: Sequence[Sequence[Text | str]], alignment: str, gap: int = 2) -> list[Text]:
    """Lines of aligned cells; `alignment` has an `l` or an `r` for each column. The first row is the heading."""
    cells = [[Text.assemble(cell) for cell in row] for row in rows]
    widths = [max(row[column].cell_len for row in cells) for column in range(len(alignment))]
    lines = [
        Text(" " * gap).join(
            fit(cell, width, side == "r") for cell, width, side in zip(row, widths, alignment, strict=True)
        )
        for row in cells
    ]
    lines[0].stylize_before("heading")
    return lines


def window(lines: Sequence[Text], cursor: int, room: int) -> list[Text]:
    """The heading, and as many lines around the cursor as fit, with a count of the others."""
    heading, *body = lines
    if len(lines) <= room:
        return list(lines)
    shown = max(room - 2, 1)
    first = min(max(cursor - shown // 2, 0), len(body) - shown)
    return [heading, *body[first : first + shown], hidden_lines(first, len(body) - first - shown)]


def hidden_lines(above: int, below: int) -> Text:
    """How many lines are scrolled out of sight."""
    counts = [f"{count} {side}" for count, side in ((above, "above"), (below, "below")) if count]
    return Text(f"  ({', '.join(counts)})", "muted")


def facts(pairs: Iterable[Sequence[Text | str]]) -> RenderableType:
    """Labels, each with its values; long values wrap."""
    table = Table.grid(padding=(0, 2))
    table.add_column(style="muted", no_wrap=True)
    for label, *values in pairs:
        table.add_row(Text.assemble(label), *(Text.assemble(value, overflow="fold") for value in values))
    return table


def plain_text(parts: Iterable[RenderableType], width: int) -> str:
    """With no colour, and no padding at the ends of lines."""
    console = Console(width=width, height=25, markup=False, emoji=False, highlight=False, theme=_NO_STYLES)
    lines = (line for part in parts for line in console.render_lines(part, pad=False))
    return "".join("".join(segment.text for segment in line).rstrip() + "\n" for line in lines)


def unwrapped(lines: Iterable[Text]) -> Text:
    return Text("\n", no_wrap=True, overflow="ellipsis").join(lines)


def switcher(names: Sequence[str], chosen: str, key: str) -> Text:
    """The views of a pane, and the key that goes through them."""
    parts = [Text(f"[{name}]", "heading") if name == chosen else Text(f" {name} ", "muted") for name in names]
    return Text.assemble(Text(" ").join(parts), (f"  ({key})", "muted"), no_wrap=True, overflow="ellipsis")
