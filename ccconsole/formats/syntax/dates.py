"""Times in a table that a spreadsheet has saved with the day or the month first, as in 13/03/2026 21:29:55."""

import re
from collections.abc import Callable, Iterable

from ccconsole.lazy import cached_property

_DATE = re.compile(r"(?<![\d/-])(\d\d?)([/-])(\d\d?)\2(\d{4}|\d\d)(?=,?[ T]++\d\d?:\d\d)", re.ASCII)
_CLOCK = re.compile(r",?[ T]++(\d\d?)(:[\d:.,]++)\s*+(?:([AP])\.?M\b\.?)?(.*)", re.ASCII | re.IGNORECASE)


class DateOrder:
    """The order of one table's dates. A number above 12 in any row settles it, unless another row contradicts that.

    `texts` gives all the table's text. It is called only if there is such a date.
    """

    def __init__(self, texts: Callable[[], Iterable[str]]) -> None:
        self._texts = texts

    def year_first(self, cell: str) -> str:
        """The cell with its date as yyyy-mm-dd, if it has one whose order is certain. Any other cell is unchanged."""
        date = _DATE.match(cell)
        clock = date and _CLOCK.fullmatch(cell, date.end())
        if not date or not clock:
            return cell
        first = int(date[1])
        second = int(date[3])
        year = date[4]
        # With two digits for the year, 13/03/26 may be 26 March 2013. Month-first is certain without that.
        is_year_last = len(year) == 4 or self._is_year_last
        if self._orders == {"month"}:
            month = first
            day = second
        elif is_year_last and (self._orders == {"day"} or first > 12 or first == second):
            month = second
            day = first
        elif is_year_last and second > 12:
            month = first
            day = second
        else:
            return cell
        hour = int(clock[1])
        if clock[3] and 1 <= hour <= 12:
            hour = hour % 12 + (12 if clock[3].upper() == "P" else 0)
        return f"{year.rjust(3, '0').rjust(4, '2')}-{month:02}-{day:02}T{hour:02}{clock[2]}{clock[4]}"

    @cached_property
    def _orders(self) -> set[str]:
        """Which of the day and the month some date of the table certainly has first."""
        return {
            "day" if first > second else "month"
            for first, second, _ in self._dates
            if min(first, second) <= 12 < max(first, second) <= 31
        }

    @cached_property
    def _is_year_last(self) -> bool:
        """Whether the last numbers stay within a year of each other, while the first do not."""
        firsts = sorted(first for first, _, _ in self._dates)
        lasts = sorted(last for _, _, last in self._dates)
        return bool(firsts) and lasts[-1] - lasts[0] <= 1 < firsts[-1] - firsts[0]

    @cached_property
    def _dates(self) -> set[tuple[int, int, int]]:
        found = (date for text in self._texts() for date in _DATE.finditer(text))
        return {(int(date[1]), int(date[3]), int(date[4])) for date in found}
