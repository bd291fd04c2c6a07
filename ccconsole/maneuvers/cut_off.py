"""What a burn passes through if it stops early. Pc does not fall steadily: the way out may lead through the peak."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ccconsole.assessment.assess import known
from ccconsole.assessment.records import Method
from ccconsole.assessment.risk import Codes, assess_risk
from ccconsole.astro.arrays import Array, Mask, dot
from ccconsole.astro.response import Firings
from ccconsole.astro.two_body import period_s
from ccconsole.config.policy import Level
from ccconsole.maneuvers.displacement import Thrust
from ccconsole.maneuvers.encounters import EncounterSet, Exposure
from ccconsole.probability.encounter import Encounter, ellipse

_LEAST_STEPS = 8
_STEPS_PER_REVOLUTION = 12  # of an arc, whose miss winds round once in each
_MOST_STEPS = 240
_REMOTE_SIGMAS = 12.0
_ZOOM = np.linspace(-2 / 3, 2 / 3, 5)  # of the last step
_ZOOMS = 2
_NEGLIGIBLE = 1e-12


class WorseLevel(NamedTuple):
    """An event that a part of a burn leaves at a worse level than no burn does, and than the whole burn."""

    exposure: Exposure
    is_own: bool  # it is the event that the burn is for
    share: float  # of the delta-v
    pc: float | None
    level: Level


class CutOff(NamedTuple):
    """The worst that comes of stopping a burn at any point."""

    pc: float | None  # the highest: of its event, or of another event that is at its worst on the way
    worse: WorseLevel | None


class _Burns(NamedTuple):
    lead_s: Array  # (n), before the TCA of the encounter set
    dv_m_s: Array  # (n, 3)
    thrust: Thrust

    def rows(self, chosen: Mask) -> "_Burns":
        thrust = self.thrust._replace(firings=self.thrust.firings.rows(chosen))
        return _Burns(self.lead_s[chosen], self.dv_m_s[chosen], thrust)


class _Peaks(NamedTuple):
    """Of one exposure, for each burn. Where it is at its worst with no burn or with all of it, there may be none."""

    exposure: Exposure
    share: Array
    pc: Array  # NaN for none
    level: Codes
    level_at_ends: Codes


def cut_offs(encounters: EncounterSet, lead_s: Array, dv_m_s: Array, thrust: Thrust) -> list[CutOff]:
    """For n burns. An impulse is made smaller, and an arc or a train ends sooner."""
    firings = thrust.firings
    starts_s = np.broadcast_to(firings.start_s, (len(lead_s), firings.start_s.shape[-1]))
    firings = firings._replace(start_s=starts_s, end_s=np.broadcast_to(firings.end_s, starts_s.shape))
    burns = _Burns(lead_s, dv_m_s, thrust._replace(firings=firings))
    if encounters.own.terms.recipe.method is Method.MONTE_CARLO:  # too slow and too noisy to find a peak with
        encounters = encounters.by(Method.AUTO)
    peaks = [_peaks(encounters, exposure, burns) for exposure in (encounters.own, *encounters.others)]
    allowed: dict[str, Codes] = {}  # an event's level is the worst of its exposures
    for peak in peaks:
        allowed[peak.exposure.event_id] = np.maximum(allowed.get(peak.exposure.event_id, 0), peak.level_at_ends)

    def worse_level(row: int) -> WorseLevel | None:
        worse = [peak for peak in peaks if peak.level[row] > allowed[peak.exposure.event_id][row]]
        if not worse:
            return None
        exposure, share, pc, level, _ = max(worse, key=lambda peak: (peak.level[row], peak.pc[row]))
        is_own = exposure.event_id == encounters.own.event_id
        return WorseLevel(exposure, is_own, float(share[row]), known(pc[row]), Level(int(level[row])))

    highest = np.fmax.reduce([peak.pc for peak in peaks])
    return [CutOff(known(pc), worse_level(row)) for row, pc in enumerate(highest)]


def _peaks(encounters: EncounterSet, exposure: Exposure, burns: _Burns) -> _Peaks:
    """The path of the miss shows where a peak is, however narrow. Only there is Pc worked out."""
    count = len(burns.lead_s)
    primary = exposure.encounter.primary
    firings = burns.thrust.firings
    level = np.zeros(count, int)
    peaks = _Peaks(exposure, np.zeros(count), np.full(count, np.nan), level, level + exposure.before.level)
    is_own = exposure.event_id == encounters.own.event_id
    if not is_own and np.all(burns.lead_s + firings.before_s <= (encounters.tca - exposure.tca).total_seconds()):
        return peaks  # it comes before every ignition
    revolutions = (firings.before_s + firings.after_s).max() / period_s(primary.r_m, primary.v_m_s)
    steps = min(_LEAST_STEPS + int(_STEPS_PER_REVOLUTION * revolutions), _MOST_STEPS)
    path = _stopped(encounters, exposure, burns, np.tile(np.linspace(0.0, 1.0, steps + 1), (count, 1)))
    nearest = np.column_stack(list(_nearest_shares(path, exposure)))
    rows = np.any((nearest > 0) & (nearest < 1), axis=1)
    if is_own or exposure.before.method.item() is Method.THREE_D:
        rows[:] = True  # the 3D Pc may peak away from the B-plane's nearest point
    if not rows.any():
        return peaks
    burns = burns.rows(rows)
    ends = np.tile([0.0, 1.0], (len(burns.lead_s), 1))
    shares = np.column_stack([nearest[rows], np.tile(np.linspace(0.0, 1.0, _LEAST_STEPS + 1), (len(ends), 1))])
    for zoom in range(_ZOOMS + 1):  # the maximum Pc, where it counts, may peak at another share than Pc does
        risk = assess_risk(_stopped(encounters, exposure, burns, shares), exposure.terms, rough=True)
        best = np.column_stack([_highest(shares, risk.pc), _highest(shares, risk.counted + risk.level)])
        if not np.any(risk.counted > _NEGLIGIBLE):
            break
        around = best[:, :1] if np.array_equal(best[:, 0], best[:, 1]) else best
        shares = np.clip(around[..., None] + _ZOOM / steps / 3**zoom, 0.0, 1.0).reshape(len(best), -1)
    shares = np.column_stack([ends, best, nearest[rows, 1:]])
    risk = assess_risk(_stopped(encounters, exposure, burns, shares), exposure.terms)
    pc = np.fmax.reduce(risk.pc, axis=1)
    on_the_way = pc > np.fmax(risk.pc[:, 0], risk.pc[:, 1])
    peaks.share[rows] = _highest(shares, np.nan_to_num(risk.pc) + risk.level)
    peaks.pc[rows] = np.where(on_the_way | is_own, pc, np.nan)
    peaks.level[rows] = risk.level.max(axis=1)
    peaks.level_at_ends[rows] = risk.level[:, :2].max(axis=1)
    return peaks


def _highest(shares: Array, values: Array) -> Array:
    """For each burn, the share with the highest value."""
    return np.asarray(shares[np.arange(len(shares)), np.nan_to_num(values).argmax(axis=1)])


def _stopped(encounters: EncounterSet, exposure: Exposure, burns: _Burns, shares: Array) -> Encounter:
    """After each burn has stopped at each of its `shares` (burns, k)."""
    firings = burns.thrust.firings
    lengths_s = (firings.end_s - firings.start_s)[:, None]
    done_before_s = np.cumsum(lengths_s, axis=-1) - lengths_s
    fired_s = np.clip((shares * firings.thrust_s[:, None])[..., None] - done_before_s, 0.0, lengths_s)
    starts_s = np.broadcast_to(firings.start_s[:, None], fired_s.shape)
    thrust = burns.thrust._replace(firings=Firings(starts_s, starts_s + fired_s, firings.weight))
    lead_s = burns.lead_s[:, None] + (exposure.tca - encounters.tca).total_seconds()
    if exposure is encounters.own:
        lead_s = np.maximum(lead_s, 0.0)
    return exposure.apply(lead_s, shares[..., None] * burns.dv_m_s[:, None], encounters.burn_error, thrust).encounter


def _nearest_shares(path: Encounter, exposure: Exposure) -> Iterator[Array]:
    """Where each path passes the secondary most closely: in sigmas, and in each distance that has a rule."""
    sigmas_m, axes = ellipse(path.plane_covariance_m2[:, :-1])
    to_sigmas = (axes / sigmas_m[..., None]).mT
    miss_m = path.plane_miss_m
    starts, ends = ((part[..., None, :] @ to_sigmas)[..., 0, :] for part in (miss_m[:, :-1], miss_m[:, 1:]))
    share, sigmas = _nearest(starts, ends)
    yield np.where((sigmas < _REMOTE_SIGMAS) | (exposure.terms.covariances < 2) | exposure.terms.assumed, share, 0.0)
    thresholds = exposure.terms.thresholds
    if thresholds.red_miss_m or thresholds.amber_miss_m:
        yield _nearest(miss_m[:, :-1], miss_m[:, 1:])[0]
    if thresholds.red_radial_m or thresholds.amber_radial_m:
        yield _nearest(path.rtn_m[:, :-1, :1], path.rtn_m[:, 1:, :1])[0]


def _nearest(starts: Array, ends: Array) -> tuple[Array, Array]:
    """For paths of straight steps (paths, steps, axes): the share at which each is nearest to zero, and how near."""
    steps = ends - starts
    along = np.clip(-dot(starts, steps) / np.maximum(dot(steps, steps), 1e-30), 0.0, 1.0)
    distances = np.linalg.norm(starts + along[..., None] * steps, axis=-1)
    step = distances.argmin(axis=1)
    return (step + along[np.arange(len(step)), step]) / along.shape[1], distances.min(axis=1)
