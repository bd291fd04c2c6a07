"""The screening of a verification: the trajectory with the burn beside the one without it."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import NamedTuple

from ccconsole.assessment.earth_fixed import orientation_warning
from ccconsole.formats.elements.records import ElementSet
from ccconsole.maneuvers.full_force import PropagatedBurn
from ccconsole.maneuvers.planner import Planner
from ccconsole.screening.approaches import Approach
from ccconsole.screening.changes import SAME_WITHIN_S, ComparedApproach, compare
from ccconsole.screening.companions import Companion, companion_of
from ccconsole.screening.in_force import median_epoch
from ccconsole.screening.search import Screening, screen
from ccconsole.screening.trajectory import EphemerisOrbit, utc
from ccconsole.workspace.case import Case
from ccconsole.workspace.screening import choices, orbits


class CompanionApproach(NamedTuple):
    approach: Approach
    kind: Companion


@dataclass(frozen=True)
class BurnScreening:
    search: Screening | None = None  # None without a catalogue
    approaches: tuple[ComparedApproach, ...] = ()  # after the burn
    companions: tuple[CompanionApproach, ...] = ()
    with_messages: int = 0  # approaches that are left to their events, whose messages are better evidence
    warnings: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()  # which orbits were used, and which were not
    is_stale: bool = False


def screen_burn(
    case: Case, planner: Planner, propagated: PropagatedBurn, sets: Sequence[ElementSet] | None, now: datetime
) -> BurnScreening:
    """Against the workspace's catalogue, unless `sets` are given."""
    own = planner.analysis.assessment.primary
    config = case.config
    start_s = propagated.ignition_s
    catalogue = orbits.catalogue_from(case.workspace, start_s, sets)
    others = catalogue.without(own.id)
    if not others.sets:
        return BurnScreening()
    burned = EphemerisOrbit(own.id, own.name, propagated.burned)
    coasting = EphemerisOrbit(own.id, own.name, propagated.coasting)
    span = utc(start_s), utc(propagated.end_s)
    search = screen([burned, coasting], others, *span, config.verification.distance_m, processes=1)
    after = [approach for approach in search.approaches if approach.primary is burned]
    before = [approach for approach in search.approaches if approach.primary is coasting]
    companions: dict[str, CompanionApproach] = {}
    for approach in (*before, *after):  # the burn makes the satellite drift from those that it would stay with
        if kind := companion_of(approach, catalogue, config):
            companions.setdefault(approach.secondary.id, CompanionApproach(approach, kind))
    after = [approach for approach in after if not (approach.slow and approach.secondary.id in companions)]
    unknown = [approach for approach in after if not _has_message(planner, approach)]
    needed = min(now, planner.encounters.tca)
    age = abs(needed - (median_epoch(search.secondaries) or needed))
    warnings = [*search.warnings(), *choices.unreadable(search.secondaries), orientation_warning(case.message)]
    return BurnScreening(
        search=search,
        approaches=tuple(compare(unknown, before, config.policy, now, config.screening.sigmas_m)),
        companions=tuple(companions.values()),
        with_messages=len(after) - len(unknown),
        warnings=tuple(dict.fromkeys(filter(None, warnings))),
        notes=tuple(choices.orbit_notes((), search.secondaries)),
        is_stale=age > timedelta(days=config.screening.stale_days),
    )


def _has_message(planner: Planner, approach: Approach) -> bool:
    return any(
        exposure.secondary_id == approach.secondary.id
        and exposure.terms.covariances == 2
        and not exposure.screened
        and abs((exposure.tca - approach.tca).total_seconds()) < SAME_WITHIN_S
        for exposure in (planner.encounters.own, *planner.encounters.others)
    )
