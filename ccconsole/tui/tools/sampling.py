"""Monte Carlo on the message in view. It checks the stored result, and does not replace it."""

from dataclasses import replace
from typing import TYPE_CHECKING

from ccconsole.assessment.records import Assessment, Method
from ccconsole.cancellation import accepting_partial_result
from ccconsole.errors import UsageError
from ccconsole.tui.actions import action
from ccconsole.tui.requests import Notice
from ccconsole.tui.tools.tool import Tool
from ccconsole.views import words

if TYPE_CHECKING:
    pass


class Sampling(Tool):
    @action("M", "Check this Pc by Monte Carlo", when=Tool.has_event)
    def monte_carlo(self) -> None:
        from ccconsole.assessment.assess import analyse
        from ccconsole.views.panes.sensitivity import sampling

        case = self.study.case
        this = case.assessment
        choices = case.event.choices
        if case.analysis.terms is None or case.analysis.terms.covariances < 2:
            raise UsageError("Monte Carlo needs both objects' states and covariances.")

        def work() -> Assessment:
            with accepting_partial_result():
                return analyse(case.message, case.config.policy, replace(choices, method=Method.MONTE_CARLO)).assessment

        def done(result: Assessment) -> None:
            self.study.sampled[case.update.serial, choices] = result
            found = f"Pc {result.pc:.2e}, " if result.pc_interval else ""
            text = f"Monte Carlo for {this.secondary.name}: {found}{sampling(result)}. Ours is {words.pc(this.pc)}."
            worse = result.pc_interval and result.level > this.level
            self.study.send(
                Notice(f"{text} That would be {result.level.name}.", "red_badge") if worse else Notice(text)
            )

        self.study.in_background("Monte Carlo", work, done)
