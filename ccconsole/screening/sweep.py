"""One task of a search: part of the catalogue against the primaries, down to the minute of each approach."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np

from ccconsole.astro.arrays import Array, Mask
from ccconsole.astro.two_body import EARTH_RADIUS_M, MU_M3_S2
from ccconsole.screening import propagation, sieve
from ccconsole.screening.ellipses import Ellipses, inner, length
from ccconsole.screening.primary_path import BETWEEN_SAMPLES_M, PrimaryPath
from ccconsole.screening.propagation import Indices
from ccconsole.screening.survey import survey

SLOW_M_S = 50.0
OVERLAP_S = 5.0  # each orbit is searched this far beyond its stretch, so that no approach is lost between two
_TIDE_PER_S2 = 2.1 * MU_M3_S2 / EARTH_RADIUS_M**3  # the most by which gravity differs over a metre
_SAME_PLACE_M = 1e-4  # docked craft share one element set, and differ by rounding alone
_SAMPLES_AT_ONCE = 200_000

PairedStates = Callable[[Indices, Array], tuple[Array, Array]]  # the position and velocity of each object at its time


@dataclass(frozen=True)
class Task:
    rows: Array  # of propagation.table
    spans_s: Array  # for each row, when it comes into force and when it goes out
    paths: Sequence[PrimaryPath]
    start_s: float
    end_s: float
    distance_m: float


@dataclass(frozen=True)
class Findings:
    """For each path, rows of an object and the two samples around its minimum; one sample twice at an end."""

    brackets: list[Indices]
    decayed: Indices  # the objects that SGP4 loses before the end


class Secondaries(NamedTuple):
    ellipses: Ellipses  # by object and segment
    alive: Mask  # by object and segment: it may have states there
    from_s: Array  # by object
    until_s: Array
    states: PairedStates  # in TEME


def sweep(task: Task) -> Findings:
    satellites = propagation.models(task.rows)
    surveyed = survey(satellites, task.rows, task.start_s, task.end_s, task.spans_s)
    until_s = np.minimum(task.spans_s[:, 1], surveyed.gone_s - OVERLAP_S)
    states = partial(propagation.paired_states, satellites)
    others = Secondaries(surveyed.ellipses, surveyed.alive, task.spans_s[:, 0], until_s, states)
    return Findings([brackets_on(path, others, task.start_s, task.distance_m) for path in task.paths], surveyed.decayed)


def brackets_on(path: PrimaryPath, others: Secondaries, start_s: float, distance_m: float) -> Indices:
    """The rows of `Findings` for one path."""
    objects, opens_s, closes_s = sieve.windows(path, others.ellipses, others.alive, distance_m)
    opens_s = np.maximum(opens_s + start_s, others.from_s[objects] - OVERLAP_S)
    closes_s = np.minimum(closes_s + start_s, others.until_s[objects] + OVERLAP_S)
    batches = _samples(path, objects, opens_s, closes_s)
    return np.concatenate([_brackets(path, others.states, *batch, distance_m) for batch in batches])


def _samples(path: PrimaryPath, objects: Indices, opens_s: Array, closes_s: Array) -> Iterator[tuple[Indices, Indices]]:
    """The objects and the samples that enclose their windows, in order, in batches of whole objects."""
    count = len(path.times_s)
    inside = (closes_s >= np.maximum(path.times_s[0], opens_s)) & (opens_s <= path.times_s[-1])
    order = np.flatnonzero(inside)[np.argsort(objects[inside], kind="stable")]
    objects = objects[order]
    first = np.floor((opens_s[order] - path.times_s[0]) / path.step_s).clip(0, count - 2).astype(np.intp)
    last = np.ceil((closes_s[order] - path.times_s[0]) / path.step_s).clip(first + 1, count - 1).astype(np.intp)
    batch = (np.cumsum(np.bincount(objects, last - first + 1)) // _SAMPLES_AT_ONCE)[objects]
    for rows in np.split(np.arange(len(objects)), np.flatnonzero(np.diff(batch)) + 1):
        windows, samples = sieve.spread(first[rows], last[rows])
        keys = np.sort(objects[rows][windows] * count + samples)
        yield np.divmod(keys[np.diff(keys, prepend=-1) > 0], count)


def _brackets(
    path: PrimaryPath, states: PairedStates, objects: Indices, samples: Indices, distance_m: float
) -> Indices:
    r_m, v_m_s = states(objects, path.times_s[samples])
    gap_m = (r_m - path.r_m[samples]).T
    closing_m_s = (v_m_s - path.v_m_s[samples]).T
    opening = inner(gap_m, closing_m_s)
    range_m = length(gap_m)
    opening[range_m < _SAME_PLACE_M] = 0.0
    joined = (np.diff(samples) == 1) & (np.diff(objects) == 0) & np.isfinite(opening[:-1] + opening[1:])

    turns = np.flatnonzero(joined & (opening[:-1] < 0) & (opening[1:] >= 0))
    before_m = gap_m[:, turns]
    chord_m = gap_m[:, turns + 1] - gap_m[:, turns]
    along = (-inner(before_m, chord_m) / np.maximum(inner(chord_m, chord_m), 1e-12)).clip(0, 1)
    bend_m = _TIDE_PER_S2 * np.maximum(range_m[turns], range_m[turns + 1]) * path.step_s**2 / 8
    turns = turns[length(before_m + along * chord_m) <= distance_m + bend_m + BETWEEN_SAMPLES_M]

    # A slow pair may be closest where the span, or either object's states, begin or end.
    ends: Mask = np.zeros(len(samples), bool)
    ends[:-1] |= joined & (opening[:-1] >= 0) & ~np.append(False, joined[:-1])[: len(joined)]
    ends[1:] |= joined & (opening[1:] < 0) & ~np.append(joined[1:], False)[: len(joined)]
    edges = np.flatnonzero(ends & (range_m <= distance_m) & (length(closing_m_s) < SLOW_M_S))
    first = np.concatenate([turns, edges])
    last = np.concatenate([turns + 1, edges])
    return np.column_stack([objects[first], samples[first], samples[last]])
