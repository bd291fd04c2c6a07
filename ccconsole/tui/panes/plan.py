"""What the views of the Maneuver pane share: the goal, the burns on offer, and those kept for comparison."""

from dataclasses import replace
from functools import partial

from rich.console import RenderableType

from ccconsole.astro.burn import Burn
from ccconsole.config.maneuver import ManeuverSettings, SearchRequest, parse_request
from ccconsole.errors import UsageError
from ccconsole.formats.values import Vector
from ccconsole.maneuvers.advice import Advice
from ccconsole.maneuvers.planner import AssessedBurn
from ccconsole.tui.study import Study
from ccconsole.views import advice as say
from ccconsole.views.panes.maneuver import BurnOptions

_FRESH_S = 30.0  # the burns are made again after this, since epochs go by


class Plan:
    def __init__(self, study: Study) -> None:
        self.study = study
        self.settings: ManeuverSettings | None = None
        self.reset()

    def reset(self) -> None:
        self.aimed = ""
        self.request = SearchRequest()
        self.kept: list[Burn] = []
        self.focus: Burn | None = None  # where a cursor was last moved to
        self._options: BurnOptions | None = None

    def aim(self, text: str) -> None:
        self.request = parse_request(text, self.options.planner.period_s)
        self.aimed = text
        self.focus = None
        self._options = None

    def resize(self, sizes_m_s: tuple[float, ...], span_s: float) -> None:
        self.settings = replace(self.options.settings, sizes_m_s=sizes_m_s, span_s=span_s)
        self._options = None

    @property
    def options(self) -> BurnOptions:
        case = self.study.case
        now = self.study.now()
        old = self._options
        if old and old.case is case and (old.planner.replay or (now - old.planner.now).total_seconds() < _FRESH_S):
            return old
        self._options = BurnOptions(
            case, case.planner(now, goal=self.request.goal), self.settings or case.config.maneuver
        )
        return self._options

    def advice(self, patient: bool = False) -> Advice | None:
        """None while it is being searched for."""
        case = self.options.case
        planner = self.options.planner
        search = partial(case.advice, planner, self.request)
        return self.study.adviser.ask(case, case.question(planner, self.request), search, patient)

    def offered(self) -> list[AssessedBurn]:
        """It waits for the search, and says why if that gives no burn."""
        advice = self.advice(patient=True)
        assert advice
        if advice.best is None or not advice.best.size_m_s:
            raise UsageError(" ".join(say.recommendation(advice, self.options.planner)))
        return list(advice.burns)

    def judge(self, lead_s: float, dv_m_s: Vector) -> AssessedBurn:
        return self.options.planner.burns([lead_s], [dv_m_s])[0]

    def burn_at(self, burn: Burn) -> AssessedBurn:
        return self.options.planner.assess(burn)

    def toggle(self, assessed: AssessedBurn) -> bool:
        """Returns whether the burn is now kept."""
        burn = assessed.burn
        self.kept = [each for each in self.kept if each != burn] if burn in self.kept else [*self.kept, burn]
        return burn in self.kept


class PlanView:
    title = ""

    def __init__(self, plan: Plan) -> None:
        self.plan = plan
        self.shown: AssessedBurn | None = None  # the burn under the cursor as it was drawn; None once the cursor moves

    def reset(self) -> None:
        self.shown = None

    @property
    def applies(self) -> bool:
        return True

    @property
    def note(self) -> str:
        """For the journal, when the burn under the cursor is selected."""
        return ""

    def burn(self) -> AssessedBurn:
        """The one under the cursor."""
        raise NotImplementedError

    def render(self, width: int, height: int) -> RenderableType:
        raise NotImplementedError

    def moved(self) -> None:
        self.plan.focus = self.burn().burn
        self.shown = None
