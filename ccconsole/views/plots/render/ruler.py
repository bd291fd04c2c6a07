"""An axis laid on the cells of a terminal, so that each tick is the value at the centre of its own row or column."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from ccconsole.views.plots.figure import Axis

_ROWS_APART = 3.0  # between ticks, where there is a choice
_COLUMNS_APART = 14.0
_LABELS_APART = 2  # columns


class Ruler(NamedTuple):
    axis: Axis  # from the outer edge of the first cell to that of the last
    ticks: dict[int, str]  # labels, by cell from the low end
    step: float  # from each tick to the next
    apart: int  # the same, in cells


def row_ruler(axis: Axis, rows: int) -> Ruler:
    apart = min(_ROWS_APART, rows / 3)
    return min(_rulers(axis, rows), key=lambda ruler: _cost(ruler, apart, 1))


def column_ruler(axis: Axis, columns: int, per_column: float | None = None) -> Ruler:
    """`per_column` sets the scale. It must divide the step of some round ticks, as that of a `row_ruler` does."""

    def cost(ruler: Ruler) -> float:
        widest = max(map(len, ruler.ticks.values()), default=0)
        return _cost(ruler, min(_COLUMNS_APART, columns / 3), widest + _LABELS_APART)

    rulers = _rulers(axis, columns) if per_column is None else _rulers_of_scale(axis, columns, per_column)
    return min(rulers, key=cost)


def _cost(ruler: Ruler, best_apart: float, least_apart: int) -> float:
    """Empty room costs most, then ticks that are crowded or sparse. Labels must not touch, and a scale needs two."""
    spacing = abs(math.log(ruler.apart / best_apart))
    faults = 4 * (ruler.apart < least_apart) + 2 * (len(ruler.ticks) < 2) + (ruler.step not in ruler.axis.steps)
    return math.log(ruler.axis.span) + 0.3 * spacing + 0.15 * (len(ruler.ticks) == 2) + 10 * faults


def _steps(axis: Axis) -> list[float]:
    """Its own, and larger ones in case none of those fits."""
    decade = 10.0 ** math.floor(math.log10(axis.span))
    usual = [decade * factor for factor in (0.01, 0.02, 0.05, 0.1, 0.2, 0.25, 0.5, 1, 2, 2.5, 5, 10, 20, 50)]
    return [*axis.steps, *(step for step in usual if not axis.steps or step > 2 * axis.steps[-1])]


def _rulers(axis: Axis, cells: int) -> Iterator[Ruler]:
    """For each step between ticks, the finest scale that has the whole axis."""
    axis = replace(axis, low=max(axis.low, axis.least), high=min(axis.high, axis.most))
    for step in _steps(axis):
        for apart in range(math.floor(cells * step / axis.span), 0, -1):
            if round(axis.high * apart / step) - round(axis.low * apart / step) < cells:
                yield _laid(axis, cells, step, apart)
                break


def _rulers_of_scale(axis: Axis, cells: int, per_cell: float) -> Iterator[Ruler]:
    for step in _steps(axis):
        apart = round(step / per_cell)
        if math.isclose(apart * per_cell, step):
            yield _laid(axis, cells, step, apart)


def _laid(axis: Axis, cells: int, step: float, apart: int) -> Ruler:
    """Cells are counted from the one at zero. Spare cells go to both ends, but not beyond the axis's bounds."""
    per_cell = step / apart
    first = round(axis.low / per_cell)
    last = round(axis.high / per_cell)
    start = first - (cells - (last - first + 1)) // 2
    if axis.most < (start + cells - 1) * per_cell:
        start = min(start, max(last, round(axis.most / per_cell)) - cells + 1)
    if axis.least > start * per_cell:
        start = max(start, min(first, round(axis.least / per_cell)))
    values = {cell - start: cell // apart * step for cell in range(start, start + cells) if cell % apart == 0}
    ticks = {cell: axis.spell(value) for cell, value in values.items() if axis.least <= value <= axis.most}
    whole = replace(axis, low=(start - 0.5) * per_cell, high=(start + cells - 0.5) * per_cell)
    return Ruler(whole, ticks, step, apart)
