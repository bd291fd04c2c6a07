"""The documents that go with alerts, for the feed of `watch` and of the console."""

from datetime import datetime
from typing import TYPE_CHECKING

from ccconsole.alerts.content import Attachment, Papers
from ccconsole.workspace.paths import WorkspacePaths

if TYPE_CHECKING:
    from ccconsole.workspace.case import Case

_FILED = ("text", "html", "xlsx")


def _enclose(case: "Case", now: datetime) -> tuple[str, tuple[Attachment, ...]]:
    from ccconsole.export import reports  # numpy and scipy load only when there is work for them

    report = reports.Report(case, now)
    name = reports.file_name(report, "xlsx")
    kind = reports.FORMATS["xlsx"].media_type
    return reports.render(report, "text").decode(), (Attachment(name, kind, reports.render(report, "xlsx")),)


def _file(case: "Case", now: datetime, paths: WorkspacePaths) -> None:
    from ccconsole.export import reports

    report = reports.Report(case, now)
    for format in _FILED:
        reports.save(report, format, paths)


PAPERS = Papers(_enclose, _file)
