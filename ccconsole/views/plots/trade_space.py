"""Trade spaces as heat maps, one character to a burn. Glyphs carry the meaning as well as colours."""

from collections.abc import Iterator

import numpy as np
from rich.text import Text

from ccconsole.assessment.risk import Codes
from ccconsole.astro.arrays import Array, Mask, norm
from ccconsole.config.maneuver import AXES
from ccconsole.config.policy import Level
from ccconsole.maneuvers.trade_spaces import PlaneGrid, TradeSpace
from ccconsole.views.plots.figure import HOUR_STEPS, Axis, hours_before, metres

QUANTITIES = ("Pc", "Miss distance", "Radial separation")
DELTA_V = "Delta-v"
MARGIN = 8  # columns for the labels of the rows
_LEAST_ROWS_APART = 3  # of the labels
_FULL = "\u2588"
_DARK = "\u2593"
_MEDIUM = "\u2592"
_LIGHT = "\u2591"
_DOT = "\u00b7"
_CONTOUR = "o"
_RING = "+"
_BARRED = "/"
_UNREACHED = "-"
_CURSOR = "@"

Band = tuple[str, str, str]  # glyph, role, meaning


def heat_map(space: TradeSpace, quantity: str, cursor: tuple[int, int] | None) -> list[Text]:
    """The rows from the greatest delta-v down, and the scale of the columns."""
    codes, bands = _classified(space, quantity)
    rows = len(codes)
    labels = _row_labels(space)
    middle = rows // 2
    apart = next((count for count in range(_LEAST_ROWS_APART, middle) if middle % count == 0), max(middle, 1))
    labelled = range(0, rows, apart)
    lines = []
    for row in reversed(range(rows)):
        line = Text.assemble(
            (f"{labels[row]:>{MARGIN - 1}}\u2524" if row in labelled else "\u2502".rjust(MARGIN), "muted")
        )
        for column, code in enumerate(codes[row].tolist()):
            line.append(*((_CURSOR, "choice") if cursor == (row, column) else bands[code][:2]))
        lines.append(line)
    return [*lines, _scale(space)]


def _row_labels(space: TradeSpace) -> list[str]:
    if space.plane:
        return [metres(float(f"{at_m:.{3 if 1 < abs(at_m) < 999 else 2}g}")) for at_m in space.plane.radial_m.round(6)]
    return [f"{100 * size_m_s:+.3g}" for size_m_s in space.dv_m_s[:, 0, AXES.index(space.axes[0])]]


def legend(space: TradeSpace, quantity: str) -> list[Text]:
    """An entry for each glyph that is on the map."""
    codes, bands = _classified(space, quantity)
    return [Text.assemble(bands[code][:2], (f" {bands[code][2]}", "muted")) for code in np.unique(codes).tolist()]


def _classified(space: TradeSpace, quantity: str) -> tuple[Codes, list[Band]]:
    if quantity == "Pc":
        codes, bands = _by_pc(space)
    elif quantity == DELTA_V:
        codes, bands = _by_size(space)
    else:
        codes, bands = _by_distance(space, quantity)
    for mask, band in _overlays(space):
        codes = np.where(mask, len(bands), codes)
        bands.append(band)
    return codes, bands


def _by_pc(space: TradeSpace) -> tuple[Codes, list[Band]]:
    bands = [
        (_FULL, "red", "red"),
        (_DARK, "amber", "amber"),
        ("?", "unknown", "unknown"),
        (_MEDIUM, "green", "green"),
        (_LIGHT, "green", "under 1e-7"),
        (_DOT, "green", "meets the goal"),
    ]
    green = np.where(space.meets_goal, 5, np.where(space.pc < 1e-7, 4, 3))
    return np.where(space.level > Level.GREEN, Level.RED - space.level, green), bands


def _by_distance(space: TradeSpace, quantity: str) -> tuple[Codes, list[Band]]:
    values_m = space.miss_m if quantity == "Miss distance" else np.abs(space.radial_m)
    top_m = max(float(values_m.max()), 1.0)
    edges_m = [float(f"{top_m * share:.1g}") for share in (0.04, 0.1, 0.25, 0.55)]
    meanings = [*(f"under {metres(edge_m)}" for edge_m in edges_m), "more"]
    glyphs = (_FULL, _DARK, _MEDIUM, _LIGHT, _DOT)
    return np.digitize(values_m, edges_m), [
        (glyph, "series1", word) for glyph, word in zip(glyphs, meanings, strict=True)
    ]


def _by_size(space: TradeSpace) -> tuple[Codes, list[Band]]:
    """In bands that each have about a fifth of the cells."""
    sizes_cm_s: Array = 100 * norm(space.dv_m_s)
    fifths = np.quantile(sizes_cm_s[sizes_cm_s > 0], (0.2, 0.4, 0.6, 0.8)) if sizes_cm_s.any() else [1.0]
    edges_cm_s = sorted({float(f"{edge:.2g}") for edge in fifths})
    meanings = [*(f"under {edge:g} cm/s" for edge in edges_cm_s), "more"]
    glyphs = (_DOT, _LIGHT, _MEDIUM, _DARK, _FULL)
    bands = [(glyph, "series1", meaning) for glyph, meaning in zip(glyphs, meanings, strict=False)]
    return np.digitize(sizes_cm_s, edges_cm_s), bands


def _overlays(space: TradeSpace) -> Iterator[tuple[Mask, Band]]:
    if space.plane is None and len(space.axes) == 2:
        size_m_s = norm(space.dv_m_s)
        step_m_s = float(np.abs(space.dv_m_s).max()) / 2
        rings = _edge(size_m_s <= step_m_s) | _edge(size_m_s <= 2 * step_m_s * (1 + 1e-9))
        yield (
            rings & (space.level == Level.GREEN),
            (_RING, "series2", f"{100 * step_m_s:.3g} and {200 * step_m_s:.3g} cm/s"),
        )
    unreached = ~space.plane.reached if space.plane else False
    yield _edge(space.meets_goal | unreached), (_CONTOUR, "strong", "edge of the goal")
    for violation, barred in reversed(space.ruled_out.items()):
        yield barred, (_BARRED, "shade", violation.text)
    if space.plane:
        yield from _plane_overlays(space.plane)


def _plane_overlays(plane: PlaneGrid) -> Iterator[tuple[Mask, Band]]:
    yield ~plane.reached, (_UNREACHED, "shade", f"out of reach with {100 * plane.greatest_m_s:g} cm/s")
    for point_m, glyph, meaning in ((np.zeros(2), "+", "primary"), (plane.miss_m, "X", "no burn")):
        here = np.zeros(plane.reached.shape, dtype=bool)
        here[plane.cell_of(point_m)] = True
        yield here, (glyph, "strong", meaning)


def _edge(inside: Mask) -> Mask:
    """The cells inside that touch one outside."""
    padded = np.pad(inside, 1, mode="edge")
    return inside & ~(padded[:-2, 1:-1] & padded[2:, 1:-1] & padded[1:-1, :-2] & padded[1:-1, 2:])


def _scale(space: TradeSpace) -> Text:
    if space.plane:
        axis = Axis("", float(space.plane.horizontal_m[0]), float(space.plane.horizontal_m[-1]), metres)
    elif len(space.axes) == 2:
        values = 100 * space.dv_m_s[0, :, AXES.index(space.axes[1])]
        axis = Axis("", float(values[0]), float(values[-1]), lambda value: f"{value + 0.0:+.4g}")
    else:
        hours = -space.lead_s[0] / 3600
        axis = Axis("", float(hours[0]), max(float(hours[-1]), float(hours[0]) + 1e-6), hours_before, HOUR_STEPS)
    columns = space.pc.shape[1]
    scale = ""
    for tick in axis.ticks(max(columns // 9, 2)):
        place = MARGIN + round((tick - axis.low) / axis.span * (columns - 1))
        label = axis.spell(tick)
        fits = place + len(label) < MARGIN + columns
        start = place if fits else place - len(label)
        label = f"\u2502{label}" if fits else f"{label}\u2502"
        if start > len(scale):
            scale = scale.ljust(start) + label
    return Text(scale, "muted")
