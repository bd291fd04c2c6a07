"""The Summary's small B-plane and trend of Pc."""

from dataclasses import replace

from rich.text import Text

from ccconsole.assessment.records import BPlane
from ccconsole.views.plots.bplane import BPlaneView, bplane
from ccconsole.views.plots.figure import Figure, Stroke
from ccconsole.views.plots.history import history_figures
from ccconsole.views.plots.render.text import LEAST_WIDTH, beside, draw
from ccconsole.workspace.case import Case

_WIDEST = 60
_GAP = 2


def summary_plots(case: Case, width: int, height: int) -> list[Text]:
    """Side by side. The B-plane is left out where it would mislead, and the trend until there are two values."""
    this = case.assessment
    figures = []
    if this.plane and not case.analysis.straight_line_fails:
        figures.append(_bplane(case, this.plane))
    if sum(update.assessment.pc is not None for update in case.event.updates) > 1:
        figures.append(history_figures(case.event, this, case.analysis.thresholds)[0])
    each = min((width + _GAP) // max(len(figures), 1) - _GAP, _WIDEST)
    return beside([draw(figure, each, height) for figure in figures], each) if each >= LEAST_WIDTH else []


def _bplane(case: Case, plane: BPlane) -> Figure:
    """Only the two objects, the hard body and the sigma ellipses, with a legend that fits beside the title."""
    figure = bplane(case.assessment, plane, [], case.analysis.thresholds, BPlaneView())
    lines = [replace(trace, label="") for trace in figure.series if trace.stroke is Stroke.LINE]
    primary, secondary = (trace for trace in figure.series if trace.stroke is Stroke.MARKS)
    series = (*lines, primary, replace(secondary, label="miss"))
    return replace(figure, x=replace(figure.x, label=""), y=replace(figure.y, label="B-plane"), series=series)
