"""An encounter in three dimensions, in characters: one frame for a camera and a time."""

import math
from dataclasses import dataclass, field

import numpy as np
from rich.text import Text

from ccconsole.astro.arrays import Array, norm
from ccconsole.maneuvers.displacement import MovedEncounter
from ccconsole.probability.encounter import Encounter
from ccconsole.views.plots import scene_views
from ccconsole.views.plots.figure import Axis, Figure, Series, marks, metres
from ccconsole.views.plots.legend import legend
from ccconsole.views.plots.scene_canvas import paint
from ccconsole.views.plots.scene_views import Camera, Layout

LEAST_WIDTH = 30
LEAST_HEIGHT = 8
_TRIAD_CELLS = 4.0


@dataclass(frozen=True)
class Encounter3D:
    encounter: Encounter  # one case, at TCA
    burned: MovedEncounter | None = None
    close: bool = False  # else the wide view
    camera: Camera = field(default_factory=Camera)
    offset_s: float = 0.0  # from TCA

    @property
    def step_s(self) -> float:
        """A round step of time in which things move by a cell or two."""
        reach_m = scene_views.close_reach_m(self.encounter, self.burned) / self.camera.zoom
        passing_s = scene_views.crossing_s(self.encounter, 5 * reach_m if self.close else math.inf)
        return _round_down(passing_s / 50 / (1.0 if self.close else max(self.camera.zoom, 1.0)))


def draw_scene(scene: Encounter3D, width: int, height: int) -> list[Text]:
    """Exactly `height` lines, none wider than `width`: a title, the picture with its scale and axes, and a legend."""
    if width < LEAST_WIDTH or height < LEAST_HEIGHT:
        return [Text("(no room for the scene)"[: max(width, 0)], "muted"), *(Text() for _ in range(height))][:height]
    if scene.close:
        layout = scene_views.close(scene.encounter, scene.burned, scene.camera, scene.offset_s)
    else:
        layout = scene_views.wide(scene.encounter, scene.camera, scene.offset_s)
    below = legend(layout.series, width)[: (height - 4) // 3]
    rows = height - 1 - len(below)
    lines = [_title(scene), *paint(_figure(layout, width, rows), width, rows), *below]
    for line in (lines[0], *below):
        line.truncate(width, overflow="ellipsis")
    return lines


def _title(scene: Encounter3D) -> Text:
    camera = scene.camera
    range_m = float(norm(scene_views.relative_m(scene.encounter, np.array(scene.offset_s))))
    when = f"TCA {scene.offset_s:+.6g} s" if abs(scene.offset_s) > 1e-9 else "TCA"
    return Text.assemble(
        ("Close view" if scene.close else "Wide view", "heading"),
        f"  {when}  range {metres(float(f'{range_m:.4g}'))}",
        (f"  azimuth {camera.azimuth_deg:.0f}  elevation {camera.elevation_deg:.0f}  zoom {camera.zoom:.4g}x", "muted"),
    )


def _figure(layout: Layout, width: int, rows: int) -> Figure:
    """A cell is twice as high as it is wide. The scale goes in the lower left corner, the axes in the lower right."""
    cell_m = 2 * layout.reach_m / min(width, 2 * rows)
    half_m = cell_m * np.array([width / 2, rows])
    low = layout.centre_m - half_m
    high = layout.centre_m + half_m

    def at(cells: Array) -> Array:
        """From cell widths, counted from the lower left corner."""
        return np.asarray(low + cell_m * cells)

    length_m = _round_down(cell_m * width / 5)
    end = 0.25 + length_m / cell_m
    bar = np.array([[0.25, 1.3], [0.25, 0.3], [end, 0.3], [end, 1.3]])
    extras = [Series(at(bar), "muted"), marks(at(np.array([end + 2.0, 1.0])), metres(length_m), "muted")]
    origin = np.array([width - _TRIAD_CELLS - 2.5, _TRIAD_CELLS + 2.0])
    by_depth = sorted(layout.triad.items(), key=lambda each: each[1][2])
    extras += [Series(at(origin + np.outer([0, _TRIAD_CELLS], axis[:2])), "muted") for _, axis in by_depth]
    extras += [marks(at(origin + (_TRIAD_CELLS + 1.5) * axis[:2]), name, "heading") for name, axis in by_depth]
    x, y = (Axis("", float(low[side]), float(high[side])) for side in (0, 1))
    return Figure(x, y, (*layout.series, *extras))


def _round_down(value: float) -> float:
    """To 1, 2 or 5 times a power of ten."""
    decade = 10.0 ** math.floor(math.log10(value))
    return decade * (5 if value >= 5 * decade else 2 if value >= 2 * decade else 1)
