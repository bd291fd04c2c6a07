"""A satellite's schedule: its burns among its events, in the order of time."""

from collections.abc import Iterator, Sequence
from datetime import UTC, datetime

from rich.console import RenderableType
from rich.text import Text

from ccconsole.assessment.records import Assessment
from ccconsole.config.policy import Level
from ccconsole.events.burns import BurnInMessage, ScheduledBurn
from ccconsole.events.event import Event
from ccconsole.events.journal import BurnPurpose, BurnState, BurnVerified
from ccconsole.events.rows import EventRow
from ccconsole.events.update import Update
from ccconsole.formats.text import clean
from ccconsole.views import formatting as fmt
from ccconsole.views.advice import seconds, state_text
from ccconsole.views.layout import fit, unwrapped, wrap
from ccconsole.views.totals import bounds_text
from ccconsole.workspace.schedule import SatelliteSchedule

PURPOSES = {
    BurnPurpose.AVOIDANCE: "avoidance",
    BurnPurpose.STATION_KEEPING: "station keeping",
    BurnPurpose.RETURN: "return",
}
_MOST_CONTENTS = 4
_INDENT = " " * 15


def burn_line(burn: ScheduledBurn) -> str:
    state = state_text(burn)
    return f"{burn.id}: {fmt.dv(burn.burn.dv_m_s)} at {fmt.moment(burn.burn.epoch)}, {PURPOSES[burn.purpose]}, {state}"


def verification_text(entry: BurnVerified) -> str:
    return clean(f"verified by {entry.user} at {entry.time:%m-%d %H:%M}Z: {entry.finding}")


def content_text(content: BurnInMessage) -> str:
    """What a message contains of a burn, with the evidence."""
    if content.is_real:
        return f"shows what really happened, so nothing is added: {content.evidence}"
    if not content.is_known:
        return f"may or may not contain it, so both cases count: {content.evidence}"
    return f"{'contains' if content.is_contained else 'does not contain'} it: {content.evidence}"


def burn_facts(event: Event, update: Update) -> Iterator[tuple[str, str]]:
    """The risk on the schedule, and what the message contains of each burn."""
    if update.assessment is not update.received:
        yield "As received", _risk(update.received)
    if scheduled := event.scheduled:
        yield "Scheduled", _risk(scheduled)
    burns = {burn.id: burn for burn in event.burns}
    contents = (
        [content for content in update.on_schedule.contents if content.burn_id in burns] if update.on_schedule else []
    )
    for content in contents[-_MOST_CONTENTS:]:
        burn = burns[content.burn_id]
        whose = "" if burn.object_id == update.received.primary.id else f" of {update.received.secondary.name}"
        what = f"{fmt.dv(burn.burn.dv_m_s)}{whose} at {burn.burn.epoch:%m-%d %H:%M}Z, {burn.state}"
        yield f"Burn {burn.id}", f"{what}. The message {content_text(content)}."
    if more := len(contents[:-_MOST_CONTENTS]):
        yield "", f"and {fmt.count(more, 'other burn')}; see the schedule"


def schedule_sentences(event: Event, update: Update) -> Iterator[str]:
    """Why the level is not the message's own, and what the schedule is to make of it."""
    on_schedule = update.on_schedule
    if on_schedule and on_schedule.corrections and update.assessment.level > update.received.level:
        burn_ids = [correction.burn_id for correction in on_schedule.corrections]
        received = update.received.level.word
        yield f"That is because of burn {', '.join(burn_ids)}: as received, the message is {received}."
        for burn in event.burns:
            is_for_another = burn.place.event_id not in (None, event.id)
            if burn.id in burn_ids and is_for_another and burn.state is BurnState.PLANNED:
                yield f"{burn.id} is only planned: a new burn for {burn.place.event_id} can clear both events."
    if on_schedule and on_schedule.awaiting and update.scheduled.level < update.assessment.level:
        yield (
            f"It awaits confirmation: after burn {', '.join(on_schedule.awaiting)}, the satellite has left the orbit "
            f"of this message. On the new orbit it is {update.scheduled.level.word}."
        )
    if others := [burn for burn in event.covered_by if burn.place.event_id != event.id]:
        burn = others[-1]
        yield f"Burn {burn.id} ({burn.state}, for {burn.place.event_id}) covers it: {_risk(update.scheduled)}."


def _risk(assessment: Assessment) -> str:
    pc = fmt.pc(assessment.pc, assessment.pc_method)
    return f"miss {fmt.metres(assessment.miss_m)} m, Pc {pc}, {assessment.level.word}"


def effects_of_burn(before: Sequence[EventRow], after: Sequence[EventRow]) -> Iterator[str]:
    """The events whose level a change to the schedule has raised."""
    levels = {row.id: row.level for row in before}
    for row in after:
        if row.level > levels.get(row.id, row.level):
            yield f"{row.id} is now {Level(row.level).word}, Pc {fmt.pc(row.pc)}; it was {Level(levels[row.id]).word}."


def schedule_page(schedule: SatelliteSchedule, width: int) -> RenderableType:
    timed = [(burn.burn.epoch.timestamp(), list(_burn_lines(schedule, burn, width))) for burn in schedule.burns]
    timed += [(row.tca_s, [fit(event_line(schedule.satellite_id, row), width)]) for row in schedule.rows]
    timed.append((schedule.now.timestamp(), [Text(f"{schedule.now:%m-%d %H:%M}Z   now", "muted")]))
    lines = [Text(clean(f"{schedule.name} ({schedule.satellite_id})"), "heading")]
    if schedule.week_total.events:
        total = f"Total Pc for the next 7 days: {bounds_text(schedule.week_total, 'event')}."
        if schedule.week_total_is_raised:
            total += " It counts each event's highest Pc, such as the maximum Pc of a diluted one."
        lines += wrap(Text(total), width)
    lines += [line for _, block in sorted(timed, key=lambda item: item[0]) for line in block]
    if not schedule.burns and not schedule.rows:
        lines.append(Text("No burn is scheduled, and no event is known.", "muted"))
    return unwrapped(lines)


def burn_heading(burn: ScheduledBurn) -> Text:
    length = f" over {seconds(burn.burn.duration_s)}" if burn.burn.duration_s else ""
    state = state_text(burn)
    purpose = f"for {burn.place.event_id}" if burn.place.event_id else PURPOSES[burn.purpose]
    text = f"{burn.burn.epoch:%m-%d %H:%M}Z   BURN    {burn.id}  {fmt.dv(burn.burn.dv_m_s)}{length}, {state}, {purpose}"
    return Text(text, "strong" if burn.is_live else "muted")


def _burn_lines(schedule: SatelliteSchedule, burn: ScheduledBurn, width: int) -> Iterator[Text]:
    yield fit(burn_heading(burn), width)
    remarks = [Text(warning, "warning") for warning in schedule.warnings[burn.id]]
    if burn.verification and not schedule.warnings[burn.id]:
        remarks.append(Text(verification_text(burn.verification), "muted"))
    if not burn.is_short and (burn.tracking or burn.state is BurnState.EXECUTED):
        remarks.append(Text(burn.tracking_text, "muted"))
    for remark in remarks:
        yield from (Text.assemble(_INDENT, line) for line in wrap(remark, width - len(_INDENT)))


def event_line(satellite_id: str, row: EventRow) -> Text:
    level = Level(row.level)
    other = row.secondary_name if row.primary_id == satellite_id else row.primary_name
    line = Text(f"{datetime.fromtimestamp(row.tca_s, UTC):%m-%d %H:%M}Z   ")
    line.append(f"{fmt.badge(level).plain:<8}", level.word)
    raised = fmt.RAISED if row.raised else ""
    line.append(f"{other}, no Pc" if row.pc is None else f"{other}, Pc {fmt.pc(row.pc, row.pc_method)}{raised}")
    if row.covered_by:
        line.append(f", covered by {row.covered_by}", "muted")
    if row.burn_warning:
        line.append(", RECHECK", "red")
    elif row.is_open:
        line.append(", open", "strong")
    return line.append(f"  {row.id}", "muted")
