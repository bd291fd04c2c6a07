"""The shift handover as text."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from datetime import UTC, datetime
from typing import TypeVar

from rich.console import Group, RenderableType
from rich.padding import Padding
from rich.text import Text

from ccconsole.assessment.flags import tags
from ccconsole.assessment.records import Assessment
from ccconsole.config.policy import Level
from ccconsole.events.checks import event_flags
from ccconsole.events.event import Event, EventStatus
from ccconsole.events.journal import Decided, JournalEntry
from ccconsole.events.rows import EventRow
from ccconsole.formats.rejections import Rejection
from ccconsole.formats.text import clean
from ccconsole.views import event_table
from ccconsole.views import formatting as fmt
from ccconsole.views.advice import state_text
from ccconsole.views.schedule import burn_line, verification_text
from ccconsole.workspace.handover import ChangeKind, EventChange, Handover, HandoverBurn, HandoverItem

T = TypeVar("T")

_INDENT = 8
_CHANGES = {
    ChangeKind.NEW: "New in this shift.",
    ChangeKind.ROSE: "Rose from {before}.",
    ChangeKind.FELL: "Fell from {before}.",
    ChangeKind.UNKNOWN: "Became unknown; it was {before}.",
    ChangeKind.PC_ROSE: "Pc rose tenfold or more; it was {before}.",
    ChangeKind.PC_FELL: "Pc fell tenfold or more; it was {before}.",
    ChangeKind.PASSED: "Its TCA passed, with {decision}.",
}


def handover_text(shift: Handover, most: int | None = None) -> RenderableType:
    """A section lists `most` items, and counts the rest. A note is indented, so it cannot look like a heading."""

    def section(title: str, items: Sequence[T], show: Callable[[T], RenderableType]) -> Iterator[RenderableType]:
        yield from (Text(), Text(f"{title}: {len(items) or 'none'}", "heading"), *map(show, items[:most]))
        if rest := len(items) - len(items[:most]):
            yield Text(f"and {rest} more; `ccconsole handover` lists them all", "warning")

    totals = _flagged_totals(shift)
    return Group(
        Text(f"Handover at {fmt.moment(shift.now)}, for the shift since {fmt.moment(shift.since)}", "heading"),
        Text.assemble("Events: ", event_table.tally(shift.rows, shift.now.timestamp())),
        *_arrivals(shift),
        *section("To decide", shift.open, lambda item: _item(item.event, _standing(shift, item))),
        *section("Decided, and still to come", shift.decided, lambda item: _item(item.event, _standing(shift, item))),
        *(section("Pairs with a high total Pc", totals, _total) if totals else ()),
        *(section("Burns", shift.burns, _burn) if shift.burns else ()),
        *section("Changed in this shift", shift.changes, lambda change: _item(change.event, [Text(_change(change))])),
        *section("Done in this shift", shift.journal, lambda pair: _done(*pair)),
        *section("Rejected files", shift.rejections, _rejection),
    )


def _arrivals(shift: Handover) -> Iterator[Text]:
    last = f"; the last came at {fmt.moment(shift.last_arrival)}" if shift.last_arrival else ""
    yield Text(f"{fmt.count(shift.messages, 'message')} came in this shift{last}.", "" if shift.messages else "warning")
    if shift.unread:
        yield Text(f"NOT READ YET, so not in this handover: {fmt.count(shift.unread, 'file')} in the inbox.", "warning")


def _flagged_totals(shift: Handover) -> list[EventRow]:
    """The next pass of each pair with a total at amber or red."""
    flagged = (row for row in reversed(shift.rows) if row.total_level)
    first = {frozenset((row.primary_id, row.secondary_id)): row for row in flagged}
    return sorted(first.values(), key=lambda row: row.tca_s)


def _total(row: EventRow) -> RenderableType:
    badge = fmt.badge(Level(row.total_level or 0), _INDENT - 1)
    names = f"{row.primary_name} and {row.secondary_name}"
    bounds = f"{fmt.pc(row.total_least)} to {fmt.pc(row.total_most)}"
    numbers = Text(f"Total Pc {bounds}, from {datetime.fromtimestamp(row.tca_s, UTC):%m-%d %H:%M}Z on.")
    return Group(Text.assemble(badge, " ", (names, "strong"), "  ", (row.id, "muted")), _indented([numbers]))


def _indented(lines: Iterable[Text]) -> RenderableType:
    return Padding(Group(*lines), (0, 0, 0, _INDENT), expand=False)


def _rejection(rejection: Rejection) -> RenderableType:
    return _indented([Text(clean(str(rejection)), overflow="fold")])


def _objects(event: Event) -> str:
    return f"{event.assessment.primary.name} and {event.assessment.secondary.name}"


def _risk(this: Assessment) -> str:
    counted = (
        f" ({fmt.pc(this.pc_counted)} counts)" if this.raised_by and this.pc_counted not in (None, this.pc) else ""
    )
    return "no Pc" if this.pc is None and not counted else f"Pc {fmt.pc(this.pc, this.pc_method)}{counted}"


def _item(event: Event, details: Iterable[Text]) -> RenderableType:
    this = event.assessment
    first = Text.assemble(
        fmt.badge(this.level, _INDENT - 1), " ", (_objects(event), "strong"), "  ", (event.id, "muted")
    )
    miss = "" if this.miss_m is None else f", miss {fmt.metres(this.miss_m)} m"
    numbers = Text.assemble(
        f"TCA {this.tca:%m-%d %H:%M}Z, {_risk(this)}{miss}  ", (tags(event_flags(event)), "warning")
    )
    return Group(first, _indented([numbers, *details]))


def _standing(shift: Handover, item: HandoverItem) -> Iterator[Text]:
    event = item.event
    if item.deadline and (due := item.due):
        if due > shift.now:
            yield Text(fmt.due_sentence(item.deadline, shift.now))
        elif item.is_late(shift.now):
            yield Text(f"LATE. {fmt.due_sentence(item.deadline, shift.now)}", "red")
    if event.reopened_by and event.reopened_by != item.burn_warning:
        yield Text(f"REOPENED: {event.reopened_by}.", "warning")
    if event.decision:
        yield Text(_entry(replace(event.decision, burn=None)))
    if order := event.order:
        planned = f"{fmt.dv(order.burn.dv_m_s)} at {fmt.moment(order.burn.epoch)}"
        yield Text(f"Burn: {planned}, {state_text(order)}.", "strong")
    elif event.covered_by:
        yield Text(f"Covered by burn {event.covered_by[-1].id}.", "strong")
    elif event.status == EventStatus.MITIGATE:
        yield Text("No burn is selected yet.", "warning")
    if item.burn_warning:
        yield Text(f"RECHECK: {item.burn_warning}", "red")


def _burn(item: HandoverBurn) -> RenderableType:
    burn = item.burn
    lines = [Text.assemble((clean(item.satellite_name), "strong"), "  ", burn_line(burn))]
    if burn.verification:
        lines.append(Text(fmt.sentence(verification_text(burn.verification))))
    if burn.tracking and not burn.is_short:
        lines.append(Text(fmt.sentence(burn.tracking_text)))
    return _indented([*lines, *(Text(fmt.sentence(warning), "warning") for warning in item.warnings)])


def _entry(entry: JournalEntry) -> str:
    what = entry.value if isinstance(entry, Decided) else f"{entry.act} {entry.value or '(cleared)'}"
    burn = f", {fmt.dv(entry.burn.dv_m_s)} at {fmt.moment(entry.burn.epoch)}" if entry.burn else ""
    note = f' "{entry.note}"' if entry.note else ""
    return clean(f"{entry.time:%m-%d %H:%M}Z {entry.user}: {what}{burn}.{note}")


def _done(event: Event, entry: JournalEntry) -> RenderableType:
    return _indented([Text.assemble((_objects(event), "strong"), "  ", (event.id, "muted")), Text(_entry(entry))])


def _change(change: EventChange) -> str:
    before = change.before
    status = change.event.status
    return _CHANGES[change.kind].format(
        before=before and f"{before.level.word}, {_risk(before)}",
        decision={"new": "no decision", "reopened": "its decision reopened"}.get(status, f"the decision {status}"),
    )
