"""What each burn size does, as its epoch moves back from TCA (Aida, figures 3 and 4)."""

from collections.abc import Sequence
from itertools import cycle

import numpy as np

from ccconsole.assessment.records import Assessment, BPlane
from ccconsole.config.policy import Thresholds
from ccconsole.maneuvers.mission_cost import MissionCost
from ccconsole.maneuvers.planner import AssessedBurn
from ccconsole.maneuvers.search import Waiting
from ccconsole.maneuvers.table import Traces
from ccconsole.views.plots import time_series
from ccconsole.views.plots.bplane import fitted_figure, pc_lines, threshold_levels
from ccconsole.views.plots.figure import (
    HOUR_STEPS,
    SERIES_ROLES,
    Axis,
    Figure,
    Series,
    Stroke,
    hours_before,
    marks,
    metres,
    series,
)

AXES = ("Radial miss", "Along-track miss", "Cross-track miss")


def size_roles(sizes_m_s: tuple[float, ...]) -> dict[float, str]:
    return dict(zip(sizes_m_s, cycle(SERIES_ROLES)))


def _by_size(traces: Traces, cursor: AssessedBurn | None, labelled: bool) -> list[tuple[int, str, str]]:
    """Each size's index, role and label. The one under the cursor comes last, so that it is drawn on top."""
    roles = size_roles(traces.sizes_m_s)
    sizes = [(index, roles[size], f"{size * 100:+g}" if labelled else "") for index, size in enumerate(roles)]
    return sorted(sizes, key=lambda size: (bool(cursor and traces.sizes_m_s[size[0]] == cursor.dv_m_s[0]), -size[0]))


def trace_figure(
    assessment: Assessment,
    plane: BPlane,
    thresholds: Thresholds,
    traces: Traces,
    cursor: AssessedBurn | None,
    labelled: bool,
) -> Figure:
    paths = [Series(traces.plane_m[index], role, label) for index, role, label in _by_size(traces, cursor, labelled)]
    if traces.off_plane.any():
        paths.append(
            Series(
                np.where(traces.off_plane[..., None], traces.plane_m, np.nan).reshape(-1, 2),
                "warning",
                "off the plane",
                Stroke.MARKS,
                "x",
            )
        )
    points = [marks([0.0, 0.0], "+", "strong", "primary"), marks(plane.miss_m, "X", "strong", "no burn")]
    if cursor:
        points.append(marks(cursor.plane_m, "@", "choice", "this burn"))
    lines = pc_lines(assessment, plane, threshold_levels(thresholds))
    return fitted_figure([*lines, *paths, *points], [*paths, *points], "horizontal miss", "B-plane: radial miss")


def pc_figure(thresholds: Thresholds, traces: Traces, cursor: AssessedBurn | None, labelled: bool) -> Figure:
    hours = -traces.leads_s / 3600
    drawn = [
        series(hours, time_series.log_pc(traces.pc[index]), role, label)
        for index, role, label in _by_size(traces, cursor, labelled)
    ]
    if cursor and cursor.pc is not None:
        drawn.append(marks([-cursor.lead_s / 3600, float(time_series.log_pc(cursor.pc))], "@", "choice"))
    return time_series.pc_figure(drawn, thresholds, "Pc by epoch")


def rtn_figures(traces: Traces, cursor: AssessedBurn | None, labelled: bool) -> list[Figure]:
    figures = []
    for axis, name in enumerate(AXES):
        drawn = [
            series(-traces.leads_s / 3600, traces.rtn_m[index, :, axis], role, label)
            for index, role, label in _by_size(traces, cursor, labelled)
        ]
        if cursor:
            drawn.append(marks([-cursor.lead_s / 3600, cursor.rtn_m[axis]], "@", "choice"))
        figures.append(time_series.distance_figure(name, drawn))
    return figures


def waiting_figure(waiting: Waiting, offered: Sequence[AssessedBurn], cursor: AssessedBurn) -> Figure:
    """The scale stops a little above the largest burn offered, since the cost near TCA has no limit."""

    def place(burn: AssessedBurn) -> list[float]:
        return [-burn.lead_s / 3600, 100 * burn.size_m_s]

    hours = -waiting.leads_s / 3600
    sizes_cm_s = 100 * waiting.size_m_s
    top = 100 * max(3.0 * offered[0].size_m_s, 1.3 * offered[-1].size_m_s)
    drawn = (
        series(hours, sizes_cm_s, "series1"),
        marks([place(burn) for burn in offered], "o", "strong", "on offer"),
        marks(place(cursor), "@", "choice", "this burn"),
    )
    time = Axis.around("", [hours, 0.0], hours_before, 0.5, HOUR_STEPS)
    return Figure(time, Axis("Cost of waiting: least cm/s by epoch", 0.0, top, least=0.0), drawn)


def motion_figure(cost: MissionCost) -> Figure:
    """From the burn, through TCA, and back to the slot (the MathWorks example)."""
    path = cost.relative_m[:, 1::-1]
    turned = cost.hours > cost.hours[0] + (cost.to_slot[0].epoch - cost.burn.epoch).total_seconds() / 3600
    at_tca = [np.interp(0.0, cost.hours, part) for part in path.T]
    drawn = (
        Series(path[turned], "series2", "back"),
        Series(path[~turned], "series1", "out"),
        marks([0.0, 0.0], "+", "strong", "slot"),
        marks(at_tca, "X", "strong", "TCA"),
    )
    return Figure(
        Axis.around("along track", [path[:, 0]], metres),
        Axis.around("Height over the old orbit", [path[:, 1]], metres),
        drawn,
    )
