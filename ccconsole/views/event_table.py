"""The event table's columns and lines, for the console and for `ccconsole events`."""

import math
import time
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from typing import NamedTuple

from rich.cells import cell_len
from rich.text import Text

from ccconsole.config.maneuver import Timeline
from ccconsole.config.policy import Level
from ccconsole.events.deadlines import Deadline, next_deadline
from ccconsole.events.event import EventStatus
from ccconsole.events.journal import BurnState
from ccconsole.events.rows import QUIET_TAG, EventRow
from ccconsole.events.silence import spell_age
from ccconsole.views import formatting as fmt
from ccconsole.views.layout import fit, fit_name

_BARS = "\u2581\u2582\u2583\u2584\u2585\u2586"  # a taller one would touch the row above
DUE_WIDTH = 13
_COVERED = ">g"  # after a level that a burn is to make green
_SHORT_STEPS = {"command": "cmd"}
_TREND_FLOOR = -8  # the lowest bar is for a Pc under 1e-7, and each begins at ten times the one before


class TableClock(NamedTuple):
    now_s: float
    timeline: Timeline


class Column(NamedTuple):
    key: str
    title: str
    width: int
    right: bool
    cell: Callable[[EventRow, TableClock, int], Text | str]
    growth: int = 0  # how much spare width it can use


def _level(row: EventRow, moment: TableClock, width: int) -> Text:
    level = Level(row.level)
    if row.tca_s > moment.now_s and row.covered_by and not row.is_open:
        return Text.assemble((level.name[: width - len(_COVERED)], level.word), (_COVERED, "green"))
    if row.tca_s > moment.now_s:
        return fmt.badge(level, width)
    return Text.assemble((level.word if level is Level.GREEN else level.name, level.word))


def _until_tca(row: EventRow, moment: TableClock, _: int) -> str:
    return fmt.duration(row.tca_s - moment.now_s) if row.tca_s > moment.now_s else "past"


def _next_due(row: EventRow, moment: TableClock, width: int) -> Text | str:
    return due_text(next_deadline(row, moment.timeline, moment.now_s), moment.now_s, width > _BRIEF_DUE.width)


def due_text(deadline: Deadline | None, now_s: float, with_step: bool = True) -> Text | str:
    """The time left for a step."""
    if deadline is None or (deadline.due_s <= now_s and not deadline.pressing):
        return fmt.NOTHING.rjust(6)
    step = f" {_SHORT_STEPS.get(deadline.step, deadline.step)}" if with_step else ""
    left_s = deadline.due_s - now_s
    if left_s <= 0:
        return Text(f"  LATE{step}", "red")
    return Text(f"{fmt.duration(left_s):>6}{step}", "" if deadline.pressing else "muted")


def _tca(row: EventRow, moment: TableClock, _: int) -> str:
    """Far from today, the year matters more than the time of day."""
    near = abs(row.tca_s - moment.now_s) < 120 * 86400
    return time.strftime("%m-%d %H:%M:%S" if near else "%Y-%m-%d", time.gmtime(row.tca_s))


def _pc(row: EventRow, *_: object) -> Text:
    mark = fmt.RAISED if row.raised else " "
    return Text(fmt.pc(row.pc, row.pc_method) + mark, Level(row.level).word)


def _total(row: EventRow, *_: object) -> Text | str:
    if row.total_most is None:
        return ""
    role = Level(row.total_level).word if row.total_level else "muted"
    return Text(f"{fmt.pc(row.total_least)}..{fmt.pc(row.total_most)}", role)


def _trend(row: EventRow, *_: object) -> Text | str:
    def bar(written: str) -> str:
        if written == "-":
            return "?"
        step = math.floor(math.log10(max(float(written), 1e-99))) - _TREND_FLOOR
        return _BARS[min(max(step, 0), len(_BARS) - 1)]

    if " " not in row.trend:
        return ""
    points = zip(row.trend.split(), row.trend_levels, strict=False)  # a row of the first release has no levels
    return Text.assemble(*((bar(written), Level(int(level)).word) for written, level in points))


def _flags(row: EventRow, moment: TableClock, width: int) -> Text:
    """Whole tags, and a count of those left out. A quiet source has the age of its last message, if it fits."""
    tags = row.tags_at(moment.now_s)
    if quiet_s := row.quiet_s(moment.now_s):
        with_age = f"{QUIET_TAG} {spell_age(quiet_s)}"
        if len(with_age) + len(" +9") * (len(tags) > 1) <= width:
            tags[0] = with_age
    for shown in range(len(tags), 0, -1):
        hidden = len(tags) - shown
        text = " ".join([*tags[:shown], f"+{hidden}"] if hidden else tags)
        if len(text) <= width:
            return Text(text, "warning")
    return Text(f"{tags[0]}+" if len(tags) > 1 else "".join(tags), "warning")


def _distance(metres: float | None, width: int, signed: bool = False) -> str:
    text = fmt.metres(metres, signed)
    return text if metres is None or len(text) <= width else f"{metres / 1000:{'+' if signed else ''}.0f}km"


def _status(row: EventRow, *_: object) -> Text:
    if row.burn_warning:
        return Text.assemble(("RECHECK", "red_badge"))
    if row.burn_state and not row.is_open:
        return Text(row.burn_state)
    if row.covered_by and not row.is_open:
        return Text("covered")
    if row.is_open:
        return Text(row.status, "strong")
    return Text(row.status, "muted" if row.status == EventStatus.NEW else "")


ID = Column("id", "Id", 28, False, lambda row, *_: row.id)
COLUMNS = (
    Column("level", "Level", 7, False, _level),
    Column("tca", "TCA UTC", 14, False, _tca),
    Column("in", "In", 6, True, _until_tca),
    Column("decide", " Next due", DUE_WIDTH, False, _next_due),
    Column("primary", "Primary", 7, False, lambda row, _, width: fit_name(row.primary_name, width), 15),
    Column("secondary", "Secondary", 13, False, lambda row, *_: row.secondary_name, 14),
    Column("pc", "Pc ", 9, True, _pc),
    Column("trend", "Trend", 6, False, _trend),
    Column("miss", "Miss m", 7, True, lambda row, _, width: _distance(row.miss_m, width)),
    Column("radial", "Rad m", 6, True, lambda row, _, width: _distance(row.radial_m, width, True)),
    Column("flags", "Flags", 6, False, _flags, 20),
    Column("status", "Status", 9, False, _status),
)
_TOTAL = Column("total", "Total Pc", 16, False, _total)
_BRIEF_DUE = Column("decide", "Due", 6, True, _next_due)  # the time without its step
_BRIEF_BELOW = 112  # columns
_MOST_MEASURED = 2000  # more rows than this are taken to fill every column
_ANY_WIDTH = 100
_NAMES = ("primary", "secondary")
_NAME_GROWTH = 5  # so much more of each name is worth more than the columns of the next line
_LESS_THAN_NAMES = ("tca", "trend", "miss")
_FIRST_TO_GO = ("radial", "tca", "trend", "total", "miss", "decide", "flags", "primary", "in", "status")


class Contents(NamedTuple):
    """What the rows need of the columns."""

    widths: Mapping[str, int] = {}  # of the longest text, for the columns in which it varies
    total: Level | None = None  # the highest level of a flagged total; else green, or None where no row has a total

    def with_rows(self, rows: Collection[EventRow]) -> "Contents":
        """It only grows, so that the columns stay in place as events come and go."""

        found = _longest_texts(rows) if len(rows) <= _MOST_MEASURED else dict.fromkeys(_longest_texts(()), _ANY_WIDTH)
        widths = {key: max(self.widths.get(key, 0), width) for key, width in found.items()}
        totals = [Level(row.total_level or 0) for row in rows if row.total_most]
        return Contents(widths, max(totals if self.total is None else [self.total, *totals], default=None))


def _longest_texts(rows: Collection[EventRow]) -> dict[str, int]:
    burn_states = list(BurnState) if any(row.has_burns for row in rows) else []
    texts = {
        "primary": {row.primary_name for row in rows},
        "secondary": {row.secondary_name for row in rows},
        "trend": {row.trend_levels for row in rows},
        "status": {*burn_states, *(row.status for row in rows)},
    }
    return {key: max(map(cell_len, found), default=0) for key, found in texts.items()}


def choose_columns(width: int, contents: Contents, keep: str = "") -> list[Column]:
    """The columns that fit. Spare width goes to the names, and then to the flags. The column `keep` is never dropped.

    Totals take the place of other columns only if one of them is flagged.
    """
    usual = [_BRIEF_DUE if column.key == "decide" and width < _BRIEF_BELOW else column for column in COLUMNS]
    chosen = [
        _sized(column, contents.widths.get(column.key))
        for column in usual
        if column.key != "trend" or column.key == keep or contents.widths.get("trend", 0) > 1
    ]

    def spare() -> int:
        return width - sum(column.width + 1 for column in chosen) + 1

    for_names = sum(min(column.growth, _NAME_GROWTH) for column in chosen if column.key in _NAMES)
    total = contents.total
    if total is not None and (total > Level.GREEN or spare() - for_names > _TOTAL.width):
        chosen.insert([column.key for column in chosen].index("pc") + 1, _TOTAL)
    may_go = {column.key for column in chosen} - {keep}
    for key in filter(may_go.__contains__, _FIRST_TO_GO):
        if spare() >= (for_names if key in _LESS_THAN_NAMES else 0):
            break
        chosen = [column for column in chosen if column.key != key]
    for keys in (_NAMES, ("flags",)):
        while spare() > 0 and any(column.growth for column in chosen if column.key in keys):
            for place, column in enumerate(chosen):
                if column.key in keys and column.growth and spare() > 0:
                    chosen[place] = column._replace(width=column.width + 1, growth=column.growth - 1)
    return chosen


def _sized(column: Column, needed: int | None) -> Column:
    """No wider than its text, or than its title with the mark of sorting."""
    if needed is None:
        return column
    needed = max(needed, len(column.title) + 1)
    width = min(column.width, needed)
    return column._replace(width=width, growth=min(column.growth, needed - width))


def heading(columns: Sequence[Column], sorted_by: str = "", inverted: bool = False) -> Text:
    def title(column: Column) -> Text:
        if column.key != sorted_by:
            return fit(column.title, column.width, column.right)
        return fit(
            Text(column.title.strip() + ("\u25b4" if inverted else "\u25be"), "choice"), column.width, column.right
        )

    return Text(" ", "heading").join(map(title, columns))


def line(row: EventRow, columns: Sequence[Column], moment: TableClock) -> Text:
    cells = (fit(column.cell(row, moment, column.width), column.width, column.right) for column in columns)
    return Text(" ", "muted" if row.tca_s <= moment.now_s else "").join(cells)


def tally(rows: Iterable[EventRow], now_s: float) -> Text:
    """How many events of each level are to come, and how many are past."""
    return tally_of(Counter(row.level if row.tca_s > now_s else None for row in rows))


def tally_of(counts: Counter[int | None]) -> Text:
    parts = [
        Text(f"{counts[level]} {fmt.badge(level).plain}", "green" if level is Level.GREEN else f"{level.word}_badge")
        for level in reversed(Level)
        if counts[level]
    ]
    if not parts:
        parts.append(Text("none upcoming" if counts[None] else "no events", "muted"))
    if counts[None]:
        parts.append(Text(f"{counts[None]} past", "muted"))
    return Text(" ").join(parts)
