"""The orbit that goes to a provider: states in EME2000 on the whole minutes, each with a covariance."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import timedelta
from itertools import pairwise

import numpy as np

from ccconsole.astro.arrays import Array
from ccconsole.astro.frames import EarthOrientation, to_gcrf
from ccconsole.astro.propagator.integration import STEP_S
from ccconsole.astro.two_body import period_s, propagate
from ccconsole.cancellation import stage
from ccconsole.errors import UsageError
from ccconsole.events.journal import BurnState
from ccconsole.formats.ephemeris.write import OemSegment
from ccconsole.formats.ephemeris.write_for_providers import OCM_EXTRA_STATES, OcmStretch
from ccconsole.maneuvers.displacement import displace
from ccconsole.maneuvers.force_model import described
from ccconsole.maneuvers.full_force import BEFORE_S
from ccconsole.maneuvers.intended_orbit import IntendedOrbit
from ccconsole.probability.encounter import Body
from ccconsole.screening.trajectory import utc
from ccconsole.workspace.maneuvers.export_basis import ExportBasis

_FARTHEST = timedelta(days=21)  # no provider takes states from further ahead
_DEEP_SPACE_PERIOD_S = 225 * 60.0


@dataclass(frozen=True)
class SubmittedOrbit:
    basis: ExportBasis
    orbit: IntendedOrbit
    times_s: Array
    covariances_rtn: Array
    warnings: tuple[str, ...]

    @property
    def what_if(self) -> bool:
        return _is_what_if(self.basis)

    @property
    def model(self) -> str:
        """How it was made, in sentences."""
        if self.basis.known.ephemeris:
            return f"Built on {self.basis.source}, with the scheduled burns that it lacks."
        forces = described(self.basis.forces)
        return f"This is no orbit solution. It is propagated from {self.basis.source}, with {forces}."

    @property
    def screened_days(self) -> int:
        """How far ahead the Space Force screens such an orbit."""
        return 7 if period_s(self.basis.known.r_m, self.basis.known.v_m_s) < _DEEP_SPACE_PERIOD_S else 10

    @property
    def miss_m(self) -> float | None:
        """Between these states and the secondary of the message that the burn is judged on."""
        if self.basis.exposure is None:
            return None
        stated = self.basis.exposure.as_stated
        tca_s = stated.tca.timestamp()
        if not self.times_s[0] <= tca_s <= self.times_s[-1]:
            return None
        r_m, v_m_s = self.orbit.states(np.array([tca_s]))
        primary = stated.encounter.primary
        since_s = np.array([max(self.basis.burn.lead_s(stated.tca), 0.0)])
        moved = displace(stated.encounter, (r_m - primary.r_m, v_m_s - primary.v_m_s), since_s)
        return float(moved.encounter.miss_m[0])

    def arc(self) -> OemSegment:
        """One segment, even across a burn, since the Space Force's reader joins segments into one table."""
        return self._segment(self.times_s, np.array(self.orbit.states(self.times_s)))

    def stretches(self) -> list[OcmStretch]:
        """Cut at each impulse. A stretch runs on beyond its ends as if the impulses there were not made."""
        first_s = self.times_s[OCM_EXTRA_STATES]
        last_s = self.times_s[-1 - OCM_EXTRA_STATES]
        impulses = [firing for firing in self.orbit.firings if firing.is_impulse]
        cuts_s = sorted({first_s, last_s, *(f.start_s for f in impulses if first_s < f.start_s < last_s)})
        stretches = []
        for start_s, stop_s in pairwise(cuts_s):
            times_s = _around(self.times_s, start_s, stop_s)
            states = np.array(self.orbit.states(times_s))
            for impulse in impulses:
                is_earlier = impulse.start_s <= start_s
                beyond = (times_s < impulse.start_s) if is_earlier else (times_s >= impulse.start_s)
                if beyond.any():
                    (r_m,), (after_m_s,) = self.orbit.states(np.array([impulse.start_s]))
                    before_m_s = after_m_s - impulse.inertial_dv_m_s(r_m, after_m_s)
                    since_s = times_s[beyond] - impulse.start_s
                    effect = np.subtract(propagate(r_m, after_m_s, since_s), propagate(r_m, before_m_s, since_s))
                    states[:, beyond] += effect if is_earlier else -effect
            stretches.append(OcmStretch(self._segment(times_s, states), start_s, stop_s))
        return stretches

    def state_before(self, time_s: float) -> tuple[float, Array, Array]:
        """The last one before this time, or else the first of all."""
        place = max(int(np.searchsorted(self.times_s, time_s - 0.01)) - 1, 0)
        times_s = self.times_s[place : place + 1]
        arc = self._segment(times_s, np.array(self.orbit.states(times_s)))
        return float(times_s[0]), arc.r_m[0], arc.v_m_s[0]

    def _segment(self, times_s: Array, gcrf: Array) -> OemSegment:
        r_m, v_m_s = gcrf @ to_gcrf("EME2000", self.basis.now, EarthOrientation())[:3, :3]
        nearest = np.rint((times_s - self.times_s[0]) / STEP_S).astype(int)
        return OemSegment(times_s, r_m, v_m_s, list(zip(times_s.tolist(), self.covariances_rtn[nearest], strict=True)))


def submitted_orbit(basis: ExportBasis) -> SubmittedOrbit:
    """From now, or from before the burn, to the end of the operator's ephemeris or of the verification's span."""
    now = basis.now
    if basis.needed > now + _FARTHEST - timedelta(seconds=BEFORE_S):
        raise UsageError(
            f"nothing was exported: no provider screens {_FARTHEST.days} days ahead; do it nearer the time"
        )
    start_s = now.timestamp() - OCM_EXTRA_STATES * STEP_S
    if basis.burn.end >= now or basis.needed <= now:
        start_s = min(start_s, basis.burn.start.timestamp() - BEFORE_S)
    start_s = STEP_S * math.floor(start_s / STEP_S)
    end_s = max(basis.needed.timestamp(), start_s) + basis.config.verification.span_s
    if ephemeris := basis.known.ephemeris:
        start_s = max(start_s, ephemeris.start_s)
        end_s = ephemeris.end_s
    end_s = min(end_s, (now + _FARTHEST).timestamp())
    times_s = STEP_S * np.arange(math.ceil(start_s / STEP_S), math.floor(end_s / STEP_S) + 1, dtype=np.float64)
    with stage("propagating"):
        orbit = basis.orbit(float(times_s[0]), float(times_s[-1]))
    fallback, fallback_s, whose = _fallback(basis)
    with stage("propagating the burn error"):
        covariances = orbit.covariances_rtn(times_s, fallback, fallback_s)
    return SubmittedOrbit(basis, orbit, times_s, covariances, tuple(_warnings(basis, times_s, whose)))


def _is_what_if(basis: ExportBasis) -> bool:
    """Only a burn that is commanded, on the operator's own orbit solution, is operational."""
    return basis.order.state is BurnState.PLANNED or basis.known.ephemeris is None


def _fallback(basis: ExportBasis) -> tuple[Body, float, str | None]:
    """The covariance to use where no ephemeris gives one, and its epoch; and the sigmas, if they are assumed."""
    if basis.exposure and basis.has_covariance:
        stated = basis.exposure.as_stated
        return stated.encounter.primary, stated.tca.timestamp(), None
    sigmas_m = basis.config.screening.sigmas_m
    body = Body(basis.known.r_m, basis.known.v_m_s, np.diag(np.square([*sigmas_m, 0.0, 0.0, 0.0])))
    return body, basis.known.epoch_s, "{:g}, {:g} and {:g} m".format(*sigmas_m)


def _warnings(basis: ExportBasis, times_s: Array, assumed: str | None) -> Iterator[str]:
    ephemeris = basis.known.ephemeris
    if ephemeris is None:
        way = "put your own ephemeris in the inbox, and export again"
        if basis.order.state is BurnState.PLANNED:
            yield f"the orbit is no orbit solution, but rests on a message's state; for a better one, {way}"
        else:
            yield f"the orbit is no orbit solution, so it goes only as a what-if; for an operational file, {way}"
        if assumed:
            yield f"the message has no covariance for the satellite, so sigmas of {assumed} are assumed"
    elif (missing := np.isnan(ephemeris.covariances_rtn(times_s)[:, 0, 0])).any():
        where = (
            "" if missing.all() else f" at {missing.sum()} of its times, from {utc(times_s[missing][0]):%m-%d %H:%M}Z"
        )
        instead = f"sigmas of {assumed} are assumed" if assumed else "that of the message is used"
        yield f"your ephemeris has no covariance{where}, so {instead}"
    if times_s[-1] <= basis.now.timestamp():
        yield "the file is all in the past, so no provider will screen it"
    elif basis.now < basis.burn.start < utc(times_s[0]):
        yield f"the file starts only after the burn, at {utc(times_s[0]):%m-%d %H:%M}Z, as your ephemeris does"
    if not _is_what_if(basis):
        for burn in basis.burns_in(float(times_s[0]), float(times_s[-1])):
            if burn.state is BurnState.PLANNED and not burn.is_configured:
                yield f"the operational file also contains {burn.id}, which is only planned"


def _around(grid_s: Array, start_s: float, stop_s: float) -> Array:
    """Both ends, the times between them, and the extra ones outside. None is within a second of an end."""
    inner_s = grid_s[(grid_s > start_s + 1) & (grid_s < stop_s - 1)]
    before_s = grid_s[grid_s < start_s - 1][-OCM_EXTRA_STATES:]
    after_s = grid_s[grid_s > stop_s + 1][:OCM_EXTRA_STATES]
    return np.concatenate([before_s, [start_s], inner_s, [stop_s], after_s])
