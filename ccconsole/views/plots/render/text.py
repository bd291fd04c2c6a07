"""Figures in characters, by plotext. It has one global figure, so every call to it is here, under one lock."""

import re
import threading
from collections.abc import Sequence
from itertools import zip_longest

import plotext
from rich.text import Text

from ccconsole.views.plots.figure import Axis, Figure, Stroke
from ccconsole.views.plots.render.legend import legend
from ccconsole.views.plots.render.raster import dots

LEAST_WIDTH = 28
LEAST_HEIGHT = 7
_LOCK = threading.Lock()
_FIRST_COLOUR = 16  # each series is drawn in a palette colour of its own, which then stands for its role
_ESCAPE = re.compile(r"\x1b\[([\d;]*)m")
_GAP = 2


def draw(figure: Figure, width: int, height: int) -> list[Text]:
    """Exactly `height` lines: the y label, the plot, the x label and the legend."""
    above, below = _captions(figure, width, height)
    rows = height - len(above) - len(below) - 2
    if width < LEAST_WIDTH or rows < 2:
        return [Text("(no room for the plot)", "muted")] + [Text() for _ in range(height - 1)]
    margin = _margin(figure.y, rows)
    if figure.equal_scales:  # a cell is about twice as high as it is wide
        margin = 8
        figure = figure.with_equal_scales((width - margin - 1) / (2 * rows))
    return above + _plot(figure, margin, width - margin - 1, rows) + below


def grid(figures: Sequence[Figure], width: int, height: int) -> list[Text]:
    """As many of the figures as fit, from the first on, arranged so that each is as large as can be."""
    for count in range(len(figures), 0, -1):
        shapes = [
            (across, (width + _GAP) // across - _GAP, height // (count // across))
            for across in range(1, count + 1)
            if count % across == 0
        ]
        shapes = [shape for shape in shapes if shape[1] >= LEAST_WIDTH and shape[2] >= LEAST_HEIGHT]
        if shapes:
            across, wide, high = max(shapes, key=lambda shape: min((shape[1] - 8) / 5, shape[2] - 3))
            drawn = [draw(figure, wide, high) for figure in figures[:count]]
            return [line for start in range(0, count, across) for line in beside(drawn[start : start + across], wide)]
    return []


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


def _captions(figure: Figure, width: int, height: int) -> tuple[list[Text], list[Text]]:
    """A short legend shares the title's line; a long one goes underneath, as far as there is room."""
    title = Text.assemble((figure.y.label, "heading"))
    lines = legend(figure.series, width)
    below = [Text.assemble((figure.x.label.rjust(width), "heading"))] if figure.x.label else []
    together = Text("  ").join([title, *filter(None, lines)])
    if together.cell_len <= width:
        return [together], below
    for line in (title, *lines):
        line.truncate(width)
    return [title], below + lines[: max(height - len(below) - 6, 0)]


def _y_ticks(axis: Axis, rows: int) -> list[float]:
    return axis.ticks(max(min(rows // 2 + 1, 7), 2))


def _margin(axis: Axis, rows: int) -> int:
    return max((len(axis.spell(tick)) for tick in _y_ticks(axis, rows)), default=1)


def _plot(figure: Figure, margin: int, columns: int, rows: int) -> list[Text]:
    with _LOCK:
        plotext.terminal.limit(False, False)
        canvas = plotext.figure
        canvas.clear()
        canvas.theme("colorless")
        canvas.plot_size(margin + 1 + columns, rows + 2)
        canvas.axes(False, axis=[0, 1], side=1)
        for index, trace in enumerate(figure.series):
            fine = trace.stroke in (Stroke.LINE, Stroke.DASHED)
            points = dots(trace, figure, columns * 2, rows * 4) if fine else dots(trace, figure, columns, rows)
            if len(points):
                marker = plotext.marker("braille" if fine else trace.mark, plotext.pixel(_FIRST_COLOUR + index))
                canvas.draw(canvas.signal(*points.T.tolist(), marker=marker))
        for name, axis, ticks, pad in (
            ("x", figure.x, figure.x.ticks(max(columns // 9, 2)), 0),
            ("y", figure.y, _y_ticks(figure.y, rows), margin),
        ):
            ruler = canvas.ruler(name)
            ruler.lim(0, 1)
            ruler.alignment(lim="edge")
            ruler.ticks([(tick - axis.low) / axis.span for tick in ticks], [axis.spell(t).rjust(pad) for t in ticks])
        built = canvas.build().string()
    return [_styled(line, figure) for line in built.split("\n")[: rows + 2]]


def _styled(line: str, figure: Figure) -> Text:
    text = Text()
    role = "muted"
    for place, part in enumerate(_ESCAPE.split(line)):
        if place % 2 == 0:
            text.append(part, role)
        else:
            role = figure.series[int(part[5:]) - _FIRST_COLOUR].role if part.startswith("38;5;") else "muted"
    return text
