"""Pc against the size of the covariance and against the radius (Alfano, figure 2; the MathWorks example)."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from ccconsole.assessment.sensitivity import Curve, Sensitivity
from ccconsole.views.plots import time_series
from ccconsole.views.plots.figure import Figure, Series, Stroke, marks, metres, series

_DECADES = (0.5, 1.0, 2.0)


def _curves(found: Sensitivity, straight: Curve, curved: Callable[[], Curve]) -> list[Series]:
    named = [(straight, "series1", "2D Pc" if found.curved else "")]
    if found.curved:
        named.append((curved(), "series2", "3D Pc"))
    return [series(np.log10(xs), time_series.log_pc(pcs), role, label) for (xs, pcs), role, label in named]


def _figure(found: Sensitivity, drawn: Sequence[Series], label: str, spell: Callable[[float], str]) -> Figure:
    figure = time_series.pc_figure(drawn, found.terms.thresholds, label, least_span=1.0)
    return replace(figure, x=replace(figure.x, spell=lambda at: spell(float(f"{10**at:.3g}")), steps=_DECADES))


def scale_figure(found: Sensitivity, pc: float) -> Figure:
    drawn = _curves(found, found.by_scale, lambda: found.curved_by_scale)
    factors = found.by_scale[0]
    peak_factor, peak_pc = found.peak
    boundary = np.log10(np.clip(found.dilution_factor, factors[0], factors[-1]))
    reach = time_series.log_pc([min(found.by_scale[1].min(), pc), peak_pc])
    drawn.insert(0, series(boundary, reach, "unknown", "diluted beyond", Stroke.DASHED))
    drawn.append(
        marks(
            [np.log10(np.clip(peak_factor, factors[0], factors[-1])), time_series.log_pc(peak_pc)],
            "^",
            "series4",
            "peak",
        )
    )
    drawn.append(marks([0.0, float(time_series.log_pc(pc))], "X", "strong", "now"))
    return _figure(found, drawn, "Pc by size of the sigmas", lambda factor: f"x{factor:g}")


def radius_figure(found: Sensitivity, pc: float) -> Figure:
    drawn = _curves(found, found.by_radius, lambda: found.curved_by_radius)
    radii_m, maxima = found.maximum_by_radius
    drawn.append(series(np.log10(radii_m), time_series.log_pc(maxima), "series4", "maximum", Stroke.DASHED))
    drawn.append(marks([np.log10(found.terms.hbr_m), time_series.log_pc(pc)], "X", "strong", "now"))
    return _figure(found, drawn, "Pc by HBR", metres)
