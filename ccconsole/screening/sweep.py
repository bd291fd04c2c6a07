"""One task of a search: part of the catalogue against the primaries, down to the minute of each approach."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np

from ccconsole.astro.arrays import Array, Mask
from ccconsole.astro.two_body import EARTH_RADIUS_M, MU_M3_S2
from ccconsole.screening import propagation, sieve
from ccconsole.screening.ellipses import Ellipses, inner, length
from ccconsole.screening.primary_path import BETWEEN_SAMPLES_M, STEP_S, Ids, PathBatch
from ccconsole.screening.propagation import Indices
from ccconsole.screening.survey import survey

SLOW_M_S = 50.0
OVERLAP_S = 5.0  # each orbit is searched this far beyond its stretch, so that no approach is lost between two
_TIDE_PER_S2 = 2.1 * MU_M3_S2 / EARTH_RADIUS_M**3  # the most by which gravity differs over a metre
_SAME_PLACE_M = 1e-4  # docked craft share one element set, and differ by rounding alone
_PAIRS_AT_ONCE = 250_000  # of a primary's ellipse and an object
_SAMPLES_AT_ONCE = 100_000
_CELLS_A_PROBE = 4  # `stray_m_s` is valid for two on each side

PairedStates = Callable[[Indices, Array], tuple[Array, Array]]  # the position and velocity of each object at its time


@dataclass(frozen=True)
class Task:
    rows: Array  # of propagation.table
    ids: Ids
    spans_s: Array  # for each row, when it comes into force and when it goes out
    own: PathBatch
    start_s: float
    end_s: float
    distance_m: float


@dataclass(frozen=True)
class Findings:
    brackets: Indices  # rows of an object and the two samples around its minimum; one sample twice at an end
    decayed: Indices  # the objects that SGP4 loses before the end


class Secondaries(NamedTuple):
    ellipses: Ellipses  # by object and segment
    alive: Mask  # by object and segment: it may have states there
    ids: Ids  # by object
    from_s: Array
    until_s: Array
    stray_m_s: Array  # as a path's
    states: PairedStates  # in TEME


def sweep(task: Task) -> Findings:
    satellites = propagation.models(task.rows)
    surveyed = survey(satellites, task.rows, task.start_s, task.end_s, task.spans_s)
    until_s = np.minimum(task.spans_s[:, 1], surveyed.gone_s - OVERLAP_S)
    states = partial(propagation.paired_states, satellites)
    others = Secondaries(
        surveyed.ellipses, surveyed.alive, task.ids, task.spans_s[:, 0], until_s, surveyed.stray_m_s, states
    )
    return Findings(brackets_on(task.own, others, task.start_s, task.distance_m), surveyed.decayed)


def brackets_on(own: PathBatch, others: Secondaries, start_s: float, distance_m: float) -> Indices:
    """The brackets of `Findings`."""
    found = [np.empty((0, 3), np.intp)]
    size = max(_PAIRS_AT_ONCE // len(own.segments), 1)
    for first in range(0, len(others.alive), size):
        part = slice(first, first + size)
        ellipses = Ellipses(*(field[..., part, :] for field in others.ellipses))
        paths, objects, opens_s, closes_s = sieve.windows(own, ellipses, others.alive[part], distance_m)
        objects += first
        opens_s = np.maximum(opens_s + start_s, others.from_s[objects] - OVERLAP_S)
        closes_s = np.minimum(closes_s + start_s, others.until_s[objects] + OVERLAP_S)
        closes_s[own.ids[paths] == others.ids[objects]] = -np.inf
        for spans in _spans(own, paths, objects, opens_s, closes_s):
            samples = _samples(_near(own, others, spans, distance_m), len(own.times_s))
            found.append(_brackets(own, others.states, *samples, distance_m))
    return np.concatenate(found)


def _spans(own: PathBatch, paths: Indices, objects: Indices, opens_s: Array, closes_s: Array) -> Iterator[Indices]:
    """The windows, by object, in batches of whole objects. Rows: path, object, and the two samples that enclose it."""
    starts_s = own.times_s[own.first][paths]
    ends_s = own.times_s[own.last][paths]
    inside = (closes_s >= np.maximum(starts_s, opens_s)) & (opens_s <= ends_s)
    cells = (own.last - own.first)[paths]
    step_s = (ends_s - starts_s) / cells
    first = np.floor((opens_s - starts_s) / step_s).clip(0, cells - 1).astype(np.intp)
    last = np.ceil((closes_s - starts_s) / step_s).clip(first + 1, cells).astype(np.intp)
    order = np.flatnonzero(inside)[np.argsort(objects[inside], kind="stable")]
    spans = np.array([paths, objects, own.first[paths] + first, own.first[paths] + last]).take(order, axis=1)
    batch = (np.cumsum(np.bincount(spans[1], (last - first + 1)[order])) // _SAMPLES_AT_ONCE)[spans[1]]
    yield from np.split(spans, np.flatnonzero(np.diff(batch)) + 1, axis=1)


def _near(own: PathBatch, others: Secondaries, spans: Indices, distance_m: float) -> Indices:
    """The pieces of the spans in which the pair may come within the distance. Rows: object, first and last sample.

    Each piece is judged from the one state in its middle: the pair moves along a straight line, but for the tide and
    for what each object may stray. That saves two of three states, which are most of the cost of a search.
    """
    rows, pieces = sieve.spread(0 * spans[0], (spans[3] - spans[2] - 1) // _CELLS_A_PROBE)
    paths, objects, first, last = spans.take(rows, axis=1)
    first += pieces * _CELLS_A_PROBE
    last = np.minimum(first + _CELLS_A_PROBE, last)
    middle = (first + last) // 2
    times_s = own.times_s[middle]
    gap_m, closing_m_s = _relative(own, others.states, objects, middle)
    speed_m_s = length(closing_m_s)
    after_s = own.times_s[last] - times_s  # at least the time before
    closest_s = -inner(gap_m, closing_m_s) / np.maximum(speed_m_s, 1e-9) ** 2
    miss_m = length(gap_m + closest_s.clip(own.times_s[first] - times_s, after_s) * closing_m_s)
    tide_m = _TIDE_PER_S2 * after_s**2 * (length(gap_m) / 2 + speed_m_s * after_s / 6)
    stray_m = (own.stray_m_s[paths] + others.stray_m_s[objects]) * after_s
    clear = miss_m > distance_m + tide_m + stray_m + BETWEEN_SAMPLES_M  # never where there is no state
    return np.array([objects[~clear], first[~clear], last[~clear]])


def _samples(pieces: Indices, count: int) -> tuple[Indices, Indices]:
    """Each object and sample of the pieces, once and in order. The paths have `count` samples together."""
    objects, first, last = pieces
    keys = np.sort(sieve.spread(objects * count + first, objects * count + last)[1])
    return np.divmod(keys[np.diff(keys, prepend=-1) > 0], count)


def _relative(own: PathBatch, states: PairedStates, objects: Indices, samples: Indices) -> tuple[Array, Array]:
    """Each object's position and velocity from its sample, with components first."""
    r_m, v_m_s = states(objects, own.times_s[samples])
    return r_m.T - own.r_m.take(samples, axis=1), v_m_s.T - own.v_m_s.take(samples, axis=1)


def _brackets(own: PathBatch, states: PairedStates, objects: Indices, samples: Indices, distance_m: float) -> Indices:
    gap_m, closing_m_s = _relative(own, states, objects, samples)
    opening = inner(gap_m, closing_m_s)
    range_m = length(gap_m)
    opening[range_m < _SAME_PLACE_M] = 0.0
    joined = (np.diff(samples) == 1) & (np.diff(objects) == 0) & np.isfinite(opening[:-1] + opening[1:])
    joined &= ~own.is_last[samples[:-1]]

    turns = np.flatnonzero(joined & (opening[:-1] < 0) & (opening[1:] >= 0))
    before_m = gap_m[:, turns]
    chord_m = gap_m[:, turns + 1] - gap_m[:, turns]
    along = (-inner(before_m, chord_m) / np.maximum(inner(chord_m, chord_m), 1e-12)).clip(0, 1)
    bend_m = _TIDE_PER_S2 * np.maximum(range_m[turns], range_m[turns + 1]) * STEP_S**2 / 8
    bend_m += own.stray_m_s[np.searchsorted(own.last, samples[turns])] * STEP_S / 8  # a large burn inside the cell
    turns = turns[length(before_m + along * chord_m) <= distance_m + bend_m + BETWEEN_SAMPLES_M]

    # A slow pair may be closest where the span, or either object's states, begin or end.
    ends: Mask = np.zeros(len(samples), bool)
    ends[:-1] |= joined & (opening[:-1] >= 0) & ~np.append(False, joined[:-1])[: len(joined)]
    ends[1:] |= joined & (opening[1:] < 0) & ~np.append(joined[1:], False)[: len(joined)]
    edges = np.flatnonzero(ends & (range_m <= distance_m) & (length(closing_m_s) < SLOW_M_S))
    first = np.concatenate([turns, edges])
    last = np.concatenate([turns + 1, edges])
    return np.column_stack([objects[first], samples[first], samples[last]])
