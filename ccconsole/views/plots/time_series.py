"""Quantities against the time to TCA: what the history and the burns are plotted with."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from ccconsole.astro.arrays import Array
from ccconsole.config.policy import Thresholds
from ccconsole.views.plots.figure import (
    DECADE_MARGIN,
    HOUR_STEPS,
    WHOLE_STEPS,
    Axis,
    Figure,
    Series,
    Stroke,
    hours_before,
    metres,
    power_of_ten,
    series,
)

LEAST_PC = 1e-12  # smaller values are drawn on this floor
_LEAST_HOURS = 4.0


def log_pc(pc: ArrayLike) -> Array:
    return np.asarray(np.log10(np.maximum(np.array(pc, float), LEAST_PC)))


def _time_axis(drawn: Sequence[Series], least_span: float = _LEAST_HOURS) -> Axis:
    return Axis.around("", [trace.points[:, 0] for trace in drawn], hours_before, least_span, HOUR_STEPS)


def _limit(time: Axis, value: float, role: str) -> Series:
    return series([time.low, time.high], value, role, stroke=Stroke.DASHED)


def pc_figure(
    drawn: Sequence[Series], thresholds: Thresholds, label: str = "Pc", least_span: float = _LEAST_HOURS
) -> Figure:
    """`drawn` has hours from TCA against `log_pc`."""
    time = _time_axis(drawn, least_span)
    limits = [
        _limit(time, float(np.log10(pc)), role) for pc, role in ((thresholds.amber, "amber"), (thresholds.red, "red"))
    ]
    every = [*limits, *drawn]
    exponents = np.concatenate([trace.points[:, 1] for trace in every])
    under_amber = math.ceil(math.log10(thresholds.amber)) - 1
    lowest = min(math.floor(np.nanmin(exponents)), under_amber)
    low = lowest - DECADE_MARGIN
    high = math.ceil(np.nanmax(exponents)) + DECADE_MARGIN
    axis = Axis(label, low, high, power_of_ten, WHOLE_STEPS, most=0.0, highest_floor=under_amber)
    figure = Figure(time, axis, tuple(every))
    return figure.with_floor(lowest) if lowest <= math.log10(LEAST_PC) else figure


def distance_figure(label: str, drawn: Sequence[Series], limits_m: Sequence[tuple[float, str]] = ()) -> Figure:
    """A limit of zero is off, and is not drawn. The axis always includes zero."""
    time = _time_axis(drawn)
    every = [*(_limit(time, limit_m, role) for limit_m, role in limits_m if limit_m), *drawn]
    return Figure(time, Axis.around(label, [0.0, *(trace.points[:, 1] for trace in every)], metres), tuple(every))


def log_distance_figure(label: str, drawn: Sequence[Series]) -> Figure:
    """`drawn` has hours from TCA against log10 of metres."""
    values = [trace.points[:, 1] for trace in drawn]
    axis = Axis.around(label, values, lambda exponent: metres(10**exponent), 2.0, WHOLE_STEPS)
    return Figure(_time_axis(drawn), axis, tuple(drawn))
