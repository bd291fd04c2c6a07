"""Quantities against the time to TCA: what the history and the burns are plotted with."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from ccconsole.astro.arrays import Array
from ccconsole.config.policy import Thresholds
from ccconsole.views.plots.figure import (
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


def log_pc(pc: ArrayLike) -> Array:
    return np.asarray(np.log10(np.maximum(np.array(pc, float), LEAST_PC)))


def _time_axis(drawn: Sequence[Series]) -> Axis:
    return Axis.around("", [trace.points[:, 0] for trace in drawn], hours_before, 1.0, HOUR_STEPS)


def _limit(time: Axis, value: float, role: str) -> Series:
    return series([time.low, time.high], value, role, stroke=Stroke.DASHED)


def pc_figure(drawn: Sequence[Series], thresholds: Thresholds, label: str = "Pc") -> Figure:
    """`drawn` has hours from TCA against `log_pc`."""
    time = _time_axis(drawn)
    floor = float(np.log10(LEAST_PC))
    limits = [
        _limit(time, float(np.log10(pc)), role) for pc, role in ((thresholds.amber, "amber"), (thresholds.red, "red"))
    ]
    every = [*limits, *drawn]

    def spell(exponent: float) -> str:
        return ("\u2264" if exponent == floor else "") + power_of_ten(exponent)

    return Figure(
        time, Axis.around(label, [trace.points[:, 1] for trace in every], spell, 2.0, WHOLE_STEPS), tuple(every)
    )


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
