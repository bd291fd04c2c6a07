"""The key that writes a report on the event under the cursor."""

from functools import partial

from rich.text import Text

from ccconsole.cancellation import checkpoint
from ccconsole.tui.actions import action
from ccconsole.tui.keys.keymap import ActionGroup
from ccconsole.tui.requests import Menu, MenuItem, Notice
from ccconsole.views import formatting as fmt
from ccconsole.workspace.opening import open_case

_KEYS = {"text": "t", "xlsx": "x", "xml": "m", "html": "h", "stk": "s"}


class ReportKeys(ActionGroup):
    @action(
        "R", "Write a report on this event: text, xlsx, XML, HTML or STK", opens_dialog=True, when=ActionGroup.has_event
    )
    def report(self) -> None:
        from ccconsole.export.reports import FORMATS

        event = self.context.event
        assessment = event.assessment
        items = [
            MenuItem(
                _KEYS[name], Text.assemble((f"{name:<6}", "strong"), kind.job), partial(self._write, event.id, name)
            )
            for name, kind in FORMATS.items()
        ]
        intro = Text.assemble(
            fmt.badge(assessment.level), f" {assessment.primary.name} and {assessment.secondary.name}"
        )
        if self.context.caveat():
            intro.append("\nThe report is on the event as it stands, not on what the panes show.", "warning")
        self.context.send(Menu("Report", items, intro))

    def _write(self, event_id: str, format: str) -> None:
        from ccconsole.export import reports

        def work() -> Notice:
            report = reports.Report(open_case(self.workspace, self.workspace.event(event_id)), self.workspace.now())
            _ = report.verdict, report.maneuver  # the slow part, after which it can still be called off
            checkpoint()
            return Notice(f"Written: {reports.save(report, format, self.workspace.paths)}")

        self.context.background.start_task(f"Writing the {format} report", work, self.context.send)
