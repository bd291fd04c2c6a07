"""When two objects can be close at all, from their ellipses alone.

The tests are those of Hoots, Crawford and Roehrich (height, path, time), plus one of phase, which is the one that
thins out coplanar pairs. Each is widened by both ellipses' bounds, and only ever discards what cannot be close.
"""

import numpy as np

from ccconsole.astro.arrays import Array, Mask
from ccconsole.screening.ellipses import SEGMENT_S, TURN, Ellipses, across, inner, length, wrapped
from ccconsole.screening.primary_path import PathBatch
from ccconsole.screening.propagation import Indices

_ROUNDING = 1e-5  # far above that of single precision
_COPLANAR = 0.7  # the sine of the widest arc about a node that is still told apart from the other node's

Windows = tuple[Indices, Array, Array]  # whose each is, and when it opens and closes


def windows(own: PathBatch, others: Ellipses, alive: Mask, distance_m: float) -> tuple[Indices, Indices, Array, Array]:
    """For `others` by object and segment: each window's path and object, and its times from the start of the search."""
    most_per_m = own.band_per_m[1]
    reach_rad = (
        distance_m * most_per_m / np.maximum(1 - distance_m * most_per_m, 1e-9)
    )  # at least the angle between them
    own_fits = (own.ellipses.trusted > 0) & (reach_rad < 0.3)
    places, objects = _candidates(own, others, alive, reach_rad, own_fits)
    segments = own.segments[places]

    fits = own_fits[places] & (others.trusted[objects, segments] > 0)
    fitted = np.flatnonzero(fits)
    unfitted = np.flatnonzero(~fits)
    flat = Ellipses(*(field.reshape(*field.shape[:-2], -1) for field in others))
    other = flat.take(objects[fitted] * alive.shape[1] + segments[fitted])
    pairs, opens_s, closes_s = _meetings(own.ellipses.take(places[fitted]), other, reach_rad[places[fitted]])
    pairs = np.concatenate([fitted[pairs], unfitted])
    opens_s = np.concatenate([opens_s, np.zeros(len(unfitted))]) + segments[pairs] * SEGMENT_S
    closes_s = np.concatenate([closes_s, np.full(len(unfitted), SEGMENT_S)]) + segments[pairs] * SEGMENT_S
    return own.paths[places[pairs]], objects[pairs], opens_s, closes_s


@np.errstate(invalid="ignore")
def _candidates(
    own: PathBatch, others: Ellipses, alive: Mask, reach_rad: Array, own_fits: Mask
) -> tuple[Indices, Indices]:
    """The primaries' ellipses and the objects that pass the cheap tests, of height and of phase, in their segment."""
    least, most = others.band_per_m()
    own_least = own.band_per_m[0] - reach_rad * own.band_per_m[1]
    own_most = own.band_per_m[1] * (1 + reach_rad)
    own_phases = _phases(own.ellipses, reach_rad)
    found = [np.empty((2, 0), np.intp)]
    for segment in np.unique(own.segments).tolist():
        places = np.flatnonzero(own.segments == segment)
        trusted = others.trusted[:, segment] > 0
        apart = (least[:, segment] > own_most[places, None]) | (most[:, segment] < own_least[places, None])
        kept = alive[:, segment] & ~(trusted & apart)
        objects = np.flatnonzero(kept.any(axis=0))
        phases = _phases(Ellipses(*(field[..., objects, segment] for field in others)), 0.0)
        never = _out_of_phase(own_phases[:, places], phases) & own_fits[places, None] & trusted[objects]
        rows, columns = np.nonzero(kept[:, objects] & ~never)
        found.append(np.array([places[rows], objects[columns]]))
    places, objects = np.concatenate(found, axis=1)
    return places, objects


def _phases(ellipses: Ellipses, reach_rad: Array | float) -> Array:
    """Rows for `_out_of_phase`. Single precision halves the time of a test that is made for every pair."""
    turned_rad = ellipses.rate_rad_s * SEGMENT_S / 2
    sine = np.sin(ellipses.angle_rad + turned_rad)
    cosine = np.cos(ellipses.angle_rad + turned_rad)
    sideways = across(ellipses.normal, ellipses.origin)
    outward = cosine * ellipses.origin + sine * sideways
    forward = cosine * sideways - sine * ellipses.origin
    margins_rad = ellipses.plane_error_rad + reach_rad, _unevenness_rad(ellipses), turned_rad
    return np.vstack([outward, forward, ellipses.normal, *margins_rad], dtype=np.float32)


def _out_of_phase(own: Array, other: Array) -> Mask:
    """For every pair: one is so far ahead of the other, counted from their node, that they cannot meet in the segment.

    It is the phase test of `_meetings`, with 2 asin(x) widened to pi x, and needs no node. With planes at I and a lead
    of L in the middle of the segment, outward . outward + forward . forward = (1 + cos I) cos L.
    """
    own_slack_rad, own_uneven_rad, own_turned_rad = own[9:, :, None]
    slack_rad, uneven_rad, turned_rad = other[9:]
    scale = np.maximum(1 + own[6:9].T @ other[6:9], _ROUNDING)
    allowed_rad = np.pi * (own_slack_rad + slack_rad) / np.sqrt(2 * scale)
    allowed_rad += np.abs(own_turned_rad - turned_rad)
    allowed_rad += own_uneven_rad + uneven_rad
    out: Mask = own[:6].T @ other[:6] < scale * np.cos(np.minimum(allowed_rad, np.pi)) - _ROUNDING
    return out


def _meetings(own: Ellipses, other: Ellipses, reach_rad: Array) -> Windows:
    """Windows within the segment, for pairs of ellipses."""
    node = across(own.normal, other.normal)
    sine = length(node)
    node = np.where(sine > 1e-9, node / np.maximum(sine, 1e-9), own.origin)
    slack_rad = reach_rad + own.plane_error_rad + other.plane_error_rad
    coplanar = slack_rad >= _COPLANAR * sine
    arc_rad = np.where(coplanar, np.pi, np.arcsin(slack_rad / np.maximum(sine, slack_rad)))

    # Path: near a node, the two radii must be able to agree.
    lean_per_m = other.level_per_m * other.shape - own.level_per_m * own.shape
    step_per_m = other.level_per_m - own.level_per_m
    at_node_per_m = inner(lean_per_m, node) * ~coplanar
    margin_per_m = (
        length(lean_per_m) * np.minimum(arc_rad + own.plane_error_rad, 1.0)
        + reach_rad * (other.level_per_m * other.eccentricity + own.band_per_m()[1])
        + own.level_error_per_m
        + other.level_error_per_m
    )
    crossing = np.abs(step_per_m + np.array([at_node_per_m, -at_node_per_m])) <= margin_per_m
    crossing[1] &= ~coplanar

    # Phase: for bearings a and b from the node, and planes at I, sin(angle / 2) >= cos(I / 2) |sin((a - b) / 2)|.
    own_node_rad = own.bearing_rad(node)
    other_node_rad = other.bearing_rad(node)
    half_cosine = length(own.normal + other.normal) / 2
    allowed_rad = 2 * np.arcsin(slack_rad / np.maximum(2 * half_cosine, slack_rad))
    allowed_rad += _unevenness_rad(own) + _unevenness_rad(other)
    lead_rad = (other.angle_rad - other_node_rad) - (own.angle_rad - own_node_rad)
    gain_rad_s = other.rate_rad_s - own.rate_rad_s

    def in_phase(pairs: Indices | slice, opens_s: Array | float, closes_s: Array | float) -> Mask:
        middle_rad = wrapped(lead_rad[pairs] + gain_rad_s[pairs] * (opens_s + closes_s) / 2)
        swing_rad: Array = allowed_rad[pairs] + np.abs(gain_rad_s[pairs]) * (closes_s - opens_s) / 2
        return np.abs(middle_rad) <= swing_rad

    # Time: both must be on their arcs about the same node at once.
    sides, pairs = np.nonzero(crossing & in_phase(slice(None), 0.0, SEGMENT_S))
    own_visits = _visits(own.take(pairs), own_node_rad[pairs] + np.pi * sides, arc_rad[pairs])
    other_visits = _visits(other.take(pairs), other_node_rad[pairs] + np.pi * sides, arc_rad[pairs])
    rows, opens_s, closes_s = _during(own_visits, np.zeros(len(pairs)), np.full(len(pairs), SEGMENT_S))
    inner_rows, opens_s, closes_s = _during(other_visits[:, rows], opens_s, closes_s)
    pairs = pairs[rows[inner_rows]]
    kept = in_phase(pairs, opens_s, closes_s)
    return pairs[kept], opens_s[kept], closes_s[kept]


def _unevenness_rad(ellipses: Ellipses) -> Array:
    """The most by which the bearing can differ from the evenly growing angle."""
    e = ellipses.eccentricity
    return np.asarray(e + 2 * np.arcsin(e / (1 + np.sqrt(1 - e**2))) + ellipses.angle_error_rad)


def _visits(ellipses: Ellipses, bearing_rad: Array, arc_rad: Array) -> Array:
    """Rows: when one visit to the arc begins, how long it lasts, and the period."""
    enters_rad, leaves_rad = ellipses.mean_angle_rad(np.array([bearing_rad - arc_rad, bearing_rad + arc_rad]))
    lasts_rad = np.minimum(leaves_rad - enters_rad + 2 * ellipses.angle_error_rad, TURN)
    begins_rad = enters_rad - ellipses.angle_error_rad - ellipses.angle_rad
    return np.asarray(np.array([begins_rad, lasts_rad, np.full_like(lasts_rad, TURN)]) / ellipses.rate_rad_s)


def _during(visits: Array, opens_s: Array, closes_s: Array) -> Windows:
    """The parts of each row's window that its visits cover."""
    begins_s, lasts_s, period_s = visits
    first = np.ceil((opens_s - begins_s - lasts_s) / period_s).astype(np.intp)
    rows, turns = spread(first, np.floor((closes_s - begins_s) / period_s).astype(np.intp))
    arrives_s = begins_s[rows] + turns * period_s[rows]
    return rows, np.maximum(arrives_s, opens_s[rows]), np.minimum(arrives_s + lasts_s[rows], closes_s[rows])


def spread(first: Indices, last: Indices) -> tuple[Indices, Indices]:
    """Every whole number from each `first` to its `last`, beside the row that it comes from."""
    counts = np.maximum(last - first + 1, 0)
    rows = np.repeat(np.arange(len(counts)), counts)
    return rows, np.arange(len(rows)) + (first - np.cumsum(counts) + counts)[rows]
