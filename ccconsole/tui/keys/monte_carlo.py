"""The key for a Monte Carlo check of the message in view. It does not replace the stored result."""

from dataclasses import replace

from ccconsole.assessment.records import Assessment, Method
from ccconsole.cancellation import accepting_partial_result
from ccconsole.errors import UsageError
from ccconsole.tui.actions import action
from ccconsole.tui.keys.keymap import ActionGroup
from ccconsole.tui.requests import Notice
from ccconsole.views import formatting as fmt


class MonteCarloKeys(ActionGroup):
    @action("M", "Check this Pc by Monte Carlo", when=ActionGroup.has_event)
    def monte_carlo(self) -> None:
        from ccconsole.assessment.assess import analyse
        from ccconsole.views.panes.sensitivity import sampling

        case = self.context.case
        stored = case.assessment
        choices = case.event.choices
        if case.analysis.terms is None or case.analysis.terms.covariances < 2:
            raise UsageError("Monte Carlo needs both objects' states and covariances.")

        def work() -> Assessment:
            with accepting_partial_result():
                return analyse(
                    case.analysis.message, case.config.policy, replace(choices, method=Method.MONTE_CARLO)
                ).assessment

        def done(result: Assessment) -> None:
            self.context.monte_carlo_results[case.update.serial, choices] = result
            found = f"Pc {result.pc:.2e}, " if result.pc_interval else ""
            text = f"Monte Carlo for {stored.secondary.name}: {found}{sampling(result)}. Ours is {fmt.pc(stored.pc)}."
            if result.pc_interval and result.level > stored.level:
                self.context.send(Notice(f"{text} That would be {result.level.name}.", "red_badge"))
            else:
                self.context.notify(text)

        self.context.background.start_task("Monte Carlo", work, done)
