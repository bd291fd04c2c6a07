"""How an event's predictions changed, source by source."""

import math
from collections.abc import Callable
from itertools import cycle

import numpy as np

from ccconsole.assessment.records import Assessment
from ccconsole.config.policy import Level, Thresholds
from ccconsole.events.event import Event
from ccconsole.views.plots import time_series
from ccconsole.views.plots.figure import SERIES_ROLES, Figure, Series, marks, series

Measure = Callable[[Assessment], float | None]


def source_roles(event: Event) -> dict[str, str]:
    return dict(zip(event.sources, cycle(SERIES_ROLES)))


def history_figures(event: Event, chosen: Assessment, thresholds: Thresholds) -> list[Figure]:
    """Pc, miss, radial distance, and the sigmas of the chosen message's source."""

    def line(history: list[Assessment], measure: Measure, role: str, label: str = "") -> list[Series]:
        known = [(assessment, value) for assessment in history if (value := measure(assessment)) is not None]
        hours = [(assessment.created - event.assessment.tca).total_seconds() / 3600 for assessment, _ in known]
        curve = series(hours, [value for _, value in known], role, label)
        here = [point for point, (assessment, _) in zip(curve.points, known, strict=True) if assessment is chosen]
        if measure is not _log_pc or len(event.sources) > 1:
            return [curve, marks(curve.points, "o", role), marks(here, "X", "strong")]
        # A Pc just under a threshold lies on its row, so the colour tells the level where it need not tell the source.
        levels = np.array([assessment.level for assessment, _ in known])
        by_level = [marks(curve.points[levels == level], "o", level.word) for level in Level if level in levels]
        return [curve, *by_level, marks(here, "X", "strong")]

    histories = {source: [update.assessment for update in updates] for source, updates in event.sources.items()}

    def lines(measure: Measure) -> list[Series]:
        drawn = [
            part for source, role in source_roles(event).items() for part in line(histories[source], measure, role)
        ]
        return sorted(drawn, key=lambda part: part.role == "strong")

    radial_limits = [(thresholds.amber_radial_m, "amber"), (thresholds.red_radial_m, "red")]
    sigmas = [
        part
        for axis in (2, 1, 0)
        for part in line(histories[chosen.source.name], _log_sigma(axis), SERIES_ROLES[axis], "RTN"[axis])
    ]
    return [
        time_series.pc_figure(lines(_log_pc), thresholds),
        time_series.distance_figure(
            "Miss",
            lines(lambda assessment: assessment.miss_m),
            [(thresholds.amber_miss_m, "amber"), (thresholds.red_miss_m, "red")],
        ),
        time_series.distance_figure(
            "Radial miss",
            lines(lambda assessment: assessment.rtn_m[0] if assessment.rtn_m else None),
            [(sign * limit_m, role) for limit_m, role in radial_limits for sign in (-1, 1)],
        ),
        time_series.log_distance_figure("Sigmas", sigmas),
    ]


def _log_pc(assessment: Assessment) -> float | None:
    return None if assessment.pc is None else float(time_series.log_pc(assessment.pc))


def _log_sigma(axis: int) -> Measure:
    def measure(assessment: Assessment) -> float | None:
        sigmas_m = assessment.secondary.sigmas_m
        return math.log10(sigmas_m[axis]) if sigmas_m and sigmas_m[axis] > 0 else None

    return measure
