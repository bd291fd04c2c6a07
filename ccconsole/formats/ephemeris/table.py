"""A table of states, filled line by line from any syntax, and then made into segments."""

from array import array
from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby, pairwise
from operator import attrgetter
from typing import NamedTuple

import numpy as np

from ccconsole.astro.arrays import Array, norm
from ccconsole.astro.ephemeris import Ephemeris, Segment, spell_time
from ccconsole.formats import values
from ccconsole.formats.ephemeris import states, time_systems
from ccconsole.formats.limits import LimitError
from ccconsole.formats.rejections import FormatError
from ccconsole.formats.syntax.fields import FieldSection
from ccconsole.formats.text import quote

MOST_STATES = 500_000
WORST_INTERPOLATION_M = 25.0
_ROUNDING_S = 1e-3
_LONGEST_SLOPE_RAD = 0.2


class DataLine(NamedTuple):
    number: int
    text: str


def too_many_states(line: int) -> LimitError:
    return LimitError(f"one segment has more than {MOST_STATES:,} states, which is the limit", line)


def lower_triangle(terms: Sequence[float], size: int, triangle: str) -> tuple[float, ...]:
    """Of position and velocity, row by row. The terms are the rows of a square, or of its LTM or UTM triangle."""
    places = np.tril_indices(size) if triangle == "LTM" else np.triu_indices(size)
    matrix = np.zeros((size, size))
    matrix[places] = np.reshape(terms, (size, size))[places] if len(terms) == size**2 else terms
    lower = matrix if triangle == "LTM" else matrix.T
    return tuple(lower[np.tril_indices(min(size, 6))].tolist())


def numbers(words: Sequence[str], scale: float, line: int) -> list[float]:
    found = []
    for word in words:
        try:
            found.append(values.quantity(word, None, values.PLAIN) * scale)
        except ValueError as error:
            raise FormatError(f"a value is {quote(word)}; {error}", line) from None
    return found


def seems_cut(last: str, others: Sequence[str]) -> bool:
    """Whether the last number of a file with no final newline is shorter than the ones like it, which all agree."""
    lengths = {len(word.partition(".")[2]) for word in others}
    return len(lengths) == 1 and len(last.partition(".")[2]) < lengths.pop()


class StateTable:
    """One segment of an ephemeris. Values are in SI, in the file's frame."""

    def __init__(self, metadata: FieldSection) -> None:
        self.metadata = metadata
        self.frame = states.ReferenceFrame(metadata)
        self._lines: list[int] = []
        self._rows = array("d")
        self._covariances: list[states.TimedCovariance] = []

    def time_tai_s(self, text: str, line: int) -> float:
        try:
            return time_systems.tai_s(text, self.frame.time_system)
        except ValueError as error:
            raise FormatError(f"the time is {quote(text)}; {error}", line) from None

    def add_state(self, time_tai_s: float, state: Sequence[float], line: int) -> None:
        if self._lines and time_tai_s <= self._rows[-7]:
            if [time_tai_s, *state] == self._rows[-7:].tolist():
                return
            cause = f"this time is not after that of line {self._lines[-1]}; an impulse needs a new segment"
            raise FormatError(cause, line)
        if len(self._lines) == MOST_STATES:
            raise too_many_states(line)
        self._lines.append(line)
        self._rows.extend([time_tai_s, *state])

    def add_covariance(self, time_tai_s: float, frame: str | None, lower: Sequence[float], line: int) -> None:
        states.require_variances(tuple(lower), line)
        if self._covariances and time_tai_s < self._covariances[-1].time_tai_s:
            raise FormatError("this covariance is earlier than the one before it", line)
        self._covariances.append(states.TimedCovariance(time_tai_s, frame, tuple(lower), line))

    @staticmethod
    def share_covariances(tables: Sequence["StateTable"], covariances: Sequence[states.TimedCovariance]) -> None:
        """Gives each covariance to the segment that has its time. At a boundary both segments take it."""
        ordered = sorted(tables, key=attrgetter("span_tai_s"))
        starts_s = [table.span_tai_s[0] for table in ordered]
        for covariance in covariances:
            at = max(bisect_right(starts_s, covariance.time_tai_s) - 1, 0)
            ordered[at].add_covariance(*covariance)
            if at and covariance.time_tai_s <= ordered[at - 1].span_tai_s[1]:
                ordered[at - 1].add_covariance(*covariance)

    @property
    def span_tai_s(self) -> tuple[float, float]:
        return self._rows[0], self._rows[-7]

    @property
    def stops_early(self) -> bool:
        """Whether the states end a step or more before the stop time that the file promises."""
        step_s = self._rows[-7] - self._rows[-14] if len(self._lines) > 1 else 0.0
        return not self._lines or self._stated("STOP_TIME", 0.0) > self._rows[-7] + max(0.99 * step_s, _ROUNDING_S)

    def segments(self, notes: list[str]) -> Iterator[Segment]:
        """Cut at leap seconds, and wherever the states are too far apart to interpolate."""
        if not self._lines:
            raise FormatError("this segment has no states; the file may be cut short", self.metadata.line)
        rows = np.array(self._rows).reshape(-1, 7)
        times_s = rows[:, 0]
        gcrf = self.frame.in_gcrf(np.array([time_systems.posix_s(time_s) for time_s in times_s.tolist()]), rows[:, 1:])
        states.require_orbit(gcrf, self._lines)
        if self.stops_early:
            notes.append(f"the states stop at line {self._lines[-1]}, before the stated end; the file may be cut short")
        if len(times_s) == 1:
            notes.append(f"the one state of line {self._lines[0]} cannot be interpolated, and is not used")
            return
        drifts = states.require_motion(times_s, gcrf, self._lines, notes)
        start_s = self._stated("USEABLE_START_TIME", -np.inf)
        end_s = self._stated("USEABLE_STOP_TIME", np.inf)
        kept = 0
        for run in self._runs(times_s, gcrf, notes):
            run = self._with_covariances(_with_slopes(run) if drifts else run)
            kept += len(run.covariance_times_s)
            for low, high, offset_s in time_systems.stretches(max(start_s, run.start_s), min(end_s, run.end_s)):
                span = low - offset_s, high - offset_s
                covariances = run.covariance_times_s - offset_s, run.covariances_rtn
                yield Segment(run.times_s - offset_s, run.r_m, run.v_m_s, *span, *covariances, run.slopes_m_s)
        if kept < len(self._covariances):
            notes.append(f"{len(self._covariances) - kept} covariances are at times with no state, and are not used")

    def _stated(self, key: str, default: float) -> float:
        return (
            time_systems.field_tai_s(self.metadata, key, self.frame.time_system) if self.metadata.find(key) else default
        )

    def _runs(self, times_s: Array, gcrf: Array, notes: list[str], first: int = 0) -> Iterator[Segment]:
        whole = Segment(times_s, gcrf[:, :3], gcrf[:, 3:], float(times_s[0]), float(times_s[-1]))
        wide = whole.step_errors_m > WORST_INTERPOLATION_M
        if not wide.any():
            yield whole
            return
        # Beside a long gap the error is large only because of the states beyond it, so cut the longest steps first.
        steps_s = np.diff(times_s)
        cut = wide & (steps_s > steps_s[wide].max() / 2)
        at = int(np.argmax(cut))
        notes.append(f"a gap: the states are {steps_s[at]:.0f} s apart after line {self._lines[first + at]}")
        for is_cut, group in groupby(range(len(cut)), cut.__getitem__):
            if not is_cut:
                steps = list(group)
                own = slice(steps[0], steps[-1] + 2)
                yield from self._runs(times_s[own], gcrf[own], notes, first + steps[0])

    def _with_covariances(self, run: Segment) -> Segment:
        time_of = attrgetter("time_tai_s")
        first = bisect_left(self._covariances, run.start_s, key=time_of)
        own = self._covariances[first : bisect_right(self._covariances, run.end_s, key=time_of)]
        times_s = np.array([given.time_tai_s for given in own])
        matrices = [
            self.frame.covariance_rtn(given.lower, given.frame, time_systems.posix_s(given.time_tai_s), state)
            for given, state in zip(own, np.hstack(run.states(times_s)), strict=True)
        ]
        return replace(run, covariance_times_s=times_s, covariances_rtn=np.reshape(matrices, (-1, 6, 6)))


def _with_slopes(run: Segment) -> Segment:
    """The rate of the positions, where the steps are short enough to give it better than the velocities do."""
    from scipy.interpolate import make_interp_spline

    if len(run.times_s) < 8:
        return run
    since_s = run.times_s - run.start_s
    slopes_m_s = make_interp_spline(since_s, run.r_m, k=7)(since_s, 1)
    coarse = np.gradient(since_s) * norm(run.v_m_s) / norm(run.r_m) > _LONGEST_SLOPE_RAD
    known = np.convolve(coarse, np.ones(7), "same") == 0
    return replace(run, slopes_m_s=np.where(known[:, None], slopes_m_s, run.v_m_s))


def joined(tables: Sequence[StateTable], notes: list[str]) -> Ephemeris:
    """Where segments overlap, the one that starts later is used from its start."""
    found = sorted((segment for table in tables for segment in table.segments(notes)), key=attrgetter("start_s"))
    if not found:
        cause = f"no two states are close enough in time to interpolate within {WORST_INTERPOLATION_M:g} m"
        raise FormatError(f"{cause}; write the ephemeris at shorter steps", tables[0].metadata.line)
    for index, (one, later) in enumerate(pairwise(found)):
        if one.end_s > later.end_s:
            cause = f"the segment from {spell_time(later.start_s)} lies inside another; keep one of the two"
            raise FormatError(cause, tables[0].metadata.line)
        if one.end_s > later.start_s + _ROUNDING_S:
            notes.append(f"two segments overlap from {spell_time(later.start_s)}; the later one is used")
        elif one.end_s < later.start_s:
            notes.append(f"there are no states from {spell_time(one.end_s)} to {spell_time(later.start_s)}")
        found[index] = replace(one, end_s=min(one.end_s, later.start_s))
    return Ephemeris(found)
