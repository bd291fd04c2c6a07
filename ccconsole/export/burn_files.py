"""Exports a burn: its orbit, its order and a note for the other operator. The journal remembers the orbit's name."""

import re
from collections.abc import Iterator
from dataclasses import replace
from datetime import datetime
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ccconsole.assessment.earth_fixed import orientation_warning
from ccconsole.config.spacecraft import Spacecraft
from ccconsole.errors import UsageError
from ccconsole.events.burns import ScheduledBurn
from ccconsole.events.journal import BurnExported, ExportedBurn, Recipient
from ccconsole.export.order import Order, note_text, order_lines
from ccconsole.export.submission import name_field, submission
from ccconsole.files import write_whole
from ccconsole.formats.designators import designator
from ccconsole.formats.ephemeris.write import OrbitHeader, oem_text, opm_text
from ccconsole.maneuvers.force_model import ballistic_properties
from ccconsole.maneuvers.review import Contains
from ccconsole.maneuvers.trajectory import BurnTrajectory
from ccconsole.screening.trajectory import utc
from ccconsole.views import formatting as fmt
from ccconsole.workspace import schedule
from ccconsole.workspace.case import Case
from ccconsole.workspace.maneuvers.export_basis import NO_ORBIT, OLDEST_MESSAGE, ExportBasis, basis_for
from ccconsole.workspace.maneuvers.export_trajectory import trajectory
from ccconsole.workspace.maneuvers.reviews import case_of, review_burn
from ccconsole.workspace.maneuvers.submitted_orbit import SubmittedOrbit, submitted_orbit
from ccconsole.workspace.maneuvers.verify import NEAR_SHARE
from ccconsole.workspace.opening import open_case
from ccconsole.workspace.workspace import Workspace

_INTERNATIONAL = re.compile(r"(\d{4})(\d{3}[A-Z]{1,3})")


class Export(NamedTuple):
    paths: list[Path]
    order: list[tuple[str, str]]  # its lines
    note: str | None
    warnings: list[str]  # about the files. The burn's own are those of its review


class _Orbit(NamedTuple):
    """The files with the orbit, and what the order and the journal say of them."""

    files: dict[str, str]
    warnings: list[str]
    facts: list[tuple[str, str]]
    name: str = ""  # of the ephemeris
    span_s: tuple[float, float] = (0.0, 0.0)
    what_if: bool = True


def export(workspace: Workspace, burn: ScheduledBurn, folder: Path, provider: Recipient | None = None) -> Export:
    """Without a provider, the files of an earlier export of the burn are replaced. A provider's get new names."""
    order = _order(workspace, burn)
    basis = basis_for(workspace, order.review.order, order.case, on_ephemeris_first=provider is not None)
    stem = f"{burn.place.event_id or f'{name_field(burn.object_id)}-{burn.id}'}-burn-{burn.burn.epoch:%Y%m%dT%H%M%S}"
    if basis is None and provider:
        raise UsageError(f"nothing was exported: {NO_ORBIT}")
    if basis is None:
        orbit = _Orbit({}, [f"there is no OPM or OEM, since {NO_ORBIT}"], [])
    elif provider:
        orbit = _for_provider(order, basis, provider)
        stem += f"-{provider}"
    else:
        orbit = _plain(order, basis, stem)
    lines = order_lines(order, orbit.warnings, orbit.facts)
    files = orbit.files | {f"{stem}-order.txt": "".join(f"{label:<12}{text}\n" for label, text in lines)}
    if note := note_text(order):
        files[f"{stem}-note.txt"] = note
    for name, text in files.items():
        write_whole(folder / name, text.encode())
    if basis:
        _remember(workspace, basis, orbit, provider)
    return Export([folder / name for name in files], lines, note, orbit.warnings)


def _remember(workspace: Workspace, basis: ExportBasis, orbit: _Orbit, provider: Recipient | None) -> None:
    burn = basis.order
    entry = BurnExported(
        burn.selection,
        (orbit.name,),
        tuple(ExportedBurn(flown.id, basis.flown[flown].dv_m_s) for flown in basis.burns_in(*orbit.span_s)),
        utc(orbit.span_s[0]),
        utc(orbit.span_s[1]),
        provider,
        orbit.what_if,
        on_ephemeris=provider is not None and basis.known.ephemeris is not None,
        **schedule.stamp_for(workspace, burn),
    )
    schedule.record(workspace, burn, entry)


def _order(workspace: Workspace, burn: ScheduledBurn) -> Order:
    burn = schedule.burn_by_id(workspace, burn.id)
    if not burn.is_live:
        raise UsageError(f"burn {burn.id} is {burn.state}, so there is nothing to export")
    case = case_of(workspace, burn)
    review = case.review if case and case.review else review_burn(workspace, burn)
    if case and review.encounters is None:
        raise UsageError("nothing was exported: the burn cannot be checked: the latest message has no usable states")
    if review.contains is Contains.UNSURE and not burn.is_configured:
        raise UsageError("nothing was exported: first say whether the latest message already contains the burn")
    return Order(workspace.config, review, case, *_identity(workspace, burn, case), workspace.now())


def _identity(workspace: Workspace, burn: ScheduledBurn, case: Case | None) -> tuple[str, str | None]:
    """The satellite's name and international designator: as a message gives them, or else the configuration."""
    if case is None and (events := schedule.events_after(workspace, burn.object_id, burn.burn.start - OLDEST_MESSAGE)):
        case = open_case(workspace, events[-1])
    stated = [party for party in case.message.objects if party.id == burn.object_id] if case else []
    known = workspace.config.policy.known(burn.object_id)
    designators = (designator(written) for written in (*(party.designator for party in stated), known.designator))
    parts = next(filter(None, map(_INTERNATIONAL.fullmatch, designators)), None)
    return stated[0].name if stated else known.name or burn.object_id, f"{parts[1]}-{parts[2]}" if parts else None


def _heading(order: Order, model: str, warnings: list[str]) -> OrbitHeader:
    comments = [order.purpose_text, model, *(f"WARNING: {warning}." for warning in warnings)]
    return OrbitHeader(order.name, order.designator or "UNKNOWN", order.now, comments=comments)


def _frame_warnings(order: Order) -> list[str]:
    return list(filter(None, [orientation_warning(order.case.message)])) if order.case else []


def _plain(order: Order, basis: ExportBasis, stem: str) -> _Orbit:
    path = trajectory(basis)
    heading = _heading(order, path.model, _frame_warnings(order))
    heading = replace(heading, object_id=order.designator or basis.order.object_id)
    name = f"{stem}.oem"
    files = {f"{stem}.opm": _opm(basis.spacecraft, heading, path), name: oem_text(heading, path.arcs)}
    warnings = [*filter(None, [path.warning]), *basis.warnings, *_frame_warnings(order)]
    return _Orbit(files, warnings, [], name, (float(path.arcs[0].times_s[0]), float(path.arcs[-1].times_s[-1])))


def _opm(spacecraft: Spacecraft, heading: OrbitHeader, path: BurnTrajectory) -> str:
    """The state is the OEM's last one before ignition, and the burns are the OEM's from there on."""
    ignition_s = path.firings[0].start_s
    arc = next(arc for arc in reversed(path.arcs) if arc.times_s[0] < ignition_s)
    place = max(int(np.searchsorted(arc.times_s, ignition_s - 0.01)) - 1, 0)
    state = float(arc.times_s[place]), arc.r_m[place], arc.v_m_s[place]
    assumed = ""
    if spacecraft.area_m2 is None:
        subject = "The areas are" if spacecraft.mass_kg else "The mass and the areas are"
        assumed = f"{subject} not configured. These are the values that the OEM assumes."
    return opm_text(heading, *state, path.firings, ballistic_properties(spacecraft), assumed)


def _for_provider(order: Order, basis: ExportBasis, provider: Recipient) -> _Orbit:
    orbit = submitted_orbit(basis)
    tca: datetime | None = order.latest.tca if order.latest and basis.order.is_selected else None
    made = submission(provider, orbit, _heading(order, orbit.model, _frame_warnings(order)), tca)
    miss_m = orbit.miss_m if order.case else None
    warnings = [*made.warnings, *orbit.warnings, *basis.warnings, *_frame_warnings(order)]
    if miss_m is not None and order.review.miss_m and miss_m < (1 - NEAR_SHARE) * order.review.miss_m:
        promised = fmt.metres(order.review.miss_m)
        warnings.insert(0, f"the miss in the file is {fmt.metres(miss_m)} m, and not the {promised} m of the plan")
    facts = [*_facts(orbit, provider, miss_m), *(("Upload", step) for step in made.steps)]
    facts.append(("Reply", f"`ccconsole burn {basis.order.id}` shows what comes back. No reply does not mean clear."))
    span_s = float(orbit.times_s[0]), float(orbit.times_s[-1])
    return _Orbit(made.files, warnings, facts, made.name, span_s, orbit.what_if)


def _facts(orbit: SubmittedOrbit, provider: Recipient, miss_m: float | None) -> Iterator[tuple[str, str]]:
    first_s, last_s = orbit.times_s[[0, -1]].tolist()
    kind = "a what-if" if orbit.what_if else "operational, in place of your last file"
    yield "For", f"{provider.label}, as {kind}; from {fmt.moment(utc(first_s))} to {fmt.moment(utc(last_s))}"
    yield "Orbit", orbit.model
    yield "Burns in it", ", ".join(burn.id for burn in orbit.basis.burns_in(first_s, last_s))
    if miss_m is not None:
        yield "In the file", f"miss {fmt.metres(miss_m)} m"
