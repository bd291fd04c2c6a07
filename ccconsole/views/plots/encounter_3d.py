"""An encounter in three dimensions, in characters: one frame for a camera and a time.

The wide view shows the Earth and both orbits, and the close view the covariance ellipsoids. Motion is two-body, and the
projection is parallel.
"""

import math
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np
from rich.text import Text

from ccconsole.astro.arrays import Array, apply, cross, dot, norm, transform, unit
from ccconsole.astro.frames import rtn_axes
from ccconsole.astro.two_body import EARTH_RADIUS_M, apsides_m, period_s, propagate
from ccconsole.maneuvers.displacement import MovedEncounter
from ccconsole.probability.contours import CIRCLE, sigma_ellipse_m
from ccconsole.probability.encounter import LEAST_SPEED_M_S, Body, Encounter
from ccconsole.views.plots.figure import Axis, Figure, Series, Stroke, marks, metres
from ccconsole.views.plots.render.legend import legend
from ccconsole.views.plots.render.raster import paint

SIGMAS = 3
PRIMARY = "series3"
SECONDARY = "series2"
BURNED = "series4"
_MOST_ZOOM = 4096.0


@dataclass(frozen=True)
class Camera:
    """At zero angles the wide view looks down on the encounter with north up, and the close one along -N with R up."""

    azimuth_deg: float = 30.0
    elevation_deg: float = 30.0
    zoom: float = 1.0

    def moved(self, azimuth_deg: float = 0.0, elevation_deg: float = 0.0, zoom: float = 1.0) -> "Camera":
        """Turned by these angles and zoomed by this factor, as far as the camera goes."""
        return Camera(
            (self.azimuth_deg + azimuth_deg) % 360,
            min(max(self.elevation_deg + elevation_deg, -90.0), 90.0),
            min(max(self.zoom * zoom, 1 / 64), _MOST_ZOOM),
        )

    def axes(self, up: Array, toward: Array) -> Array:
        """Rows: to the right, up, and toward the viewer. The arguments are the last two at zero angles."""
        azimuth = math.radians(self.azimuth_deg)
        elevation = math.radians(self.elevation_deg)
        level = math.cos(azimuth) * toward + math.sin(azimuth) * cross(up, toward)
        eye = math.cos(elevation) * level + math.sin(elevation) * up
        right = cross(up, level)
        return np.array([right, cross(eye, right), eye])


class Projection(NamedTuple):
    series: list[Series]
    centre_m: Array
    reach_m: float  # from the centre to the nearest edge
    triad: dict[str, Array]  # each axis, as the camera sees it


def wide_view(encounter: Encounter, camera: Camera, offset_s: float) -> Projection:
    """The Earth and both orbits. Zooming in closes on the primary."""
    bodies = (encounter.primary, encounter.secondary)
    down = unit(encounter.primary.r_m)
    east = cross(np.array([0.0, 0.0, 1.0]), down)
    axes = camera.axes(cross(down, unit(east) if norm(east) > 1e-9 else np.array([0.0, 1.0, 0.0])), down)
    grid = _GRATICULE @ axes.T
    drawn = [
        Series(EARTH_RADIUS_M * np.where(grid[:, 2:] > 0, grid[:, :2], np.nan), "shade"),
        Series(EARTH_RADIUS_M * _ROUND, "series1", "Earth"),
        marks(EARTH_RADIUS_M * axes[:2, 2] * np.sign(axes[2, 2]), "N" if axes[2, 2] > 0 else "S", "muted"),
    ]
    places = [axes @ propagate(body.r_m, body.v_m_s, np.array(offset_s))[0] for body in bodies]
    looks = (("+", PRIMARY, "primary"), ("X", SECONDARY, "secondary"))
    for body, (_, role, label) in zip(bodies[::-1], looks[::-1], strict=True):
        drawn.append(Series(_unhidden(_orbit_m(body, offset_s) @ axes.T), role, label))
    for place, (mark, _, label) in zip(places[::-1], looks[::-1], strict=True):
        drawn.append(marks(_unhidden(place[None]), mark, "strong", label))
    reach_m = 1.04 * max(float(apsides_m(body.r_m, body.v_m_s)[1]) for body in bodies)
    centre_m = places[0][:2] * max(1.0 - 1.0 / camera.zoom, 0.0)
    return Projection(drawn, centre_m, reach_m / camera.zoom, dict(zip("xyz", axes.T, strict=True)))


def close_view(encounter: Encounter, burned: MovedEncounter | None, camera: Camera, offset_s: float) -> Projection:
    """From the primary, in its RTN frame: both ellipsoids, and the secondary's path without and with the burn."""
    axes = camera.axes(np.array([1.0, 0.0, 0.0]), np.array([0.0, 0.0, 1.0]))
    reach_m = close_reach_m(encounter, burned) / camera.zoom
    first, second = (_at(body, offset_s) for body in (encounter.primary, encounter.secondary))
    seen = axes @ first.axes
    drawn: list[Series] = []
    centres: list[Series] = []
    for body, mark, role, name in ((first, "+", PRIMARY, "primary"), (second, "X", SECONDARY, "secondary")):
        centre_m = seen @ (body.r_m - first.r_m)
        covariance_m2 = transform(seen, body.position_covariance_m2)
        label = f"{name}, {SIGMAS} sigma" if covariance_m2.any() else f"{name} (no covariance)"
        if covariance_m2.any():
            drawn[:0] = _ellipsoid(covariance_m2, centre_m, role, label)
        centres.insert(0, marks(centre_m[:2], mark, "strong", label))
    if burned:
        since_s = offset_s - float(burned.tca_shift_s)
        path_m = _path_m(burned.encounter, reach_m, since_s) @ axes[:2].T
        drawn.append(Series(path_m, BURNED, "after the burn", Stroke.DASHED))
        centres.insert(
            0, marks(axes[:2] @ relative_m(burned.encounter, np.array(since_s)), "o", BURNED, "after the burn")
        )
    drawn.append(Series(_path_m(encounter, reach_m, offset_s) @ axes[:2].T, "series6", "secondary's path"))
    return Projection(drawn + centres, np.zeros(2), reach_m, dict(zip("RTN", axes.T, strict=True)))


def close_reach_m(encounter: Encounter, burned: MovedEncounter | None) -> float:
    """Half the close view's size. It shows both misses, and most of the ellipsoids unless that hides the misses."""
    miss_m = max(float(encounter.miss_m), float(burned.encounter.miss_m) if burned else 0.0)
    sigmas_m = SIGMAS * np.sqrt(np.linalg.eigvalsh(encounter.covariance_m2).clip(0.0))
    return max(1.25 * miss_m, min(0.6 * float(sigmas_m[2]), 2.5 * max(miss_m, float(sigmas_m[1]))), 10.0)


def relative_m(encounter: Encounter, times_s: Array) -> Array:
    """The secondary in the primary's RTN frame of each time."""
    r1, v1 = propagate(encounter.primary.r_m, encounter.primary.v_m_s, times_s)
    r2, _ = propagate(encounter.secondary.r_m, encounter.secondary.v_m_s, times_s)
    return apply(rtn_axes(r1, v1), r2 - r1)


def crossing_s(encounter: Encounter, distance_m: float) -> float:
    """How long the secondary takes to go this far past the primary, up to half a revolution."""
    half_s = float(period_s(encounter.primary.r_m, encounter.primary.v_m_s)) / 2
    return min(distance_m / max(float(encounter.speed_m_s), LEAST_SPEED_M_S), half_s)


def _at(body: Body, time_s: float) -> Body:
    r_m, v_m_s = propagate(body.r_m, body.v_m_s, np.array(time_s))
    return replace(body, r_m=r_m, v_m_s=v_m_s)


def _path_m(encounter: Encounter, reach_m: float, through_s: float) -> Array:
    """Long enough to leave the picture on both sides, and to reach the present place where that is near."""
    half_s = crossing_s(encounter, 30 * reach_m)
    most_s = crossing_s(encounter, math.inf)
    closest_s = float(-dot(encounter.offset_m, encounter.direction) / max(float(encounter.speed_m_s), LEAST_SPEED_M_S))
    middle_s = closest_s if abs(closest_s) < most_s / 8 else 0.0
    if half_s == most_s:
        half_s = min(max(half_s, abs(through_s - middle_s)), 8 * most_s)
    return relative_m(encounter, middle_s + np.linspace(-half_s, half_s, 241))


def _ellipsoid(covariance_m2: Array, centre_m: Array, role: str, label: str) -> list[Series]:
    """In the camera's axes: its outline, and the near halves of its three principal sections."""
    variances, vectors = np.linalg.eigh(covariance_m2)
    sigmas_m = np.sqrt(variances.clip(1e-12 * variances[2]))
    sections = _broken([np.roll(np.column_stack([CIRCLE, 0 * CIRCLE[:, 0]]), turn, axis=1) for turn in range(3)])
    facing = (sections / sigmas_m) @ vectors[2] > 0
    near_m = np.where(facing[:, None], SIGMAS * (sections * sigmas_m) @ vectors[:2].T, np.nan)
    return [
        Series(centre_m[:2] + near_m, role, "", Stroke.DASHED),
        Series(centre_m[:2] + sigma_ellipse_m(covariance_m2[:2, :2], SIGMAS), role, label),
    ]


def _orbit_m(body: Body, offset_s: float) -> Array:
    """One revolution, in finer steps near the present place, on which the view can zoom."""
    half_s = float(period_s(body.r_m, body.v_m_s)) / 2
    shares = np.union1d(np.linspace(-1, 1, 721), np.linspace(-0.2, 0.2, 41) ** 3)
    return propagate(body.r_m, body.v_m_s, offset_s + half_s * shares)[0]


def _unhidden(points_m: Array) -> Array:
    hidden = (points_m[:, 2] < 0) & (np.hypot(points_m[:, 0], points_m[:, 1]) < EARTH_RADIUS_M)
    return np.where(hidden[:, None], np.nan, points_m[:, :2])


def _broken(lines: list[Array]) -> Array:
    """Several lines as one, with a NaN after each."""
    return np.vstack([part for line in lines for part in (line, np.full((1, 3), np.nan))])


def _graticule() -> Array:
    """On the unit sphere: parallels every 30 degrees and meridians every 45."""
    x, y = CIRCLE.T
    parallels = [np.column_stack([CIRCLE * np.cos(at), 0 * x + np.sin(at)]) for at in np.radians([-60, -30, 0, 30, 60])]
    meridians = [np.column_stack([x * np.cos(at), x * np.sin(at), y]) for at in np.radians([0, 45, 90, 135])]
    return _broken(parallels + meridians)


_GRATICULE = _graticule()
_ROUND = np.column_stack([function(np.linspace(0, 2 * np.pi, 721)) for function in (np.cos, np.sin)])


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
        reach_m = close_reach_m(self.encounter, self.burned) / self.camera.zoom
        passing_s = crossing_s(self.encounter, 5 * reach_m if self.close else math.inf)
        return _round_down(passing_s / 50 / (1.0 if self.close else max(self.camera.zoom, 1.0)))


def draw_encounter(view: Encounter3D, width: int, height: int) -> list[Text]:
    """Exactly `height` lines, none wider than `width`: a title, the picture with its scale and axes, and a legend."""
    if width < LEAST_WIDTH or height < LEAST_HEIGHT:
        return [Text("(no room for the picture)"[: max(width, 0)], "muted"), *(Text() for _ in range(height))][:height]
    if view.close:
        projection = close_view(view.encounter, view.burned, view.camera, view.offset_s)
    else:
        projection = wide_view(view.encounter, view.camera, view.offset_s)
    below = legend(projection.series, width)[: (height - 4) // 3]
    rows = height - 1 - len(below)
    lines = [_title(view), *paint(_figure(projection, width, rows), width, rows), *below]
    for line in (lines[0], *below):
        line.truncate(width, overflow="ellipsis")
    return lines


def _title(view: Encounter3D) -> Text:
    camera = view.camera
    range_m = float(norm(relative_m(view.encounter, np.array(view.offset_s))))
    when = f"TCA {view.offset_s:+.6g} s" if abs(view.offset_s) > 1e-9 else "TCA"
    return Text.assemble(
        ("Close view" if view.close else "Wide view", "heading"),
        f"  {when}  range {metres(float(f'{range_m:.4g}'))}",
        (f"  azimuth {camera.azimuth_deg:.0f}  elevation {camera.elevation_deg:.0f}  zoom {camera.zoom:.4g}x", "muted"),
    )


def _figure(projection: Projection, width: int, rows: int) -> Figure:
    """A cell is twice as high as it is wide. The scale goes in the lower left corner, the axes in the lower right."""
    cell_m = 2 * projection.reach_m / min(width, 2 * rows)
    half_m = cell_m * np.array([width / 2, rows])
    low = projection.centre_m - half_m
    high = projection.centre_m + half_m

    def at(cells: Array) -> Array:
        """From cell widths, counted from the lower left corner."""
        return np.asarray(low + cell_m * cells)

    length_m = _round_down(cell_m * width / 5)
    end = 0.25 + length_m / cell_m
    bar = np.array([[0.25, 1.3], [0.25, 0.3], [end, 0.3], [end, 1.3]])
    extras = [Series(at(bar), "muted"), marks(at(np.array([end + 2.0, 1.0])), metres(length_m), "muted")]
    origin = np.array([width - _TRIAD_CELLS - 2.5, _TRIAD_CELLS + 2.0])
    by_depth = sorted(projection.triad.items(), key=lambda named_axis: named_axis[1][2])
    extras += [Series(at(origin + np.outer([0, _TRIAD_CELLS], axis[:2])), "muted") for _, axis in by_depth]
    extras += [marks(at(origin + (_TRIAD_CELLS + 1.5) * axis[:2]), name, "heading") for name, axis in by_depth]
    x, y = (Axis("", float(low[side]), float(high[side])) for side in (0, 1))
    return Figure(x, y, (*projection.series, *extras))


def _round_down(value: float) -> float:
    """To 1, 2 or 5 times a power of ten."""
    decade = 10.0 ** math.floor(math.log10(value))
    return decade * next((factor for factor in (5, 2) if value >= factor * decade), 1)
