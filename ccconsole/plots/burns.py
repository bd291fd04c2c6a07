"""What each burn size does, as its epoch moves back from TCA (Aida, figures 3 and 4)."""

from itertools import cycle

from ccconsole.planning.burns import Burn
from ccconsole.planning.table import Traces
from ccconsole.plots import courses
from ccconsole.plots.bplane import framed, pc_lines, threshold_levels
from ccconsole.plots.figure import SERIES_ROLES, Figure, Series, marks, series
from ccconsole.triage.assessment import Assessment, Plane
from ccconsole.triage.policy import Thresholds

AXES = ("Radial miss", "Along-track miss", "Cross-track miss")


def size_roles(sizes_m_s: tuple[float, ...]) -> dict[float, str]:
    return dict(zip(sizes_m_s, cycle(SERIES_ROLES)))


def _by_size(traces: Traces, cursor: Burn | None, labelled: bool) -> list[tuple[int, str, str]]:
    """Each size's index, role and label. The one under the cursor comes last, so that it is drawn on top."""
    roles = size_roles(traces.sizes_m_s)
    sizes = [(index, roles[size], f"{size * 100:+g}" if labelled else "") for index, size in enumerate(roles)]
    return sorted(sizes, key=lambda each: (bool(cursor and traces.sizes_m_s[each[0]] == cursor.dv_m_s[0]), -each[0]))


def trace_figure(
    assessment: Assessment, plane: Plane, thresholds: Thresholds, traces: Traces, cursor: Burn | None, labelled: bool
) -> Figure:
    paths = [Series(traces.plane_m[index], role, label) for index, role, label in _by_size(traces, cursor, labelled)]
    points = [marks([0.0, 0.0], "+", "strong", "primary"), marks(plane.miss_m, "X", "strong", "no burn")]
    points += [marks(cursor.plane_m, "@", "choice", "this burn")] if cursor else []
    lines = pc_lines(assessment, plane, threshold_levels(thresholds))
    return framed([*lines, *paths, *points], [*paths, *points], "horizontal miss", "B-plane: radial miss")


def pc_figure(thresholds: Thresholds, traces: Traces, cursor: Burn | None, labelled: bool) -> Figure:
    hours = -traces.pc_leads_s / 3600
    drawn = [
        series(hours, courses.log_pc(traces.pc[index]), role, label)
        for index, role, label in _by_size(traces, cursor, labelled)
    ]
    if cursor and cursor.pc is not None:
        drawn.append(marks([-cursor.lead_s / 3600, float(courses.log_pc(cursor.pc))], "@", "choice"))
    return courses.pc_figure(drawn, thresholds, "Pc by epoch")


def rtn_figures(traces: Traces, cursor: Burn | None, labelled: bool) -> list[Figure]:
    figures = []
    for axis, name in enumerate(AXES):
        drawn = [
            series(-traces.leads_s / 3600, traces.rtn_m[index, :, axis], role, label)
            for index, role, label in _by_size(traces, cursor, labelled)
        ]
        drawn += [marks([-cursor.lead_s / 3600, cursor.rtn_m[axis]], "@", "choice")] if cursor else []
        figures.append(courses.distance_figure(name, drawn))
    return figures
