"""A figure as data: axes and series, independent of how it is drawn."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from enum import Enum

import numpy as np
from numpy.typing import ArrayLike

from ccconsole.astro.arrays import Array

SERIES_ROLES = tuple(f"series{number}" for number in range(1, 7))


class Stroke(Enum):
    LINE = "line"
    DASHED = "dashed"
    MARKS = "marks"
    FILL = "fill"  # of a convex outline


@dataclass(frozen=True)
class Series:
    points: Array  # (n, 2); a NaN breaks a line
    role: str  # a style of the theme
    label: str = ""  # for the legend; series that share one are listed once
    stroke: Stroke = Stroke.LINE
    mark: str = "o"


def series(xs: ArrayLike, ys: ArrayLike, role: str, label: str = "", stroke: Stroke = Stroke.LINE) -> Series:
    return Series(np.column_stack(np.broadcast_arrays(np.array(xs, float), np.array(ys, float))), role, label, stroke)


def marks(points: ArrayLike, mark: str, role: str, label: str = "") -> Series:
    return Series(np.array(points, float).reshape(-1, 2), role, label, Stroke.MARKS, mark)


def plain(value: float) -> str:
    return f"{value + 0.0:.9g}"


def metres(value: float) -> str:
    return f"{plain(value / 1000)} km" if abs(value) >= 1000 else f"{plain(value)} m"


def power_of_ten(exponent: float) -> str:
    return f"1e{exponent:.0f}" if exponent < 0 else f"{10**exponent:.0f}"


def hours_before(hours: float) -> str:
    return f"{plain(hours)}h" if hours else "TCA"


@dataclass(frozen=True)
class Axis:
    label: str
    low: float
    high: float
    spell: Callable[[float], str] = plain
    steps: tuple[float, ...] = ()  # the tick spacings to choose from; else 1, 2 or 5 times a power of ten
    least: float = -math.inf  # there is no tick outside these bounds
    most: float = math.inf
    highest_floor: float | None = None  # on an axis of decades, how far the low end may be raised to save rows

    @classmethod
    def around(
        cls,
        label: str,
        values: Iterable[ArrayLike],
        spell: Callable[[float], str] = plain,
        least_span: float = 1.0,
        steps: tuple[float, ...] = (),
    ) -> "Axis":
        """An axis that includes all finite values, with a margin. Its ticks keep to the side of zero that they do."""
        every = np.concatenate([np.zeros(0), *(np.ravel(np.array(part, float)) for part in values)])
        finite = every[np.isfinite(every)]
        low, high = (float(finite.min()), float(finite.max())) if finite.size else (0.0, 0.0)
        half = max(high - low, least_span) * 0.55
        least = 0.0 if low >= 0 and high > 0 else -math.inf
        most = 0.0 if high <= 0 and low < 0 else math.inf
        return cls(label, (low + high) / 2 - half, (low + high) / 2 + half, spell, steps, least, most)

    @property
    def span(self) -> float:
        return self.high - self.low

    def zoomed(self, factor: float, fixed: float) -> "Axis":
        low = fixed + (self.low - fixed) / factor
        high = fixed + (self.high - fixed) / factor
        return replace(self, low=low, high=high, least=-math.inf, most=math.inf)

    def ticks(self, most: int) -> list[float]:
        """Round values: at most `most`, unless that would leave fewer than two."""
        decade = 10.0 ** math.floor(math.log10(self.span / max(most, 1)))
        chosen: list[float] = []
        for step in self.steps or [decade * factor for factor in (0.5, 1, 2, 5, 10)]:
            first = math.ceil(self.low / step)
            last = math.floor(self.high / step)
            if chosen and (len(chosen) <= most or last - first < 1):
                break
            if last - first <= 200:
                chosen = [step * count for count in range(first, last + 1)]
        return chosen


DECADE_MARGIN = 0.25  # at each end of an axis of decades
WHOLE_STEPS = (1.0, 2.0, 3.0, 5.0, 10.0, 20.0)
HOUR_STEPS = (0.25, 0.5, 1.0, 2.0, 3.0, 6.0, 12.0, 24.0, 48.0, 96.0, 240.0, 2400.0)


@dataclass(frozen=True)
class Figure:
    x: Axis
    y: Axis
    series: tuple[Series, ...]  # later ones are drawn on top
    equal_scales: bool = False

    def with_floor(self, floor: float) -> "Figure":
        """Lower values of y are drawn on this decade, whose tick says so."""

        def spell(value: float) -> str:
            return ("\u2264" if value == floor else "") + self.y.spell(value)

        raised = tuple(replace(trace, points=np.maximum(trace.points, [-np.inf, floor])) for trace in self.series)
        return replace(self, y=replace(self.y, low=floor - DECADE_MARGIN, least=floor, spell=spell), series=raised)

    def with_equal_scales(self, width_to_height: float) -> "Figure":
        """Widen whichever axis needs it, for a canvas of this shape."""
        ratio = self.x.span / self.y.span / width_to_height
        if ratio > 1:
            return replace(self, y=self.y.zoomed(1 / ratio, (self.y.low + self.y.high) / 2))
        return replace(self, x=self.x.zoomed(ratio, (self.x.low + self.x.high) / 2))
