"""The Journal pane: an event's messages and what operators did, newest first, and its state at each message."""

from datetime import datetime
from typing import NamedTuple, assert_never

from rich.console import RenderableType
from rich.text import Text

from ccconsole.events.event import Event
from ccconsole.events.journal import (
    BurnAdded,
    BurnExported,
    BurnMarked,
    BurnUnconfigured,
    BurnVerified,
    ContainmentAnswered,
    Decided,
    GoalSet,
    JournalEntry,
    PrimarySet,
    RadiusSet,
    SourceAcknowledged,
    SourcePinned,
)
from ccconsole.events.update import Update
from ccconsole.formats.text import clean
from ccconsole.views import formatting as fmt
from ccconsole.views.layout import fit, hidden_lines, unwrapped, wrap

_INDENT = 26


class JournalLine(NamedTuple):
    time: datetime
    happened: Update | JournalEntry


def steps(event: Event) -> list[JournalLine]:
    """Newest first. Messages go by their creation, so one that came late stands before a decision made without it."""
    oldest_first = [JournalLine(update.assessment.created, update) for update in event.updates]
    oldest_first += [JournalLine(entry.time, entry) for entry in event.journal]
    return sorted(oldest_first, key=lambda step: step.time)[::-1]


def deed(entry: JournalEntry) -> str:
    """What an operator did, in a few words."""
    said = act_text(entry)
    if burn := entry.burn:
        result = "" if burn.level is None else f", Pc {fmt.pc(burn.pc)}"
        said += f": {fmt.dv(burn.dv_m_s)} at {fmt.moment(burn.epoch)}{result}"
    return clean(said)


def act_text(entry: JournalEntry) -> str:
    match entry:
        case Decided():
            return f"decided {entry.decision}"
        case SourcePinned():
            return f"pinned {entry.source}" if entry.source else "unpinned the source"
        case SourceAcknowledged():
            return f"acknowledged {'the source' if entry.wholly else 'the new orbit for'} {entry.source}"
        case RadiusSet():
            return "gave the HBR back to the rules" if entry.hbr_m is None else f"set the HBR to {entry.hbr_m:.15g} m"
        case PrimarySet():
            return f"made {entry.object_id} the primary"
        case BurnMarked():
            achieved = f", with {fmt.dv(entry.dv_m_s)}" if entry.dv_m_s else ""
            return f"marked the burn {entry.state}{achieved}"
        case BurnAdded():
            return "added the burn"
        case BurnUnconfigured():
            return "no longer lists the burn"
        case BurnVerified():
            return f"verified the burn ({entry.finding})"
        case BurnExported():
            return f"wrote {entry.provider.label}'s files for the burn" if entry.provider else "exported the burn"
        case GoalSet():
            return f"set the goal to Pc {entry.pc:g} for the burn"
        case ContainmentAnswered():
            return f"said that a message {'contains' if entry.contained else 'does not contain'} the burn"
        case _:
            assert_never(entry)


def journal_pane(event: Event, cursor: int | None, width: int, height: int | None) -> RenderableType:
    """With no height, everything is shown."""
    blocks = [_lines(step, place == cursor, width) for place, step in enumerate(steps(event))]
    lines = [line for block in blocks for line in block]
    head = [fit(Text("  Time UTC       Level    What happened", "heading"), width)]
    if event.reopened_by:
        head[:0] = wrap(Text(f"Reopened: {event.reopened_by}.", "warning"), width)
    if height is None or len(head) + len(lines) <= height:
        return unwrapped([*head, *lines])
    room = max(height - len(head) - 1, 1)
    at = sum(map(len, blocks[: cursor or 0]))
    first = min(max(at - max(room - len(blocks[cursor or 0]), 0) // 2, 0), len(lines) - room)
    return unwrapped([*head, *lines[first : first + room], hidden_lines(first, len(lines) - first - room)])


def _lines(step: JournalLine, chosen: bool, width: int) -> list[Text]:
    entry = step.happened
    if isinstance(entry, JournalEntry):
        level = entry.level
        texts = [Text.assemble((clean(entry.user), "strong"), f" {deed(entry)}")]
        texts += [Text(clean(line), "italic") for line in entry.note.splitlines() if line.strip()]
    else:
        this = entry.assessment
        pc = fmt.pc(this.pc, this.pc_method) + (fmt.RAISED if this.raised_by else "")
        miss = "" if this.miss_m is None else f", miss {fmt.metres(this.miss_m)} m"
        level = this.level
        texts = [Text.assemble((f"message from {this.source}: ", "muted"), f"Pc {pc}{miss}")]
    first, *others = (line for text in texts for line in wrap(text, width - _INDENT))
    start = Text.assemble("> " if chosen else "  ", f"{step.time:%m-%d %H:%M:%S} ", fmt.badge(level, 7), "  ")
    lines = [fit(start + first, width), *(Text(" " * _INDENT) + line for line in others)]
    if chosen:
        lines[0].stylize_before("cursor")
    return lines
