"""Screening the workspace's catalogue, and what can be done with the result."""

from functools import partial
from typing import TYPE_CHECKING

from rich.console import Group, RenderableType
from rich.text import Text

from ccconsole.cancellation import stage
from ccconsole.config import screening
from ccconsole.errors import UsageError
from ccconsole.tui.actions import action
from ccconsole.tui.requests import Choice, Document, Form, FormField, Menu, Notice
from ccconsole.tui.tools.tool import Tool
from ccconsole.views import approaches, words

if TYPE_CHECKING:
    from ccconsole.workspace.screening.results import ScreeningResult

_MOST_LISTED = 200  # a page is laid out on the screen's thread


class ScreeningTool(Tool):
    _result: "ScreeningResult | None" = None

    @action("C", "Screen the catalogue for close approaches; save them as events or CDMs", asks=True)
    def screen(self) -> None:
        if not self.workspace.store.orbits.sets_version():
            raise UsageError("There is no catalogue: drop a file of element sets (TLE or OMM) in the inbox.")
        if self._result is None:
            return self._ask()
        choices = [
            Choice("s", "Save the approaches as events", partial(self._save, self._result)),
            Choice("w", "Write them as CDMs, to reports/screening/", partial(self._write, self._result)),
            Choice("l", "List them", partial(self._list, self._result)),
            Choice("n", "New screening", self._ask),
        ]
        self.study.send(Menu("Screening", choices, approaches.summary(self._result)))

    def _ask(self) -> None:
        config = self.workspace.config
        fields = [
            FormField("Primaries", " ".join(config.fleet), _ids, "catalogue numbers"),
            FormField("Days", f"{config.screening.days:g}", screening.days, "from now"),
            FormField("Distance, km", f"{config.screening.distance_km:g}", screening.distance_km),
        ]
        self.study.send(Form("Screen the catalogue", fields, self._start, "Nothing is saved until you say so."))

    def _start(self, primaries: list[str], days: float, distance_km: float) -> None:
        def work() -> "ScreeningResult":
            from ccconsole.workspace.screening import results
            from ccconsole.workspace.screening.inputs import ScreeningRequest

            ask = ScreeningRequest(primaries=primaries, days=days, distance_km=distance_km)
            workspace = self.workspace
            with stage():
                return results.run(ask, workspace.config, workspace, workspace.now())

        self.study.in_background("Screening", work, self._list)

    def _list(self, result: "ScreeningResult") -> None:
        self._result = result
        self.study.send(Document("Close approaches", partial(_page, result)))

    def _save(self, result: "ScreeningResult") -> None:
        from ccconsole.workspace.screening.results import save

        self.study.in_background("Saving", lambda: approaches.saved(save(self.workspace, result)), self.study.recorded)

    def _write(self, result: "ScreeningResult") -> None:
        from ccconsole.workspace.screening.results import write_cdms

        folder = self.workspace.paths.reports / "screening"
        self.study.send(Notice(f"{words.count(write_cdms(result, folder), 'CDM')} written to {folder}"))


def _ids(text: str) -> list[str]:
    if not (ids := text.replace(",", " ").split()):
        raise UsageError("expected one or more catalogue numbers")
    return ids


def _page(result: "ScreeningResult", width: int) -> RenderableType:
    advice = Text(f"{approaches.CAVEAT} To save these as events or CDMs: Esc, then C.", "muted")
    return Group(
        approaches.summary(result),
        *approaches.remarks(result),
        *[advice] * bool(result.findings),
        Text(),
        *approaches.table(result, width, _MOST_LISTED),
    )
