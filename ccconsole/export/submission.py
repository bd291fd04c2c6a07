"""A burn as the files that a provider takes for screening. The operator uploads them."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from datetime import datetime
from typing import NamedTuple

from ccconsole.events.journal import BurnPurpose, BurnState, Recipient
from ccconsole.formats.ephemeris.write import OrbitHeader, ascii_line, oem_text
from ccconsole.formats.ephemeris.write_for_providers import Notice, OcmIdentity, notice_text, ocm_text
from ccconsole.maneuvers.full_force import firings_of
from ccconsole.screening.trajectory import utc
from ccconsole.workspace.maneuvers.submitted_orbit import SubmittedOrbit

PLACEHOLDER = "PLACEHOLDER"
_PURPOSES = {BurnPurpose.AVOIDANCE: "COLA", BurnPurpose.STATION_KEEPING: "SK", BurnPurpose.RETURN: "TRAJ_CORR"}


class Submission(NamedTuple):
    name: str  # by which a provider's message names the ephemeris
    files: dict[str, str]  # each one's name and text; the ephemeris first
    steps: list[str]  # what the operator does with them
    warnings: list[str]


@dataclass
class _Draft:
    orbit: SubmittedOrbit
    heading: OrbitHeader  # the object's id is its international designator, or UNKNOWN
    tca: datetime | None  # of the event that the burn avoids
    missing: list[str] = field(default_factory=list)  # the keys of [submission] that were wanted and are not set

    def account(self, *keys: str) -> str:
        """The first of these keys that is set, or else a placeholder for the last."""
        settings = self.orbit.basis.config.submission
        if value := next(filter(None, (getattr(settings, key) for key in keys)), None):
            return str(value)
        self.missing.append(keys[-1])
        return PLACEHOLDER

    @property
    def number(self) -> str:
        return name_field(self.orbit.basis.order.object_id).zfill(5)

    @property
    def mark(self) -> str:
        """It makes each name unique, and tells our own export when that comes back to the inbox."""
        order = self.orbit.basis.order
        return f"ccconsole-{order.id}-{len(order.exports) + 1}"

    @property
    def stem(self) -> str:
        """The middle fields of the Space Force's naming rule, which all our files share."""
        kind = "special" if self.orbit.what_if else "oper"
        start = utc(self.orbit.times_s[0])
        return f"{self.number}_{name_field(self.heading.object_name)}_{start:%j%H%M}_{kind}_{self.mark}"

    def oem(self, exponents: bool) -> str:
        known = self.heading.object_id != "UNKNOWN"
        heading = self.heading if known else replace(self.heading, object_id=self.orbit.basis.order.object_id)
        return oem_text(heading, [self.orbit.arc()], exponents)


def submission(provider: Recipient, orbit: SubmittedOrbit, heading: OrbitHeader, tca: datetime | None) -> Submission:
    draft = _Draft(orbit, replace(heading, frame="EME2000"), tca)
    made = _WRITERS[provider](draft)
    return made._replace(warnings=[*_warnings(draft, provider), *made.warnings])


def _warnings(draft: _Draft, provider: Recipient) -> Iterator[str]:
    if keys := list(dict.fromkeys(draft.missing)):
        yield f"the files have {PLACEHOLDER} for {', '.join(keys)}; set that under [submission], and export again"
    if not draft.number.isdecimal() and provider is not Recipient.STARLINK:
        yield f"{provider.label} needs a catalogue number, and {draft.orbit.basis.order.object_id} is none"


def _spacetrack(draft: _Draft) -> Submission:
    orbit = draft.orbit
    order = orbit.basis.order
    name = f"MEME_{draft.stem}_unclassified.txt"
    organization = draft.account("organization")
    purpose = "COLA" if draft.tca else _PURPOSES[order.purpose]
    status = "DETERMINED" if order.state is BurnState.EXECUTED else "PREDICTED"
    notice = Notice(draft.number, f"{draft.number[:12]}-{order.id}", name, purpose, draft.tca, status)
    firings = firings_of(orbit.basis.spacecraft, orbit.basis.burn)
    heading = replace(draft.heading, originator=organization)
    notice_name = f"{name_field(organization, ' ')}_{heading.created:%Y%m%d%H%M%S}_{draft.number}-{draft.mark}.opm"
    files = {
        name: draft.oem(exponents=False),
        notice_name: notice_text(heading, notice, orbit.state_before(firings[0].start_s), firings),
    }
    steps = [
        f"At Space-Track, under Files and Upload, put {name} in your organization's Ephemeris folder.",
        f"Put {notice_name} in its Maneuvers folder{', once you decide on the burn' * _is_planned(orbit)}.",
        "Then telephone or e-mail the 19 SDS, and name the event. It reports a clear result by e-mail only.",
    ]
    days = orbit.screened_days
    beyond = (orbit.basis.needed - heading.created).total_seconds() > days * 86400
    warnings = [f"Space-Track screens only {days} days ahead; export it again nearer the time"] * beyond
    return Submission(name, files, steps, warnings)


def _tracss(draft: _Draft) -> Submission:
    orbit = draft.orbit
    heading = replace(draft.heading, originator=draft.account("tracss_organization", "organization"))
    identity = OcmIdentity(
        message_id=draft.stem,
        catalogue_number=draft.number,
        phone=draft.account("phone"),
        email=draft.account("email"),
        address=draft.account("address"),
        owner=draft.account("owner", "tracss_organization", "organization"),
        country=draft.account("country"),
        radius_m=orbit.basis.config.policy.known(orbit.basis.order.object_id).radius_m,
    )
    name = f"{draft.stem}.ocm"
    steps = [
        f"Upload {name} to TraCSS as an OCM (POST /metadata/v2/ocm/upload"
        f"{'' if orbit.what_if else ', with triggerCA=true to have it screened at once'}).",
        "Status 201 can hide a rejection: check toBeSaved and preProcessingValidation in the reply.",
    ]
    return Submission(draft.stem, {name: ocm_text(heading, identity, orbit.stretches(), orbit.what_if)}, steps, [])


def _starlink(draft: _Draft) -> Submission:
    name = f"{draft.stem}.oem"
    what_if = draft.orbit.what_if
    steps = [
        f"Upload {name} to Starlink Space Safety (POST /api/v1/trajectory), "
        f"with upload_type {'hypothetical' if what_if else 'definitive'}."
    ]
    if what_if:
        steps.append("Its results are not in the stream of CDMs: fetch /api/v1/trajectory/ID/cdms, and ingest them.")
    return Submission(name, {name: draft.oem(exponents=True)}, steps, [])


_WRITERS: dict[Recipient, Callable[[_Draft], Submission]] = {
    Recipient.SPACETRACK: _spacetrack,
    Recipient.TRACSS: _tracss,
    Recipient.STARLINK: _starlink,
}


def _is_planned(orbit: SubmittedOrbit) -> bool:
    return orbit.basis.order.state is BurnState.PLANNED


def name_field(text: str, also: str = "") -> str:
    """One field of a file's name: letters, digits and hyphens, and the characters of `also`."""
    return re.sub(rf"[^A-Za-z0-9{also}]+", "-", ascii_line(text))[:60].strip("- ") or "UNKNOWN"
