"""A flat picture in Braille dots, with no axes. It skips plotext, which takes too long for an animation."""

from itertools import groupby

import numpy as np
from rich.text import Span, Text

from ccconsole.views.plots.figure import Figure, Stroke
from ccconsole.views.plots.raster import dots

_BRAILLE = 0x2800
_BITS = np.array([[0x01, 0x08], [0x02, 0x10], [0x04, 0x20], [0x40, 0x80]])  # by a dot's row and column in its cell


def paint(figure: Figure, width: int, height: int) -> list[Text]:
    """A cell has one colour, so it shows only the last role drawn in it. A mark may be a word of narrow letters."""
    roles = list(dict.fromkeys(trace.role for trace in figure.series))
    codes = np.full((height, width), ord(" "))
    owners = np.full((height, width), -1)
    for trace in figure.series:
        owner = roles.index(trace.role)
        across, up = (dots(trace, figure, 2 * width, 4 * height) * [2 * width, 4 * height]).astype(int).T
        columns, side = np.divmod(across, 2)
        rows, level = np.divmod(4 * height - 1 - up, 4)
        if trace.stroke is Stroke.MARKS:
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
