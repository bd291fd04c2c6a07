"""The documents that go with alerts, for the feed of `watch` and of the console."""

from datetime import datetime
from typing import TYPE_CHECKING

from ccconsole.desk.alerts.letters import Attachment, Papers
from ccconsole.desk.workspace import Workspace

if TYPE_CHECKING:
    from ccconsole.desk.case import Case

_FILED = ("text", "html", "xlsx")


def _enclose(case: "Case", now: datetime) -> tuple[str, tuple[Attachment, ...]]:
    from ccconsole.reports import documents  # numpy and scipy load only when there is work for them

    report = documents.Report(case, now)
    name, kind = documents.file_name(report, "xlsx"), documents.FORMATS["xlsx"].media_type
    return documents.render(report, "text").decode(), (Attachment(name, kind, documents.render(report, "xlsx")),)


def _file(case: "Case", now: datetime, workspace: Workspace) -> None:
    from ccconsole.reports import documents

    report = documents.Report(case, now)
    for format in _FILED:
        documents.save(report, format, workspace)


PAPERS = Papers(_enclose, _file)
