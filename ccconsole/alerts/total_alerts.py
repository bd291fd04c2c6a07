"""The alert on a pair that meets again and again: one for all its events, when their total Pc rises in level."""

from collections.abc import Iterable, Iterator, Mapping
from datetime import UTC, datetime

from ccconsole.alerts import marks
from ccconsole.alerts.marks import Mark, TotalMark
from ccconsole.config.policy import Level
from ccconsole.events.rows import EventRow
from ccconsole.store.outbox import Alert, AlertKind


def total_findings(
    upcoming: Iterable[EventRow], known: Mapping[str, Mark], now: datetime
) -> Iterator[tuple[str, TotalMark, Alert | None]]:
    """For each pair with a flagged total, its key, the mark that it should have, and any alert for that change."""
    by_pair: dict[str, list[EventRow]] = {}
    for row in upcoming:
        if row.total_level:
            by_pair.setdefault(marks.total_key(row.primary_id, row.secondary_id), []).append(row)
    for key, rows in by_pair.items():
        level = Level(max(row.total_level or 0 for row in rows))
        before = known.get(key)
        has_risen = not isinstance(before, TotalMark) or level > before.level
        yield key, TotalMark(level), _alert(rows, level, now) if has_risen else None


def _alert(rows: list[EventRow], level: Level, now: datetime) -> Alert:
    """It is filed under the event with the highest Pc."""
    worst = max(rows, key=lambda row: (row.pc_counted or 0.0, -row.tca_s))
    first = datetime.fromtimestamp(min(row.tca_s for row in rows), UTC)
    title = f"{level.name}: {worst.primary_name} and {worst.secondary_name}"
    text = (
        f"They meet {len(rows)} times from {first:%Y-%m-%d %H:%M}Z, with a total Pc between {worst.total_least:.1e} "
        f"and {worst.total_most:.1e}. The worst single event is {Level(max(row.level for row in rows)).word}."
    )
    return Alert(now, (AlertKind.TOTAL,), title, text, level, worst.id, (worst.primary_id, worst.secondary_id))
