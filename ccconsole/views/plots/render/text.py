"""Figures in characters, with axes and a legend."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import zip_longest

from rich.text import Text

from ccconsole.views.plots.figure import Figure
from ccconsole.views.plots.render.legend import legend
from ccconsole.views.plots.render.raster import paint
from ccconsole.views.plots.render.ruler import Ruler, column_ruler, row_ruler

LEAST_HEIGHT = 10  # a pane leaves a plot for its key where it cannot have these lines
LEAST_WIDTH = 28  # for a plot at a glance
_SHARED_WIDTH = 44  # the least of each plot in a grid
_FRAME_LINES = 3  # the title, the x axis and its labels
_FEWEST_ROWS = 3
_FEWEST_COLUMNS = 12
_LEAST_FILL = 0.7  # of the rows, by the decades of an axis
_PRINTED_HEIGHT = 14
_GAP = 2


def draw(figure: Figure, width: int, height: int) -> list[Text]:
    """Exactly `height` lines: the title, the plot and the legend."""
    title, below = _captions(figure, width, height)
    rows = height - _FRAME_LINES - len(below)
    if rows < _FEWEST_ROWS:
        return _no_room(height)
    figure = _with_whole_decades(figure, rows)
    margin = 0
    while True:  # on equal scales, the labels depend on the room that they leave
        columns = width - margin - 1
        if columns < _FEWEST_COLUMNS:
            return _no_room(height)
        shaped = figure.with_equal_scales(columns / (2 * rows)) if figure.equal_scales else figure
        y = row_ruler(shaped.y, rows)
        widest = max(map(len, y.ticks.values()), default=0)
        if widest <= margin:
            break
        margin = widest
    # A cell is about twice as high as it is wide.
    x = column_ruler(shaped.x, columns, y.axis.span / rows / 2 if figure.equal_scales else None)
    lines = [title]
    for row, line in enumerate(paint(replace(figure, x=x.axis, y=y.axis), columns, rows)):
        label = y.ticks.get(rows - 1 - row, "")
        lines.append(Text.assemble((label.rjust(margin) + ("\u2524" if label else "\u2502"), "muted"), line))
    return [*lines, *_x_axis(x, margin, columns), *below]


def grid(figures: Sequence[Figure], width: int, height: int | None) -> list[Text]:
    """As many of the figures as can have a useful size, from the first on. With no height, all of them."""
    if height is None:
        across = 2 if width >= 2 * _SHARED_WIDTH + _GAP else 1
        return _arranged(figures, across, (width + _GAP) // across - _GAP, _PRINTED_HEIGHT)
    for count in range(len(figures), 0, -1):
        shapes = [
            (across, (width + _GAP) // across - _GAP, height // (count // across))
            for across in range(1, count + 1)
            if count % across == 0
        ]
        shapes = [shape for shape in shapes if shape[1] >= min(_SHARED_WIDTH, width) and shape[2] >= LEAST_HEIGHT]
        if shapes:
            return _arranged(figures[:count], *max(shapes, key=lambda shape: min((shape[1] - 8) / 5, shape[2] - 3)))
    return []


def _arranged(figures: Sequence[Figure], across: int, wide: int, high: int) -> list[Text]:
    drawn = [draw(figure, wide, high) for figure in figures]
    return [line for start in range(0, len(drawn), across) for line in beside(drawn[start : start + across], wide)]


def beside(blocks: Sequence[Sequence[Text]], width: int) -> list[Text]:
    """Blocks of lines side by side, all but the last `width` wide."""
    joined = []
    for parts in zip_longest(*blocks, fillvalue=Text()):
        line = Text()
        for part in parts[:-1]:
            cell = part.copy()
            cell.truncate(width, pad=True)
            line.append_text(cell).append(" " * _GAP)
        joined.append(line.append_text(parts[-1]))
    return joined


def _no_room(height: int) -> list[Text]:
    return [Text("(no room for the plot)", "muted"), *(Text() for _ in range(height - 1))]


def _captions(figure: Figure, width: int, height: int) -> tuple[Text, list[Text]]:
    """The title, and the lines underneath. A legend shares the title's line if it fits, or has no other room."""
    name = f"{figure.y.label} by {figure.x.label}" if figure.x.label else figure.y.label
    title = Text.assemble((name[:1].upper() + name[1:], "heading"))
    room = width - title.cell_len - _GAP
    first, *others = legend(figure.series, room)
    spare = height - LEAST_HEIGHT
    below = []
    if spare > 0 and (others or first.cell_len > room):
        below = legend(figure.series, width)[:spare]
    elif first and first.cell_len <= room:
        title.append(" " * _GAP).append_text(first)
    for line in (title, *below):
        line.truncate(width, overflow="ellipsis")
    return title, below


def _with_whole_decades(figure: Figure, rows: int) -> Figure:
    """Each decade gets one row or more, so that each threshold has its tick. The least values give way for that."""
    y = figure.y
    if y.highest_floor is None:
        return figure
    top = round(y.high)
    decades = top - round(y.low)
    rows_each = max((rows - 1) // decades, 1)
    if rows_each * decades < _LEAST_FILL * (rows - 1):
        rows_each += 1
    floor = top - (rows - 1) // rows_each
    if floor > y.highest_floor:
        floor = top - (rows - 1) // max(rows_each - 1, 1)
    if floor > y.highest_floor:
        return figure.with_floor(y.highest_floor) if decades > top - y.highest_floor else figure
    figure = replace(figure, y=replace(y, low=top - decades, high=top, steps=(1.0,)))
    return figure.with_floor(floor) if floor > round(y.low) else figure


def _x_axis(ruler: Ruler, margin: int, columns: int) -> list[Text]:
    """A label is centred under its tick, as far as the edges allow. Where it has no room, the tick goes too."""
    line = ["\u2500"] * columns
    labels = ""
    for column, label in ruler.ticks.items():
        start = min(margin + 1 + column - (len(label) - 1) // 2, margin + 1 + columns - len(label))
        if start > len(labels) or not labels:
            labels = labels.ljust(start) + label
            line[column] = "\u252c"
    return [Text.assemble((" " * margin + "\u2514" + "".join(line), "muted")), Text.assemble((labels, "muted"))]
