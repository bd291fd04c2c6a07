"""The key that screens the catalogue, and then saves or writes the approaches."""

from functools import partial
from typing import TYPE_CHECKING

from rich.console import Group, RenderableType
from rich.text import Text

from ccconsole.cancellation import stage
from ccconsole.config import screening
from ccconsole.errors import UsageError
from ccconsole.tui.actions import action
from ccconsole.tui.keys.keymap import ActionGroup
from ccconsole.tui.requests import Form, FormField, Menu, MenuItem, Notice, TextDocument
from ccconsole.views import approaches
from ccconsole.views import formatting as fmt

if TYPE_CHECKING:
    from ccconsole.workspace.screening.results import ScreeningResult

_MOST_LISTED = 200  # a page is laid out on the screen thread


class ScreeningKeys(ActionGroup):
    _result: "ScreeningResult | None" = None

    @action("C", "Screen the catalogue for close approaches; save them as events or CDMs", opens_dialog=True)
    def screen(self) -> None:
        if not self.workspace.store.orbits.sets_version():
            raise UsageError("There is no catalogue: drop a file of element sets (TLE or OMM) in the inbox.")
        if self._result is None:
            return self._ask()
        items = [
            MenuItem("s", "Save the approaches as events", partial(self._save, self._result)),
            MenuItem("w", "Write them as CDMs, to reports/screening/", partial(self._write, self._result)),
            MenuItem("l", "List them", partial(self._list, self._result)),
            MenuItem("n", "New screening", self._ask),
        ]
        self.context.send(Menu("Screening", items, approaches.summary(self._result)))

    def _ask(self) -> None:
        config = self.workspace.config
        fields = [
            FormField("Primaries", " ".join(config.fleet), _parse_ids, "catalogue numbers"),
            FormField("Days", f"{config.screening.days:g}", screening.days, "from now"),
            FormField("Distance, km", f"{config.screening.distance_km:g}", screening.distance_km),
        ]
        self.context.send(Form("Screen the catalogue", fields, self._start, "Nothing is saved until you say so."))

    def _start(self, primaries: list[str], days: float, distance_km: float) -> None:
        def work() -> "ScreeningResult":
            from ccconsole.workspace.screening import results
            from ccconsole.workspace.screening.inputs import ScreeningRequest

            request = ScreeningRequest(primaries=primaries, days=days, distance_km=distance_km)
            workspace = self.workspace
            with stage():
                return results.run(request, workspace.config, workspace, workspace.now())

        self.context.background.start_task("Screening", work, self._list)

    def _list(self, result: "ScreeningResult") -> None:
        self._result = result
        self.context.send(TextDocument("Close approaches", partial(_page, result)))

    def _save(self, result: "ScreeningResult") -> None:
        from ccconsole.workspace.screening.results import save

        self.context.background.start_task(
            "Saving", lambda: approaches.saved(save(self.workspace, result)), self.context.notify_recorded
        )

    def _write(self, result: "ScreeningResult") -> None:
        from ccconsole.workspace.screening.results import write_cdms

        folder = self.workspace.paths.reports / "screening"
        self.context.send(Notice(f"{fmt.count(write_cdms(result, folder), 'CDM')} written to {folder}"))


def _parse_ids(text: str) -> list[str]:
    ids = text.replace(",", " ").split()
    if not ids:
        raise UsageError("expected one or more catalogue numbers")
    return ids


def _page(result: "ScreeningResult", width: int) -> RenderableType:
    advice = Text(f"{approaches.CAVEAT} To save these as events or CDMs: Esc, then C.", "muted")
    return Group(
        approaches.summary(result),
        *approaches.faults(result),
        *([advice] if result.findings else []),
        Text(),
        *approaches.table(result, width, _MOST_LISTED),
        Text(),
        *approaches.notes(result),
    )
