"""The recommended burn and its selection, with what they mean for a formation and for station keeping."""

import math
from dataclasses import replace

from ccconsole.config.maneuver import SearchRequest
from ccconsole.errors import UsageError
from ccconsole.events.journal import BurnPurpose, BurnSelection
from ccconsole.maneuvers.advice import Advice
from ccconsole.maneuvers.planner import AssessedBurn, Planner
from ccconsole.maneuvers.station_keeping import Adjustment
from ccconsole.workspace.case import Case
from ccconsole.workspace.maneuvers.partners import partner_of
from ccconsole.workspace.maneuvers.separation import with_breaches


def recommended(case: Case, planner: Planner, request: SearchRequest) -> Advice:
    """The search's burns. In a formation, those that keep the least separation come before those that break it."""
    advice = case.advice(planner, request)
    partner = partner_of(case)
    if partner is None:
        return advice
    remembered = case.memo.get("recommended")
    if remembered is None or remembered[0] is not advice or remembered[1] is not partner:
        burns = with_breaches(case, planner, advice.burns)
        burns.sort(key=lambda burn: (not burn.meets_goal, burn.meets_goal and burn.breach is not None))
        remembered = advice, partner, replace(advice, burns=tuple(burns))
        case.memo["recommended"] = remembered
    found: Advice = remembered[2]
    return found


def select_burn(
    case: Case, planner: Planner, burn: AssessedBurn, force: bool = False
) -> tuple[BurnSelection, AssessedBurn]:
    """What the journal is to store, and the burn with what it means for the formation."""
    selection = planner.select(burn, force)
    (burn,) = with_breaches(case, planner, [burn])
    return replace(selection, breach=burn.breach), burn


def select_adjustment(case: Case, planner: Planner) -> tuple[BurnSelection, AssessedBurn]:
    """The least change to a station-keeping burn that meets the goal, in place of that burn (Aida, scenario A)."""
    adjustments = case.adjustments(planner)
    if not adjustments:
        raise UsageError(
            "no planned station-keeping burn is within reach of TCA; list them under regular_burns in "
            "ccconsole.toml, with move and resize"
        )
    possible = [(adjustment, adjustment.burn) for adjustment in adjustments if adjustment.burn]
    if not possible:
        raise UsageError("no station-keeping burn can be moved or resized enough to meet the goal")
    for adjustment, _ in possible:
        if adjustment.is_unchanged:
            raise UsageError(f"station-keeping burn {_id_of(case, adjustment)} meets the goal as it is")
    adjustment, burn = min(possible, key=lambda pair: _change(*pair))
    selection, burn = select_burn(case, adjustment.planner, burn)
    return replace(selection, purpose=BurnPurpose.STATION_KEEPING, replaces=_id_of(case, adjustment)), burn


def _id_of(case: Case, adjustment: Adjustment) -> str:
    configured = adjustment.configured
    burns = case.schedules.records.burns(case.assessment.primary.id, configured.epoch)
    listed = {(burn.burn.epoch, burn.burn.dv_m_s): burn.id for burn in burns if burn.in_configuration}
    return listed[configured.epoch, configured.dv_m_s]


def _change(adjustment: Adjustment, burn: AssessedBurn) -> tuple[float, float]:
    """Of size, and then of time."""
    old = adjustment.configured
    return round(abs(burn.size_m_s - math.hypot(*old.dv_m_s)), 9), abs((burn.epoch - old.epoch).total_seconds())
