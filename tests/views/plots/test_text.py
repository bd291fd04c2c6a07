import numpy as np
import pytest

from ccconsole.views.plots.figure import Axis, Figure, marks, series
from ccconsole.views.plots.render.text import draw


def place(lines, mark):
    return next((line.plain.index(mark), row) for row, line in enumerate(lines) if mark in line.plain)


def test_a_mark_lies_at_its_ticks():
    lines = draw(Figure(Axis("x", -1, 11), Axis("y", -10, 110), (marks([10, 100], "X", "red"),)), 60, 18)
    column, row = place(lines, "X")
    assert lines[row].plain.startswith("100")
    assert next(line.plain for line in lines if "\u2514" in line.plain).rindex("\u252c") == column


def test_on_equal_scales_a_square_is_twice_as_many_cells_wide_as_high():
    corners = marks([0, 0], "A", "red"), marks([10, 10], "B", "red")
    lines = draw(Figure(Axis("", -1, 11), Axis("", -1, 11), corners, equal_scales=True), 100, 24)
    (left, bottom), (right, top) = place(lines, "A"), place(lines, "B")
    assert right - left == pytest.approx(2 * (bottom - top), abs=2)


@pytest.mark.parametrize(("width", "height"), [(5, 3), (28, 7), (250, 70)])
def test_values_that_would_abort_plotext_are_left_out(width, height):
    wild = series([0, 1, np.nan, 2, 1e300, 3], [0, np.inf, 1, 1e15, 1, 1], "red", "wild")
    lines = draw(Figure(Axis("x", 0, 3), Axis("y", 0, 2), (wild,)), width, height)
    assert len(lines) == height
