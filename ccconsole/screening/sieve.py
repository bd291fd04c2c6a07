"""When two objects can be close at all, from their ellipses alone.

The tests are those of Hoots, Crawford and Roehrich (height, path, time), plus one of phase, which is the one that
thins out coplanar pairs. Each is widened by both ellipses' bounds, and only ever discards what cannot be close.
"""

import numpy as np

from ccconsole.astro.arrays import Array, Mask
from ccconsole.screening.ellipses import SEGMENT_S, TURN, Ellipses, across, inner, length, wrapped
from ccconsole.screening.primary_path import PrimaryPath
from ccconsole.screening.propagation import Indices

_COPLANAR = 0.7  # the sine of the widest arc about a node that is still told apart from the other node's

Windows = tuple[Indices, Array, Array]  # whose each is, and when it opens and closes


def windows(path: PrimaryPath, others: Ellipses, alive: Mask, distance_m: float) -> Windows:
    """For `others` by object and segment: each window's object, and its times from the start of the search."""
    least, most = (bound[:, path.segments] for bound in others.band_per_m())
    own_least, own_most = path.band_per_m
    reach_rad = distance_m * own_most / np.maximum(1 - distance_m * own_most, 1e-9)  # at least the angle between them
    trusted = others.trusted[:, path.segments] > 0
    apart = (least > own_most * (1 + reach_rad)) | (most < own_least - reach_rad * own_most)
    objects, places = np.nonzero(alive[:, path.segments] & ~(trusted & apart))
    segments = path.segments[places]

    fits = trusted[objects, places] & (path.ellipses.trusted[places] > 0) & (reach_rad[places] < 0.3)
    fitted = np.flatnonzero(fits)
    unfitted = np.flatnonzero(~fits)
    flat = Ellipses(*(field.reshape(*field.shape[:-2], -1) for field in others))
    other = flat.take(objects[fitted] * alive.shape[1] + segments[fitted])
    pairs, opens_s, closes_s = _meetings(path.ellipses.take(places[fitted]), other, reach_rad[places[fitted]])
    pairs = np.concatenate([fitted[pairs], unfitted])
    opens_s = np.concatenate([opens_s, np.zeros(len(unfitted))])
    closes_s = np.concatenate([closes_s, np.full(len(unfitted), SEGMENT_S)])
    return objects[pairs], opens_s + segments[pairs] * SEGMENT_S, closes_s + segments[pairs] * SEGMENT_S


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
