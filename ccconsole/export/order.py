"""The selected burn as files: a CCSDS OPM and OEM, a short order, and a note for the other operator."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from pathlib import Path

import numpy as np

from ccconsole.assessment.earth_fixed import orientation_warning
from ccconsole.assessment.records import Assessment
from ccconsole.astro.burn import Burn
from ccconsole.config.spacecraft import Spacecraft
from ccconsole.errors import UsageError
from ccconsole.events.deadlines import burn_deadlines
from ccconsole.events.journal import BurnSelection
from ccconsole.files import write_whole
from ccconsole.formats.cdm.message import SpaceObject
from ccconsole.formats.ephemeris.write import OrbitHeader, oem_text, opm_text
from ccconsole.formats.text import clean
from ccconsole.formats.values import iso
from ccconsole.maneuvers import constraints
from ccconsole.maneuvers.force_model import ballistic_properties
from ccconsole.maneuvers.review import Contains, Review
from ccconsole.maneuvers.trajectory import BurnTrajectory
from ccconsole.views import advice as say
from ccconsole.views import formatting as fmt
from ccconsole.views.panes.mission_cost import engine_use
from ccconsole.workspace.case import Case
from ccconsole.workspace.maneuvers.verify import trajectory


@dataclass(frozen=True)
class _Order:
    case: Case
    review: Review
    now: datetime

    @property
    def burn(self) -> BurnSelection:
        return self.review.order.selection

    @property
    def latest(self) -> Assessment:
        """The message that the order rests on, as received."""
        assert self.review.update is not None
        return self.review.update.received

    @property
    def spacecraft(self) -> Spacecraft:
        return self.case.config.fleet.get(self.burn.object_id, Spacecraft())

    @property
    def objects(self) -> list[SpaceObject]:
        """The one that burns, then the other."""
        return sorted(self.case.message.objects, key=lambda space_object: space_object.id != self.burn.object_id)

    @property
    def timed(self) -> Burn:
        return constraints.with_length(self.spacecraft, self.burn.burn)

    @property
    def propellant_kg(self) -> float | None:
        used_kg = constraints.propellant_kg(self.spacecraft, np.array(self.timed.size_m_s))
        return None if used_kg is None else float(used_kg)


def documents(
    case: Case,
    now: datetime,
) -> dict[str, str]:
    """Each file's name and text."""
    review = case.review
    if review is None:
        raise UsageError("no burn is selected for this event, so there is nothing to export")
    if review.encounters is None or review.update is None:
        raise UsageError("nothing was exported: the burn cannot be checked: the latest message has no usable states")
    if review.contains is Contains.UNSURE:
        raise UsageError("nothing was exported: first say whether the latest message already contains the burn")
    order = _Order(case, review, now)
    path = trajectory(case)
    own, other = order.objects
    known = own.designator not in (None, "UNKNOWN")
    comments = [f"Avoids {other.name} ({other.id}), TCA {iso(order.latest.tca)}.", path.model]
    if warning := orientation_warning(case.message):
        comments.append(f"WARNING: {warning}.")
    heading = OrbitHeader(own.name, own.designator if known and own.designator else own.id, now, comments=comments)
    stem = f"{case.event.id}-burn-{order.burn.epoch:%Y%m%dT%H%M%S}"
    files = {
        f"{stem}.opm": _opm(order, heading, path),
        f"{stem}.oem": oem_text(heading, path.arcs),
        f"{stem}-order.txt": "".join(
            f"{label:<12}{clean(value)}".rstrip() + "\n" for label, value in _order(order, path)
        ),
    }
    if other.maneuverable or (other.maneuverable is None and other.kind == "PAYLOAD"):
        files[f"{stem}-note.txt"] = "".join(clean(line) + "\n" for line in _note(order))
    return files


def export(
    case: Case,
    now: datetime,
    folder: Path,
) -> list[Path]:
    """Write the documents. A file from an earlier export of the same burn is replaced."""
    files = documents(case, now)
    for name, text in files.items():
        write_whole(folder / name, text.encode())
    return [folder / name for name in files]


def _opm(order: _Order, heading: OrbitHeader, path: BurnTrajectory) -> str:
    """The state is the OEM's last one before ignition, and the burns are the OEM's from there on."""
    ignition_s = path.firings[0].start_s
    arc = next(arc for arc in reversed(path.arcs) if arc.times_s[0] < ignition_s)
    place = int(np.searchsorted(arc.times_s, ignition_s - 0.01)) - 1
    state = float(arc.times_s[place]), arc.r_m[place], arc.v_m_s[place]
    spacecraft = order.spacecraft
    assumed = ""
    if spacecraft.area_m2 is None:
        subject = "The areas are" if spacecraft.mass_kg else "The mass and the areas are"
        assumed = f"{subject} not configured. These are the values that the OEM assumes."
    return opm_text(heading, *state, path.firings, ballistic_properties(spacecraft), assumed)


def _dv(burn: BurnSelection) -> str:
    return ", ".join(f"{axis} {part:+.6f}" for axis, part in zip("VNC", burn.dv_m_s, strict=True)) + " m/s"


def _result(miss_m: float | None, pc: float | None) -> str:
    return f"miss {fmt.metres(miss_m)} m, Pc {fmt.pc(pc)}"


def _order(order: _Order, path: BurnTrajectory) -> Iterator[tuple[str, str]]:
    review = order.review
    burn = order.burn
    own, other = order.objects
    latest = order.latest
    selection = review.order.entry
    yield "BURN ORDER", f"{own.name} ({own.id}), {review.order.state}, {review.order.id}"
    for warning in filter(None, (*review.warnings, path.warning, orientation_warning(order.case.message))):
        yield "WARNING", warning
    yield from _times(order.timed)
    yield "Dv", _dv(burn)
    yield "Axes", "V along the velocity, N along the orbit normal, C = V x N"
    if engine := engine_use(order.timed.thrust_s, order.propellant_kg):
        yield "Engine", engine
    yield from _deadlines(order)
    yield "Avoids", f"{other.name} ({other.id}), TCA {iso(latest.tca)}"
    yield "Goal", f"{say.goal_text(review.order.goal)}, with {burn.burn_error * 100:g} % burn error"
    yield (
        "Message",
        f"{_result(latest.miss_m, latest.pc)}; {latest.source}, {fmt.moment(latest.created)}",
    )
    yield "With burn", f"{_result(review.miss_m, review.pc)}, {review.level.word}"
    yield "All events", f"Pc {fmt.pc(review.pc_combined)}"
    yield "Selected", f"by {selection.user} at {fmt.moment(selection.time)}. {selection.note}"
    yield "Event", f"{order.case.event.id}; written {fmt.moment(order.now)}"


def _times(burn: Burn) -> Iterator[tuple[str, str]]:
    yield "Epoch", f"{iso(burn.epoch)} (the middle of the {'thrust' if burn.firings_s else 'burn'})"
    if burn.duration_s:
        yield "Ignition", iso(burn.start)
        yield "Cut-off", iso(burn.end)
    for number, (start_s, end_s) in enumerate(burn.firings_s, 1):
        yield f"Firing {number}", f"{iso(burn.epoch + timedelta(seconds=start_s))} for {end_s - start_s:.1f} s"


def _deadlines(order: _Order) -> Iterator[tuple[str, str]]:
    """The same as the Summary gives."""
    last = order.review.order.last_command
    tca_s = order.case.event.assessment.tca.timestamp()
    due = burn_deadlines(order.case.config.timeline, tca_s, last.timestamp(), order.now.timestamp())
    yield "Command by", fmt.moment(datetime.fromtimestamp(due.command_s, UTC))
    yield "Uplink by", fmt.moment(datetime.fromtimestamp(due.uplink_s, UTC))
    yield "Last chance", f"{fmt.moment(last)}, the command lead time before ignition"


def _note(order: _Order) -> Iterator[str]:
    review = order.review
    own, other = order.objects
    done = review.order.state == "executed"
    yield f"To the operator of {other.name} ({other.id}){f', {other.operator}' if other.operator else ''}"
    yield ""
    yield f"{own.name} ({own.id}) has a close approach with {other.name} at {iso(order.latest.tca)}."
    yield f"We {'have made' if done else 'plan'} this burn:"
    yield f"  {iso(order.burn.epoch)}  {_dv(order.burn)}"
    if order.timed.duration_s:
        yield f"  It {say.firing_text(order.timed)}."
    yield "  (V along the velocity, N along the orbit normal, C = V x N)"
    yield f"With it, and with no burn of yours, we expect: {_result(review.miss_m, review.pc)}."
    yield ""
    yield f"Please confirm that {other.name} will not maneuver before then, or send us your plan and ephemeris."
    yield f"Contact: {order.spacecraft.contact or review.order.entry.user}"
