"""A report's figures: the console's own, with the legends and titles that they need on paper."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ccconsole.export.reports.report import Report, advice_on, offered
from ccconsole.views import formatting as fmt
from ccconsole.views.panes.bplane import earlier_planes
from ccconsole.views.panes.maneuver import BurnOptions
from ccconsole.views.plots import burns
from ccconsole.views.plots.bplane import BPlaneView, bplane
from ccconsole.views.plots.figure import Figure, Stroke
from ccconsole.views.plots.history import history_figures, source_roles

TINTS = {"red": "#f8c9c9", "amber": "#ffe2a8", "unknown": "#e2d4f7", "green": "#e3f3e6"}

_CREATED = "Message created, before TCA"
_EPOCH = "Burn epoch, before TCA"


class Plot(NamedTuple):
    title: str
    figure: Figure
    units: tuple[str, str]  # of x and y
    logarithmic: bool = False  # the y values are exponents of ten


def encounter_plots(report: Report) -> list[Plot]:
    case = report.case
    this = report.case.assessment
    if this.plane is None:
        return []
    figure = bplane(this, this.plane, earlier_planes(case), case.analysis.thresholds, BPlaneView())
    return [Plot("B-plane (each axis has its own scale)", figure, ("m", "m"))]


def history_plots(report: Report) -> list[Plot]:
    event = report.case.event
    pc, miss, radial, sigmas = history_figures(event, report.case.assessment, report.case.analysis.thresholds)
    names = {role: source for source, role in source_roles(event).items()}
    if len(names) < len(event.sources):  # there are more sources than colours
        names = {}
    plots = [
        Plot("Pc by message", _labelled(pc, _CREATED, names), ("h", ""), True),
        Plot("Miss by message", _labelled(miss, _CREATED, names), ("h", "m")),
        Plot("Radial miss by message", _labelled(radial, _CREATED, names), ("h", "m")),
        Plot("The secondary's sigmas", _labelled(sigmas, _CREATED, {}), ("h", "m"), True),
    ]
    return [plot for plot in plots if _has_values(plot.figure)]


def waiting_plots(options: BurnOptions) -> list[Plot]:
    waiting = advice_on(options).waiting
    cheapest = offered(options)
    if waiting is None or not cheapest:
        return []
    figure = burns.waiting_figure(waiting, cheapest, cheapest[0])
    drawn = tuple(replace(trace, label="the cheapest") if trace.role == "choice" else trace for trace in figure.series)
    figure = replace(figure, y=replace(figure.y, label="Least delta-v in cm/s"), series=drawn)
    return [Plot("The cost of waiting", _labelled(figure, _EPOCH, {}), ("h", ""))]


def burn_plots(options: BurnOptions) -> list[Plot]:
    analysis = options.planner.analysis
    traces = options.traces
    this = analysis.assessment
    thresholds = analysis.thresholds
    assert this.plane
    names = {role: fmt.dv((size, 0, 0)) for size, role in burns.size_roles(traces.sizes_m_s).items()}
    in_plane = burns.trace_figure(this, this.plane, thresholds, traces, None, False)
    pc = burns.pc_figure(thresholds, traces, None, False)
    radial, along, _ = burns.rtn_figures(traces, None, False)
    if len(names) < len(traces.sizes_m_s):  # there are more sizes than colours
        names = {role: f"{fmt.dv((traces.sizes_m_s[place], 0, 0))}, ..." for place, role in enumerate(names)}
    plots = [
        Plot("Pc after a burn", _labelled(pc, _EPOCH, names), ("h", ""), True),
        Plot("B-plane after a burn, as its epoch moves back", _labelled(in_plane, in_plane.x.label, names), ("m", "m")),
        Plot("Radial miss after a burn", _labelled(radial, _EPOCH, names), ("h", "m")),
        Plot("Along-track miss after a burn", _labelled(along, _EPOCH, names), ("h", "m")),
    ]
    return [plot for plot in plots if _has_values(plot.figure)]


def _labelled(figure: Figure, x_label: str, names: dict[str, str]) -> Figure:
    """With an x label and a legend. On the screen a figure has neither, since the table beside it explains it."""
    names = names | {"amber": "amber", "red": "red"}
    drawn = tuple(
        trace if trace.label or trace.stroke is Stroke.MARKS else replace(trace, label=names.get(trace.role, ""))
        for trace in figure.series
    )
    return replace(figure, x=replace(figure.x, label=x_label), series=drawn)


def _has_values(figure: Figure) -> bool:
    return any(
        np.isfinite(trace.points).all(axis=1).any() for trace in figure.series if trace.stroke is not Stroke.DASHED
    )
