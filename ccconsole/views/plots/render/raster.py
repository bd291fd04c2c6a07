"""Series as dots on a small grid, and as Braille characters. Points off the grid, or not finite, are dropped."""

from itertools import groupby

import numpy as np
from rich.text import Span, Text

from ccconsole.astro.arrays import Array
from ccconsole.views.plots.figure import Figure, Series, Stroke

_NUDGE = 1e-6  # a tick's value lies between two dots, and rounding must not choose between them


def dots(trace: Series, figure: Figure, columns: int, rows: int) -> Array:
    """The distinct dots (n, 2) that the series covers, at their centres, as fractions of the axes."""
    size = np.array([columns, rows])
    points = (trace.points - [figure.x.low, figure.y.low]) / [figure.x.span, figure.y.span] * size
    points = np.where(np.abs(points) < 1e12, points, np.nan)
    if trace.stroke is Stroke.FILL:
        points = _inside(points, columns, rows)
    elif trace.stroke is not Stroke.MARKS:
        points = _along(*_clip(points[:-1], points[1:], size), trace.stroke is Stroke.DASHED)
    points = points[np.all((points >= 0) & (points <= size), axis=1)]
    cells = np.minimum((points + _NUDGE).astype(int), size - 1)
    distinct = np.unique(cells[:, 0] * rows + cells[:, 1])
    return np.asarray((np.column_stack(np.divmod(distinct, rows)) + 0.5) / size)


def _clip(starts: Array, ends: Array, size: Array) -> tuple[Array, Array]:
    """The parts of the segments that lie on the grid (Liang and Barsky)."""
    steps = ends - starts
    steps = np.where(np.abs(steps) < 1e-12, 1e-12, steps)
    near = -starts / steps
    far = (size - starts) / steps
    enter = np.maximum(np.minimum(near, far).max(axis=1), 0.0)
    leave = np.minimum(np.maximum(near, far).min(axis=1), 1.0)
    seen = enter <= leave
    return (starts + enter[:, None] * steps)[seen], (starts + leave[:, None] * steps)[seen]


def _along(starts: Array, ends: Array, dashed: bool) -> Array:
    lengths = np.abs(ends - starts).max(axis=1, initial=0.0)
    counts = np.ceil(lengths * 1.5).astype(int) + 1
    segment = np.repeat(np.arange(len(counts)), counts)
    share = (np.arange(counts.sum()) - (np.cumsum(counts) - counts)[segment]) / np.maximum(counts - 1, 1)[segment]
    points: Array = starts[segment] + share[:, None] * (ends - starts)[segment]
    if not dashed:
        return points
    longer = np.abs(ends - starts).argmax(axis=1)[segment]  # the dashes keep in step with the cells along this axis
    return np.asarray(points[points[np.arange(len(points)), longer] % 4 < 2])


def _inside(outline: Array, columns: int, rows: int) -> Array:
    """Row by row, the centres that lie between the outline's crossings."""
    heights = np.arange(rows)[:, None] + 0.5
    x0, y0 = outline[:-1].T
    x1, y1 = outline[1:].T
    crosses = (y0 <= heights) != (y1 <= heights)
    at = x0 + (heights - y0) * (x1 - x0) / np.where(y1 == y0, 1.0, y1 - y0)
    left = np.where(crosses, at, np.inf).min(axis=1)
    right = np.where(crosses, at, -np.inf).max(axis=1)
    centres = np.arange(columns)[:, None] + 0.5
    return np.asarray(np.argwhere((left <= centres) & (centres <= right)) + 0.5)


_BRAILLE = 0x2800
_BITS = np.array([[0x01, 0x08], [0x02, 0x10], [0x04, 0x20], [0x40, 0x80]])  # by a dot's row and column in its cell


def paint(figure: Figure, width: int, height: int) -> list[Text]:
    """A picture with no axes.

    A cell has one colour, so it shows only the last role drawn in it. A mark may be a word of narrow letters.
    """
    roles = list(dict.fromkeys(trace.role for trace in figure.series))
    codes = np.full((height, width), ord(" "))
    owners = np.full((height, width), -1)
    for trace in figure.series:
        owner = roles.index(trace.role)
        is_fine = trace.stroke in (Stroke.LINE, Stroke.DASHED)
        grid = (2 * width, 4 * height) if is_fine else (width, height)
        across, up = (dots(trace, figure, *grid) * [2 * width, 4 * height]).astype(int).T
        columns, side = np.divmod(across, 2)
        rows, level = np.divmod(4 * height - 1 - up, 4)
        if not is_fine:
            for row, column in zip(rows, columns, strict=True):
                word = slice(column, column + len(trace.mark))
                codes[row, word] = [*map(ord, trace.mark[: width - column])]
                owners[row, word] = owner
            continue
        fresh = (owners[rows, columns] != owner) | (codes[rows, columns] < _BRAILLE)
        codes[rows[fresh], columns[fresh]] = _BRAILLE
        owners[rows, columns] = owner
        np.bitwise_or.at(codes, (rows, columns), _BITS[level, side])
    return [_line(*row, roles) for row in zip(codes.tolist(), owners.tolist(), strict=True)]


def _line(codes: list[int], owners: list[int], roles: list[str]) -> Text:
    spans = []
    start = 0
    for owner, run in groupby(owners):
        end = start + len(list(run))
        if owner >= 0:
            spans.append(Span(start, end, roles[owner]))
        start = end
    return Text("".join(map(chr, codes)), spans=spans)
