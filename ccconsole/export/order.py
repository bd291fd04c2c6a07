"""A burn's order, and the note for the other operator."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta

import numpy as np

from ccconsole.assessment.records import Assessment
from ccconsole.astro.burn import Burn
from ccconsole.config.settings import Config
from ccconsole.config.spacecraft import Spacecraft
from ccconsole.errors import PlanningError, UsageError
from ccconsole.events.deadlines import burn_deadlines
from ccconsole.events.journal import BurnSelection
from ccconsole.formats.cdm.message import SpaceObject
from ccconsole.formats.text import clean
from ccconsole.formats.values import iso
from ccconsole.maneuvers import constraints
from ccconsole.maneuvers.review import Review
from ccconsole.views import advice as say
from ccconsole.views import drag
from ccconsole.views import formatting as fmt
from ccconsole.views.panes.mission_cost import engine_use
from ccconsole.workspace.case import Case


@dataclass(frozen=True)
class Order:
    config: Config
    review: Review
    case: Case | None  # the burn's event, or else the most severe that follows it, if there is one
    name: str  # of the satellite
    designator: str | None
    now: datetime

    @property
    def burn(self) -> BurnSelection:
        return self.review.order.selection

    @property
    def latest(self) -> Assessment | None:
        """The message that the order rests on, as received."""
        return self.review.update.received if self.review.update else None

    @property
    def spacecraft(self) -> Spacecraft:
        return self.config.fleet.get(self.burn.object_id, Spacecraft())

    @property
    def other(self) -> SpaceObject | None:
        objects = self.case.message.objects if self.case else ()
        return next((party for party in objects if party.id != self.burn.object_id), None)

    @property
    def approach(self) -> str:
        assert self.other and self.latest
        return f"{self.other.name} ({self.other.id}), TCA {iso(self.latest.tca)}"

    @property
    def purpose_text(self) -> str:
        if self.review.order.is_selected:
            return f"Avoids {self.approach}."
        return f"Returns from burn {self.burn.returns_from}." if self.burn.returns_from else "Station keeping."

    @property
    def timed(self) -> Burn:
        return constraints.with_length(self.spacecraft, self.burn.burn)

    @property
    def propellant_kg(self) -> float | None:
        used_kg = constraints.propellant_kg(self.spacecraft, np.array(self.timed.size_m_s))
        return None if used_kg is None else float(used_kg)


def order_lines(order: Order, warnings: Iterable[str], facts: Iterable[tuple[str, str]]) -> list[tuple[str, str]]:
    """Each is a label and its text. `warnings` and `facts` are about the files that go with it."""
    burn = order.review.order
    lines = [
        ("BURN ORDER", f"{order.name} ({burn.object_id}), {burn.state}, {burn.id}"),
        *(("WARNING", warning) for warning in (*order.review.warnings, *warnings)),
        *_burn(order),
        *(_avoidance(order) if burn.is_selected else _routine(order)),
        *facts,
    ]
    return [(label, clean(text).rstrip()) for label, text in lines]


def note_text(order: Order) -> str | None:
    """None unless the burn avoids an object that may maneuver too."""
    other = order.other
    if other is None or not order.review.order.is_selected:
        return None
    may_maneuver = other.maneuverable or (other.maneuverable is None and other.kind == "PAYLOAD")
    return "".join(clean(line) + "\n" for line in _note(order, other)) if may_maneuver else None


def _dv(burn: BurnSelection) -> str:
    return ", ".join(f"{axis} {part:+.6f}" for axis, part in zip("VNC", burn.dv_m_s, strict=True)) + " m/s"


def _result(miss_m: float | None, pc: float | None) -> str:
    return f"miss {fmt.metres(miss_m)} m, Pc {fmt.pc(pc)}"


def _burn(order: Order) -> Iterator[tuple[str, str]]:
    if order.burn.air:
        yield from drag.order_lines(order.timed, order.burn.air, order.spacecraft)
        return
    yield from _times(order.timed)
    yield "Delta-v", _dv(order.burn)
    yield "Axes", "V along the velocity, N along the orbit normal, C = V x N"
    if engine := engine_use(order.timed.thrust_s, order.propellant_kg):
        yield "Engine", engine


def _avoidance(order: Order) -> Iterator[tuple[str, str]]:
    assert order.case
    review = order.review
    selection = review.order.entry
    yield from _deadlines(order, order.case.event.assessment.tca)
    yield "Avoids", order.approach
    error = drag.error_text(order.burn.burn_error, by_drag=order.burn.air is not None)
    yield "Goal", f"{say.goal_text(review.order.goal)}, with {error}"
    yield from _results(order)
    yield from _cut_off(order.case)
    yield "Selected", f"by {selection.user} at {fmt.moment(selection.time)}. {selection.note}"
    yield "Event", f"{order.case.event.id}; written {fmt.moment(order.now)}"


def _cut_off(case: Case) -> Iterator[tuple[str, str]]:
    """Whoever commands the burn must know if stopping it is worse than not starting."""
    with suppress(PlanningError, UsageError):  # the order's warnings say why the burn cannot be judged
        planner, burn = case.selected()
        if caution := say.cut_off(planner.assess(burn)):
            yield "Take care", caution


def _routine(order: Order) -> Iterator[tuple[str, str]]:
    """A burn that is for no event."""
    burn = order.review.order
    yield _last_chance(order)
    yield "Purpose", order.purpose_text
    if order.case:
        yield "Worst after", f"{order.approach}; event {order.case.event.id}"
        yield from _results(order)
    else:
        yield "After it", "no event with states is known. That is not a screening: the new orbit may meet other objects"
    recorded = (
        "in the configuration" if burn.is_configured else f"by {burn.entry.user} at {fmt.moment(burn.entry.time)}"
    )
    yield "Recorded", f"{recorded}. {burn.entry.note}"
    yield "Written", fmt.moment(order.now)


def _results(order: Order) -> Iterator[tuple[str, str]]:
    review = order.review
    latest = order.latest
    assert latest
    yield "Message", f"{_result(latest.miss_m, latest.pc)}; {latest.source}, {fmt.moment(latest.created)}"
    label = "At worst" if review.order.is_lapsed(order.now) else "With burn"  # it may then not be flown
    yield label, f"{_result(review.miss_m, review.pc)}, {review.level.word}"
    yield "All events", f"Pc {fmt.pc(review.pc_combined)}"


def _times(burn: Burn) -> Iterator[tuple[str, str]]:
    yield "Epoch", f"{iso(burn.epoch)} (the middle of the {'thrust' if burn.firings_s else 'burn'})"
    if burn.duration_s:
        yield "Ignition", iso(burn.start)
        yield "Cut-off", iso(burn.end)
    for number, (start_s, end_s) in enumerate(burn.firings_s, 1):
        yield f"Firing {number}", f"{iso(burn.epoch + timedelta(seconds=start_s))} for {end_s - start_s:.1f} s"


def _deadlines(order: Order, tca: datetime) -> Iterator[tuple[str, str]]:
    """The same as the Summary gives."""
    last = order.review.order.last_command
    due = burn_deadlines(order.config.timeline, tca.timestamp(), last.timestamp(), order.now.timestamp())
    yield "Command by", fmt.moment(datetime.fromtimestamp(due.command_s, UTC))
    yield "Uplink by", fmt.moment(datetime.fromtimestamp(due.uplink_s, UTC))
    yield _last_chance(order)


def _last_chance(order: Order) -> tuple[str, str]:
    start = "the turn" if order.burn.air else "ignition"
    return "Last chance", f"{fmt.moment(order.review.order.last_command)}, the command lead time before {start}"


def _note(order: Order, other: SpaceObject) -> Iterator[str]:
    review = order.review
    assert order.latest
    done = review.order.state == "executed"
    yield f"To the operator of {other.name} ({other.id}){f', {other.operator}' if other.operator else ''}"
    yield ""
    yield f"{order.name} ({order.burn.object_id}) has a close approach with {other.name} at {iso(order.latest.tca)}."
    yield f"We {'have made' if done else 'plan'} this burn:"
    yield f"  {iso(order.burn.epoch)}  {_dv(order.burn)}"
    if order.timed.duration_s:
        yield f"  It {say.firing_text(order.timed)}."
    yield "  (V along the velocity, N along the orbit normal, C = V x N)"
    yield f"With it, and with no burn of yours, we expect: {_result(review.miss_m, review.pc)}."
    yield ""
    yield f"Please confirm that {other.name} will not maneuver before then, or send us your plan and ephemeris."
    yield f"Contact: {order.spacecraft.contact or review.order.entry.user}"
