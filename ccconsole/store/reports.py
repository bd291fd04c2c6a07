"""Which files in reports/ were written automatically. Only those are ever removed."""

from collections.abc import Iterable
from typing import NamedTuple

from ccconsole.store.database import Database


class AutomaticReport(NamedTuple):
    name: str
    written_s: float
    digest: bytes  # of its content, since the operator may write over it


def add_reports(database: Database, reports: Iterable[AutomaticReport]) -> None:
    database.many("INSERT OR REPLACE INTO automatic_reports VALUES (?, ?, ?)", list(reports))


def reports_before(database: Database, time_s: float) -> list[AutomaticReport]:
    rows = database.query("SELECT name, written_s, digest FROM automatic_reports WHERE written_s < ?", time_s)
    return list(map(AutomaticReport._make, rows))


def forget_reports(database: Database, reports: Iterable[AutomaticReport]) -> None:
    database.many("DELETE FROM automatic_reports WHERE name = ?", [(report.name,) for report in reports])
