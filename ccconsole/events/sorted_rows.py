"""The event table: sorted, filtered and counted, and cheap to change one row at a time."""

from bisect import bisect_left, bisect_right, insort
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import chain
from operator import attrgetter
from typing import Any

from ccconsole.events.listing import SORT_KEYS, Test, parse_filter
from ccconsole.events.rows import EventRow

_FEW = 300  # with more changes than this, sorting afresh is quicker
_WHEN = attrgetter("tca_s", "id")
_TCA = attrgetter("tca_s")


class SortedRows:
    """A sequence of rows. Past events go last in any order; ties go by TCA and id."""

    def __init__(self, now_s: float) -> None:
        self.now_s = now_s
        self.rows: dict[str, EventRow] = {}
        self.column = "level"
        self.inverted = False
        self.filter_text = ""
        self.counts: Counter[int | None] = Counter()  # of upcoming events by level, and of past ones under None
        self._test: Test | None = None
        self._filtered_s = now_s
        self._by_time: list[EventRow] = []
        self._upcoming: list[EventRow] = []
        self._past: list[EventRow] = []

    @classmethod
    def of(cls, rows: Iterable[EventRow], now_s: float, column: str = "level") -> "SortedRows":
        table = cls(now_s)
        table.sort(column)
        table.apply(rows)
        return table

    def __iter__(self) -> Iterator[EventRow]:
        return (self[index] for index in range(len(self)))

    def __len__(self) -> int:
        return len(self._upcoming) + len(self._past)

    def __getitem__(self, index: int) -> EventRow:
        part = self._upcoming
        if index >= len(part):
            index -= len(part)
            part = self._past
        return part[-1 - index if self.inverted else index]

    def index(self, event_id: str | None) -> int | None:
        """None if there is no such row, or the filter hides it."""
        row = self.rows.get(event_id or "")
        if row is None or (place := self._place(row)) is None:
            return None
        part = self._part(row)
        if self.inverted:
            place = len(part) - 1 - place
        return place + len(self._upcoming) if part is self._past else place

    def snapshot(self) -> list[EventRow]:
        """Every row, whatever the filter, for another thread. In the order of arrival, which is fastest to read."""
        return list(self.rows.values())

    def next_open(self, after: int) -> int | None:
        """The next open event, wrapping at the end. Past ones count only when there is no other."""
        upcoming = len(self._upcoming)
        every = len(self)
        for first, end in ((0, upcoming), (upcoming, every)):
            start = after + 1 if first <= after < end else first
            for index in chain(range(start, end), range(first, start)):
                if self[index].is_open:
                    return index
        return None

    def apply(self, changed: Iterable[EventRow], gone: Iterable[str] = ()) -> None:
        fresh = {row.id: row for row in changed}
        gone = list(gone)
        old = [row for event_id in (*fresh, *gone) if (row := self.rows.pop(event_id, None))]
        self.rows.update(fresh)
        if len(fresh) + len(old) > _FEW:
            self._by_time = sorted(self.rows.values(), key=attrgetter("id"))
            self._by_time.sort(key=_TCA)
            self._recount()
            return self._rebuild()
        for row in old:
            del self._by_time[bisect_left(self._by_time, _WHEN(row), key=_WHEN)]
            self._take(row)
        for row in fresh.values():
            insort(self._by_time, row, key=_WHEN)
            self._put(row)

    def advance(self, now_s: float) -> bool:
        """Move the clock. Returns whether any row may have moved."""
        first, last = sorted(bisect_right(self._by_time, time_s, key=_TCA) for time_s in (self.now_s, now_s))
        if last - first > _FEW or (self._test and abs(now_s - self._filtered_s) >= 60):
            self.now_s = now_s
            self._recount()
            self._rebuild()
            return True
        crossing = self._by_time[first:last]
        for row in crossing:
            self._take(row)
        self.now_s = now_s
        for row in crossing:
            self._put(row)
        return bool(crossing)

    def sort(self, column: str, inverted: bool = False) -> None:
        changed = column != self.column
        self.column = column
        self.inverted = inverted
        if changed:
            self._rebuild()

    def filter(self, text: str) -> None:
        """Raises UsageError, and changes nothing, if the text is not understood."""
        self._test = parse_filter(text) if text.strip() else None
        self.filter_text = text.strip()
        self._rebuild()

    def _recount(self) -> None:
        past = bisect_right(self._by_time, self.now_s, key=_TCA)
        self.counts = Counter(map(attrgetter("level"), self._by_time[past:]))
        self.counts[None] = past

    def _rebuild(self) -> None:
        test = self._test
        now_s = self.now_s
        self._filtered_s = self.now_s
        shown = [row for row in self._by_time if test(row, now_s)] if test else self._by_time
        past = bisect_right(shown, now_s, key=_TCA)
        self._past = sorted(shown[:past], key=SORT_KEYS[self.column])
        self._upcoming = sorted(shown[past:], key=SORT_KEYS[self.column])

    def _key(self, row: EventRow) -> tuple[Any, float, str]:
        return SORT_KEYS[self.column](row), row.tca_s, row.id

    def _part(self, row: EventRow) -> list[EventRow]:
        return self._upcoming if row.tca_s > self.now_s else self._past

    def _place(self, row: EventRow) -> int | None:
        part = self._part(row)
        place = bisect_left(part, self._key(row), key=self._key)
        return place if place < len(part) and part[place].id == row.id else None

    def _take(self, row: EventRow) -> None:
        self.counts[row.level if row.tca_s > self.now_s else None] -= 1
        if (place := self._place(row)) is not None:
            del self._part(row)[place]

    def _put(self, row: EventRow) -> None:
        self.counts[row.level if row.tca_s > self.now_s else None] += 1
        if self._test is None or self._test(row, self.now_s):
            insort(self._part(row), row, key=self._key)
