"""An event's passes: the secondary over radars before the decision, and the primary over stations for the uplink."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta

import numpy as np

from ccconsole.assessment.records import AssessedObject
from ccconsole.astro.arrays import norm
from ccconsole.astro.propagator.integration import propagate_orbit
from ccconsole.astro.two_body import LeavesOrbit
from ccconsole.config.sites import Site
from ccconsole.errors import UsageError
from ccconsole.maneuvers.force_model import forces_on
from ccconsole.maneuvers.full_force import firings_of
from ccconsole.probability.encounter import Body
from ccconsole.screening.passes import Pass, passes
from ccconsole.screening.trajectory import EphemerisOrbit, Trajectory, sample_times_s, utc
from ccconsole.workspace.case import Case
from ccconsole.workspace.screening import choices, orbits

_FARTHEST_M = 200e3  # from the message's state; an orbit that is further off would put a pass out by half a minute
_LONGEST = timedelta(days=14)


@dataclass(frozen=True)
class Contacts:
    """One object's passes over one kind of site, from now until it is too late for any."""

    kind: str  # radar or station
    party: AssessedObject
    step: str  # what `due` is the time of
    due: datetime
    end: datetime
    orbit: str  # where it came from; or, with `passes` None, why there is none
    passes: tuple[Pass, ...] | None

    def is_in_time(self, one_pass: Pass) -> bool:
        return one_pass.set <= self.due

    @property
    def in_time(self) -> list[Pass]:
        return list(filter(self.is_in_time, self.passes or ()))


def contacts(case: Case, now: datetime) -> list[Contacts]:
    """Once a deadline is past, the burn or TCA is the deadline. A past event counts from its latest message."""
    this = case.assessment
    sites = case.config
    timeline = case.config.timeline
    start = case.event.updates[-1].assessment.created if this.tca <= now else now
    last = ("TCA", this.tca)
    burn = case.event.order.burn if case.event.order else None
    if burn and start < (ignition := utc(firings_of(case.spacecraft, burn)[0].start_s)) < this.tca:
        last = "the burn", ignition
    uplink_lead_s = timeline.uplink_s
    if case.event.order:  # an early ignition moves the uplink with it
        uplink_lead_s = max(uplink_lead_s, (this.tca - case.event.order.last_command).total_seconds())
    encounter = case.analysis.encounter
    found = []
    own = encounter.primary if encounter else None
    other = encounter.secondary if encounter else None
    for kind, places, party, body, step, lead_s in (
        ("radar", sites.radars, this.secondary, other, "the decision", timeline.decide_s),
        ("station", sites.stations, this.primary, own, "the uplink", uplink_lead_s),
    ):
        if places:
            due = this.tca - timedelta(seconds=lead_s)
            end = min(last[1], start + _LONGEST)
            deadline = (step, due) if start < due < last[1] else last
            found.append(Contacts(kind, party, *deadline, end, *_passes(case, party, body, places, start, end)))
    return found


def require_sites(case: Case) -> None:
    if not (case.config.radars or case.config.stations):
        raise UsageError(
            "no site is configured: add [radars.NAME] or [stations.NAME] to ccconsole.toml, "
            "with latitude_deg and longitude_deg"
        )


def _passes(
    case: Case, party: AssessedObject, body: Body | None, sites: Sequence[Site], start: datetime, end: datetime
) -> tuple[str, tuple[Pass, ...] | None]:
    if end <= start:
        return "its latest message was made after TCA", None
    try:
        source, orbit = _orbit(case, party, body, start, end)
    except (UsageError, LeavesOrbit) as error:
        return str(error), None
    found = [one_pass for site in sites for one_pass in passes(orbit, site, start, end)]
    return source, tuple(sorted(found, key=lambda one_pass: one_pass.rise))


def _orbit(
    case: Case, party: AssessedObject, body: Body | None, start: datetime, end: datetime
) -> tuple[str, Trajectory]:
    tca = case.assessment.tca
    unfit = ""
    span_s = start.timestamp(), end.timestamp()
    known = orbits.of_object(case.workspace, party.id, min(start, tca).timestamp()) if case.workspace else None
    kept = known.in_force(party.id, *span_s) if known else None
    if known and kept and kept.stretches:
        name = choices.sources_used(kept)
        tca_s = tca.timestamp()
        (at_tca_m,), _ = known.in_force(party.id, tca_s, tca_s).states(np.array([tca_s]))
        off_m = float(norm(at_tca_m - body.r_m)) if body else 0.0
        if not np.isfinite(kept.states(sample_times_s(kept, *span_s, 60.0))[0]).all():
            unfit = f", since {name} does not cover this time"
        elif off_m > _FARTHEST_M:
            unfit = f", since {name} is {off_m / 1e3:.0f} km from it at TCA"
        else:
            return name, kept
    if body is None:
        raise UsageError(f"the message has no usable state, and no element set or ephemeris stands in{unfit}")
    forces = forces_on(party.id, case.config, tca)
    propagated = propagate_orbit(tca.timestamp(), body.r_m, body.v_m_s, start.timestamp(), end.timestamp(), forces)
    return f"the message's state{unfit}", EphemerisOrbit(party.id, party.name, propagated)
