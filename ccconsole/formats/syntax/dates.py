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
        # With two digits for the year, 13/03/26 may be 26 March 2013. Only month-first is certain then.
        if self._orders == {"month"}:
            month = first
            day = second
        elif len(year) == 4 and (self._orders == {"day"} or first > 12 or first == second):
            month = second
            day = first
        elif len(year) == 4 and second > 12:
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
        orders = set()
        for text in self._texts():
            for date in _DATE.finditer(text):
                first = int(date[1])
                second = int(date[3])
                if min(first, second) <= 12 < max(first, second) <= 31:
                    orders.add("day" if first > second else "month")
        return orders
