"""Burns of the primary, judged as their event is."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta

import numpy as np

from ccconsole.engine.arrays import Array
from ccconsole.engine.burns import Burned, LeavesOrbit, apply_burn
from ccconsole.engine.encounter import Encounter
from ccconsole.engine.orbits import period_s
from ccconsole.formats.records import Vector
from ccconsole.planning.settings import PlanningError
from ccconsole.triage.assess import Analysis, known
from ccconsole.triage.assessment import Method
from ccconsole.triage.journal import SelectedBurn
from ccconsole.triage.policy import Level
from ccconsole.triage.risk import Risk, Rule, Terms, weigh

LONGEST_LEAD_S = 30 * 86400.0


@dataclass(frozen=True, slots=True)
class Burn:
    """An impulse, and the closest approach after it."""

    epoch: datetime
    lead_s: float
    dv_m_s: Vector  # V, N, C
    past: bool  # its epoch has gone by, so it cannot be chosen
    tca: datetime
    miss_m: float
    rtn_m: Vector
    plane_m: tuple[float, float]  # the new miss, in the event's B-plane
    pc: float | None
    pc_method: Method | None
    pc_counted: float | None
    level: Level
    raised: bool  # the level is above what `pc` alone gives


@dataclass(frozen=True)
class Planner:
    """Burns for one message's encounter."""

    analysis: Analysis
    encounter: Encounter
    terms: Terms
    now: datetime  # burns before this are past
    replay: bool  # the event is over, so `now` is its latest message's creation date
    burn_error: float

    @classmethod
    def of(cls, analysis: Analysis, now: datetime, burn_error: float, latest: datetime | None = None) -> "Planner":
        """`latest` is the creation date of the event's latest message."""
        if analysis.encounter is None or analysis.terms is None:
            raise PlanningError(f"No burn can be judged. {analysis.obstacle}")
        replay = analysis.assessment.tca <= now
        start = (latest or analysis.assessment.created) if replay else now
        return cls(analysis, analysis.encounter, analysis.terms, start, replay, burn_error)

    @property
    def period_s(self) -> float:
        return float(period_s(self.encounter.primary.r_m, self.encounter.primary.v_m_s))

    @property
    def time_left_s(self) -> float:
        return (self.analysis.assessment.tca - self.now).total_seconds()

    def fly(self, lead_s: Array, dv_m_s: Array) -> Burned:
        if np.any(lead_s < 0):
            raise PlanningError("the lead is negative, which puts the burn after TCA; give the time before TCA")
        if np.any(lead_s > LONGEST_LEAD_S):
            raise PlanningError("the lead is over 30 days, where two-body motion says nothing useful")
        try:
            return apply_burn(self.encounter, lead_s, dv_m_s, self.burn_error)
        except LeavesOrbit as error:
            raise PlanningError(f"the burn is too large: {error}; dv is in m/s") from None

    def weigh(self, burned: Burned, rough: bool = False) -> Risk:
        return weigh(burned.encounter, self.terms, rough)

    def in_plane_m(self, burned: Burned) -> Array:
        """The new misses, projected on the B-plane of the event as it is without a burn."""
        after = burned.encounter
        return (after.plane_miss_m[..., None, :] @ after.plane_axes)[..., 0, :] @ self.encounter.plane_axes.T

    def burns(self, leads_s: Sequence[float], dvs_m_s: Sequence[Vector]) -> list[Burn]:
        """One burn for each lead and its dv."""
        burned = self.fly(np.array(leads_s, dtype=float), np.array(dvs_m_s, dtype=float))
        risk, after, plane_m = self.weigh(burned), burned.encounter, self.in_plane_m(burned)
        tca = self.analysis.assessment.tca
        return [
            Burn(
                epoch=tca - timedelta(seconds=lead_s),
                lead_s=lead_s,
                dv_m_s=dv_m_s,
                past=lead_s > self.time_left_s,
                tca=tca + timedelta(seconds=float(burned.tca_shift_s[index])),
                miss_m=float(after.miss_m[index]),
                rtn_m=tuple(after.rtn_m[index].tolist()),
                plane_m=tuple(plane_m[index].tolist()),
                pc=known(risk.pc[index]),
                pc_method=risk.method[index],
                pc_counted=known(risk.counted[index]),
                level=Level(int(risk.level[index])),
                raised=bool(risk.rule[index] != Rule.PC),
            )
            for index, (lead_s, dv_m_s) in enumerate(zip(leads_s, dvs_m_s, strict=True))
        ]

    def select(self, burn: Burn) -> SelectedBurn:
        if burn.epoch < self.now:
            raise PlanningError(f"the burn at {burn.epoch:%Y-%m-%d %H:%M:%S}Z is already past")
        primary_id = self.analysis.assessment.primary.id
        return SelectedBurn(primary_id, burn.epoch, burn.dv_m_s, burn.miss_m, burn.pc, burn.level)
