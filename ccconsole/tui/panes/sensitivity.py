"""The Sensitivity pane's keys."""

from rich.console import Group, RenderableType

from ccconsole.assessment.sensitivity import Sensitivity
from ccconsole.config import quantities
from ccconsole.errors import UsageError
from ccconsole.tui.actions import action
from ccconsole.tui.panes.pane import Pane, next_plot
from ccconsole.tui.requests import Form, FormField
from ccconsole.views.layout import switcher
from ccconsole.views.panes import sensitivity as views
from ccconsole.workspace.case import Case

VIEWS = ("Curves", "Methods", "Act or wait")


class SensitivityPane(Pane):
    view = VIEWS[0]
    plot: int | None = None
    shrinks: tuple[float, ...] = views.SHRINKS

    def reset(self) -> None:
        self._cached: tuple[Case, Sensitivity | None] | None = None

    def render(self, case: Case, width: int, height: int) -> RenderableType:
        if self._cached is None or self._cached[0] is not case:
            self._cached = case, Sensitivity.of(case.analysis)
        found = self._cached[1]
        if found is None:
            return views.lacking(case)
        if self.view == "Curves":
            body = views.curves(case, found, self.plot, width, height - 1)
        elif self.view == "Methods":
            body = views.methods(
                case, found, self.context.monte_carlo_results.get((case.update.serial, case.event.choices))
            )
        else:
            body = views.outlook(case, found, self.shrinks, self.context.now())
        return Group(switcher(VIEWS, self.view, "v"), body)

    @action("v", "The curves, the methods side by side, or the outlook", "view")
    def change_view(self) -> None:
        self.view = VIEWS[(VIEWS.index(self.view) + 1) % len(VIEWS)]

    @action("p", "One plot at a time, larger", "plot", when=lambda pane: pane.view == "Curves")
    def change_plot(self) -> None:
        self.plot = next_plot(self.plot, views.PLOTS)

    @action(
        "s",
        "Add a factor by which the sigmas may shrink",
        "factor",
        opens_dialog=True,
        when=lambda pane: pane.view == "Act or wait",
    )
    def ask_factor(self) -> None:
        def add(shrink: float) -> None:
            self.shrinks = tuple(sorted({*views.SHRINKS, shrink}, reverse=True))

        hint = "what tracking leaves of the secondary's sigmas, such as 0.4 or 40%"
        self.context.send(Form("Act or wait", [FormField("Factor", "", _factor, hint)], add))


def _factor(text: str) -> float:
    factor = quantities.fraction(text)
    if factor < 0.001:
        raise UsageError("expected a factor from 0.001 to 1")
    return factor
