"""Reports on the event under the cursor, the shift handover, and the statistics. Each is made in the background."""

from collections.abc import Callable
from datetime import datetime, timedelta
from functools import partial

from rich.text import Text

from ccconsole.cancellation import checkpoint
from ccconsole.tui.actions import action
from ccconsole.tui.requests import Choice, Document, Form, FormField, Menu, Notice
from ccconsole.tui.tools.tool import Tool
from ccconsole.views import words
from ccconsole.views.handover import handover_text
from ccconsole.views.statistics import statistics_text
from ccconsole.workspace.handover import handover, shift_start
from ccconsole.workspace.opening import open_case
from ccconsole.workspace.statistics import statistics

_KEYS = {"text": "t", "xlsx": "x", "xml": "m", "html": "h", "stk": "s"}
_MOST_ITEMS, _MOST_GROUPS = 60, 12  # a page is laid out on the screen's thread


class Reporting(Tool):
    @action("R", "Write a report on this event: text, xlsx, XML, HTML or STK", asks=True, when=Tool.has_event)
    def report(self) -> None:
        from ccconsole.export.reports import FORMATS

        event = self.study.event
        this = event.assessment
        choices = [
            Choice(_KEYS[name], Text.assemble((f"{name:<6}", "strong"), each.job), partial(self._write, event.id, name))
            for name, each in FORMATS.items()
        ]
        intro = Text.assemble(words.badge(this.level), f" {this.primary.name} and {this.secondary.name}")
        if self.study.banner():
            intro.append("\nThe report is on the event as it stands, not on what the panes show.", "warning")
        self.study.send(Menu("Report", choices, intro))

    def _write(self, event_id: str, format: str) -> None:
        from ccconsole.export import reports

        def work() -> Notice:
            report = reports.Report(open_case(self.workspace, self.workspace.event(event_id)), self.workspace.now())
            _ = report.verdict, report.maneuver  # the slow part, after which it can still be called off
            checkpoint()
            return Notice(f"Written: {reports.save(report, format, self.workspace.paths)}")

        self.study.in_background(f"Writing the {format} report", work, self.study.send)

    @action("O", "The shift handover: what is open, decided and changed", asks=True)
    def handover(self) -> None:
        field = FormField("Since", "12h", shift_start, "how long ago, or a time in UTC")
        self.study.send(Form("Handover", [field], lambda start: self._show("Handover", partial(self._shift, start))))

    def _shift(self, start: datetime | timedelta) -> Document:
        page = handover_text(handover(self.workspace, start), _MOST_ITEMS)
        return Document("Handover", lambda _: page)

    @action("T", "Statistics: messages, events, alarms and maneuvers")
    def statistics(self) -> None:
        def count() -> Document:
            return Document("Statistics", partial(statistics_text, statistics(self.workspace), most=_MOST_GROUPS))

        self._show("Statistics", count)

    def _show(self, title: str, make: Callable[[], Document]) -> None:
        def work() -> Document:
            document = make()
            checkpoint()
            return document

        self.study.in_background(title, work, self.study.send)
