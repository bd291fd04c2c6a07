"""Values are read back from the characters of a plot, as an operator reads them: by the labels of its ticks."""

import math
import re
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest

from ccconsole.assessment.sensitivity import Sensitivity
from ccconsole.config.policy import Thresholds
from ccconsole.views.panes.bplane import bplane_pane
from ccconsole.views.panes.history import history_pane
from ccconsole.views.panes.sensitivity import curves
from ccconsole.views.plots.bplane import BPlaneView
from ccconsole.views.plots.figure import Axis, Figure, marks, metres, series
from ccconsole.views.plots.render.text import LEAST_HEIGHT, draw, grid
from ccconsole.views.plots.time_series import log_pc, pc_figure
from ccconsole.workspace.opening import open_case
from tests.samples import conjunction, deliver, only_event, update, workspace_at

SIZES = [(118, 21), (78, 17), (58, 12), (44, 10), (36, 8), (250, 60)]


def value_of(label):
    """A Pc and a factor are read as their exponents."""
    if label == "TCA":
        return 0.0
    number = float(label.strip("\u2264xhkm "))
    if "e-" in label or label.startswith("x"):
        return math.log10(number)
    return number * 1000 if label.endswith("km") else number


class Scale:
    """From the first tick and the last. It checks that the others lie evenly between them."""

    def __init__(self, ticks):
        (self.first, self.at_first), *_, (last, at_last) = ticks.items()
        self.ticks = ticks
        self.per_cell = (at_last - self.at_first) / (last - self.first)
        assert len({after - before for before, after in pairwise(ticks)}) == 1
        assert [self.value(cell) for cell in ticks] == pytest.approx(list(ticks.values()), abs=abs(self.per_cell) / 8)

    def value(self, cell):
        return self.at_first + (cell - self.first) * self.per_cell

    def has(self, cell, value):
        return abs(self.value(cell) - value) <= 0.501 * abs(self.per_cell)


class Drawn:
    """The plot that begins at the left of these lines."""

    def __init__(self, lines):
        bottom = next(row for row, line in enumerate(lines) if "\u2514" in line.plain)
        left, right = re.search("\u2514[\u2500\u252c]+", lines[bottom].plain).span()
        self.rows = {
            row: line[:right]
            for row, line in enumerate(lines[:bottom])
            if line.plain[left : left + 1] in ("\u2502", "\u2524")
        }
        self.labels = {row: line.plain[:left].strip() for row, line in self.rows.items() if line.plain[:left].strip()}
        self.left = left
        self.y = Scale({row: 0.0 if label == "1" else value_of(label) for row, label in self.labels.items()})
        columns = [column for column in range(left, right) if lines[bottom].plain[column] == "\u252c"]
        labels = list(re.finditer(r"\S+(?: k?m\b)?", lines[bottom + 1].plain[:right]))
        assert all(label.start() <= column < label.end() for column, label in zip(columns, labels, strict=True))
        self.x = Scale({column: value_of(label[0]) for column, label in zip(columns, labels, strict=True)})

    def places(self, mark):
        found = ((row, re.finditer(re.escape(mark), line.plain)) for row, line in self.rows.items())
        return sorted((match.start(), row) for row, matches in found for match in matches if match.start() > self.left)

    def shows(self, mark, x, y):
        return any(self.x.has(column, x) and self.y.has(row, y) for column, row in self.places(mark))

    @staticmethod
    def colours(line, pattern):
        return [span.style for span in line.spans if re.search(pattern, line.plain[span.start : span.end])]

    def row_of(self, role):
        """Of the line of dots in this colour."""
        (row,) = (row for row, line in self.rows.items() if role in self.colours(line, "[\u2801-\u28ff]"))
        return row


def case_of(tmp_path, *conjunctions):
    workspace = deliver(workspace_at(tmp_path), *conjunctions)
    return open_case(workspace, only_event(workspace))


@pytest.mark.parametrize(("width", "height"), SIZES)
def test_a_mark_lies_on_the_row_and_the_column_of_its_value(width, height):
    rng = np.random.default_rng(width)
    for _ in range(25):
        points = (rng.normal(size=(2, 2)) + rng.normal(size=2) * rng.choice([0, 3])) * 10 ** rng.uniform(0, 4, 2)
        x, y = (Axis.around("", [values], metres) for values in points.T)
        figure = Figure(x, y, (marks(points[0], "A", "red"), marks(points[1], "B", "red")), rng.random() < 0.3)
        lines = draw(figure, width, height)
        assert (len(lines), max(line.cell_len for line in lines)) == (height, width)
        drawn = Drawn(lines)
        assert drawn.shows("A", *points[0])
        assert drawn.shows("B", *points[1])
        assert not figure.equal_scales or drawn.y.per_cell == pytest.approx(-2 * drawn.x.per_cell)


@pytest.mark.parametrize(("width", "height"), SIZES)
@pytest.mark.parametrize("pcs", [(9e-8, 4e-6, 1.1e-3), (3e-3,), (1e-30, 2e-9), (1e-11, 8e-3), (2e-5, 3e-5)])
def test_each_threshold_lies_on_its_own_tick(pcs, width, height):
    points = [(-72.0 + 12 * place, float(log_pc(pc))) for place, pc in enumerate(pcs)]
    drawn = Drawn(draw(pc_figure([marks(points, "o", "series1")], Thresholds()), width, height))
    assert (drawn.labels[drawn.row_of("red")], drawn.labels[drawn.row_of("amber")]) == ("1e-4", "1e-5")
    floor = next((value_of(label) for label in drawn.labels.values() if label.startswith("\u2264")), -math.inf)
    assert floor < -5
    assert all(drawn.shows("o", hours, max(math.log10(pc), floor)) for (hours, _), pc in zip(points, pcs, strict=True))


def test_a_threshold_between_ticks_lies_on_the_row_of_its_value():
    figure = pc_figure([marks([-24, -3], "o", "series1")], Thresholds(red=4.4e-4, amber=1e-7))
    drawn = Drawn(draw(figure, 60, 20))
    assert drawn.y.has(drawn.row_of("red"), math.log10(4.4e-4))
    assert drawn.labels[drawn.row_of("amber")] == "1e-7"


@pytest.mark.parametrize(("width", "height"), [(118, 21), (78, 17)])
def test_the_panes_plots_give_the_messages_values(tmp_path, width, height):
    first = conjunction(91001, "ROCK", 70.0, horizontal_m=400.0)
    case = case_of(tmp_path, update(first, -24), update(first, -12, radial_m=45.0), replace(first, radial_m=30.0))
    pcs = [math.log10(update.assessment.pc) for update in case.event.updates]

    history = Drawn(history_pane(case, 0, None, width, height).split())
    assert len(history.rows) >= 7
    assert [colour for line in history.rows.values() for colour in history.colours(line, "o")] == ["amber", "green"]
    assert all(map(history.shows, "ooX", (-56, -44, -32), pcs))
    assert (history.labels[history.row_of("red")], history.labels[history.row_of("amber")]) == ("1e-4", "1e-5")
    assert all(map(Drawn(history_pane(case, 0, 2, width, height).split()).shows, "ooX", (-56, -44, -32), (70, 45, 30)))

    for view in (BPlaneView(), BPlaneView(equal_scales=True), BPlaneView(zoom=1024, on_secondary=True)):
        plane = Drawn(bplane_pane(case, view, width, height).split())
        assert plane.shows("X", *case.assessment.plane.miss_m)
        assert view.zoom > 1 or plane.shows("+", 0, 0)

    by_scale = Drawn(curves(case, Sensitivity.of(case.analysis), None, width, height).split())
    assert by_scale.shows("X", 0, pcs[-1])
    assert by_scale.labels[by_scale.row_of("red")] == "1e-4"


@pytest.mark.parametrize(
    ("width", "height", "plots"), [(118, 9, 0), (118, 15, 2), (78, 15, 1), (118, 20, 4), (78, None, 4), (30, 12, 1)]
)
def test_a_plot_gets_a_useful_height_or_is_left_out(width, height, plots):
    lines = grid([Figure(Axis("", 0, 1), Axis("", 0, 1), ())] * 4, width, height)
    assert sum(line.plain.count("\u2514") for line in lines) == plots
    assert sum("\u2514" in line.plain for line in lines) * LEAST_HEIGHT <= len(lines)


@pytest.mark.parametrize(("width", "height"), [(5, 3), (20, 6), (28, 7), (250, 70)])
def test_values_that_are_not_finite_or_far_away_are_left_out(width, height):
    wild = series([0, 1, np.nan, 2, 1e300, 3], [0, np.inf, 1, 1e15, 1, 1], "red", "wild")
    lines = draw(Figure(Axis("x", 0, 3), Axis("y", 0, 2), (wild,)), width, height)
    assert len(lines) == height
