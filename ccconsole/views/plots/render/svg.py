"""Figures as SVG, for white paper. They are built as elements, so a label is always text."""

import math
from collections.abc import Iterator
from typing import NamedTuple
from xml.etree.ElementTree import Element, SubElement

import numpy as np

from ccconsole.astro.arrays import Array
from ccconsole.views.plots.figure import Figure, Series, Stroke

INKS = {
    "red": "#b3141c",
    "amber": "#c77700",
    "unknown": "#6f32c2",
    "green": "#146c2e",
    "warning": "#8f5300",
    "strong": "#000000",
    "choice": "#000000",
    "muted": "#606873",
    "shade": "#b4a6d9",
    "rule": "#dfe3e8",
    "series1": "#0550ae",
    "series2": "#00877b",
    "series3": "#a8327d",
    "series4": "#75680a",
    "series5": "#7a5fe0",
    "series6": "#424a53",
}
# Lines that share a plot differ in more than colour, for a black-and-white printer.
_DASHES = {"series2": "9 2", "series3": "2 2", "series4": "8 2 2 2", "series5": "12 3 3 3", "series6": "1 3"}
_MARKS = {
    "@": "m0 -7l7 7l-7 7l-7 -7z",
    "+": "m-6 0h12m-6 -6v12",
    "X": "m-5 -5l10 10m0 -10l-10 10",
    "x": "m-2 -2l4 4m0 -4l-4 4",
}
_RING = "m-2.5 0a2.5 2.5 0 1 0 5 0a2.5 2.5 0 1 0 -5 0"
_FONT = 11  # pixels, as are the next two
_CHARACTER = 6.4  # an estimate of the width
_LINE = 15
_LONGEST_LABEL = 40


class _Box(NamedTuple):
    left: float
    top: float
    width: float
    height: float


def draw(figure: Figure, title: str, width: int, height: int) -> Element:
    """The legend goes underneath, and adds to the height."""
    widest = max((len(figure.y.spell(tick)) for tick in figure.y.ticks(7)), default=1)
    left = max(widest, 7) * _CHARACTER + _LINE + 8
    box = _Box(left, 24, width - left - 16, height - 24 - 2 * _LINE - 6)
    if figure.equal_scales:
        figure = figure.with_equal_scales(box.width / box.height)
    root = Element("svg", {"xmlns": "http://www.w3.org/2000/svg", "role": "img", "font-size": str(_FONT)})
    _add(root, "title", title)
    _add(root, "text", title, x=left, y=15, font_weight="bold")
    _axes(root, figure, box)
    canvas = _add(root, "svg", x=box.left, y=box.top, width=box.width, height=box.height)  # it clips its content
    for trace in figure.series:
        low = np.array([figure.x.low, figure.y.high])
        span = np.array([figure.x.span, -figure.y.span])
        _series(canvas, trace, (trace.points - low) / span * (box.width, box.height))
    root.set("viewBox", f"0 0 {width} {_legend(root, figure, left, height, width)}")
    return root


def _add(parent: Element, tag: str, text: str | None = None, **attributes: str | float) -> Element:
    written = {
        name.replace("_", "-"): value if isinstance(value, str) else f"{round(value, 2):g}"
        for name, value in attributes.items()
    }
    element = SubElement(parent, tag, written)
    element.text = text
    return element


def _axes(root: Element, figure: Figure, box: _Box) -> None:
    bottom = box.top + box.height
    muted = INKS["muted"]
    for tick in figure.x.ticks(int(box.width // 55)):
        x = box.left + (tick - figure.x.low) / figure.x.span * box.width
        _add(root, "line", x1=x, x2=x, y1=box.top, y2=bottom, stroke=INKS["rule"])
        _add(root, "text", figure.x.spell(tick), x=x, y=bottom + _LINE - 1, text_anchor="middle", fill=muted)
    for tick in figure.y.ticks(7):
        y = bottom - (tick - figure.y.low) / figure.y.span * box.height
        _add(root, "line", x1=box.left, x2=box.left + box.width, y1=y, y2=y, stroke=INKS["rule"])
        _add(root, "text", figure.y.spell(tick), x=box.left - 5, y=y + 4, text_anchor="end", fill=muted)
    _add(root, "rect", x=box.left, y=box.top, width=box.width, height=box.height, fill="none", stroke=muted)
    _add(root, "text", figure.x.label, x=box.left + box.width / 2, y=bottom + 2 * _LINE, text_anchor="middle")
    turned = f"translate({_FONT} {box.top + box.height / 2:g}) rotate(-90)"
    _add(root, "text", figure.y.label, transform=turned, text_anchor="middle")


def _series(parent: Element, trace: Series, pixels: Array) -> None:
    ink = INKS[trace.role]
    if trace.stroke is Stroke.MARKS:
        shape = _MARKS.get(trace.mark, _RING)
        path = "".join(f"M{x:.1f} {y:.1f}{shape}" for x, y in pixels[np.isfinite(pixels).all(axis=1)])
        _add(parent, "path", d=path, stroke=ink, fill="none", stroke_width=1.6)
    elif trace.stroke is Stroke.FILL:
        _add(parent, "path", d="".join(_strokes(pixels)), fill=ink, fill_opacity=0.4)
    else:
        dashes = "5 4" if trace.stroke is Stroke.DASHED else _DASHES.get(trace.role, "none")
        path = "".join(_strokes(pixels))
        _add(parent, "path", d=path, stroke=ink, fill="none", stroke_width=1.4, stroke_dasharray=dashes)


def _strokes(pixels: Array) -> Iterator[str]:
    """SVG path commands for a line, with a gap at each point that is not finite."""
    down = False
    for x, y in pixels.tolist():
        known = math.isfinite(x) and math.isfinite(y)
        if known:
            yield f"{'L' if down else 'M'}{x:.1f} {y:.1f}"
        down = known


def _legend(root: Element, figure: Figure, left: float, top: int, width: int) -> int:
    """Returns the height of the figure with its legend."""
    x = left
    y = top + _LINE // 2
    for label, trace in {trace.label: trace for trace in figure.series if trace.label}.items():
        label = label if len(label) <= _LONGEST_LABEL else label[: _LONGEST_LABEL - 1] + "\u2026"
        room = 24 + len(label) * _CHARACTER + 8
        if x > left and x + room > width:
            x = left
            y = y + _LINE
        samples = {Stroke.MARKS: [(10, 0)], Stroke.FILL: [(0, -4), (20, -4), (20, 4), (0, 4)]}
        _series(root, trace, np.array(samples.get(trace.stroke, [(0, 0), (20, 0)]), float) + np.array([x, y]))
        _add(root, "text", label, x=x + 24, y=y + 4)
        x += room
    return y + _LINE
