"""What the views of the Maneuver pane share, and their base classes."""

from dataclasses import replace
from functools import partial

from rich.console import RenderableType

from ccconsole.astro.burn import Burn
from ccconsole.config.maneuver import ManeuverSettings, SearchRequest, parse_request
from ccconsole.errors import UsageError
from ccconsole.formats.values import Vector
from ccconsole.maneuvers.advice import Advice
from ccconsole.maneuvers.planner import AssessedBurn
from ccconsole.tui.context import PaneContext
from ccconsole.views import advice as say
from ccconsole.views.panes.maneuver import BurnOptions
from ccconsole.workspace.maneuvers.selection import recommended

_OPTIONS_MAX_AGE_S = 30.0  # then the burns are planned again, since the earliest epochs have passed


class ManeuverState:
    """The goal, the burns that the search found, and those kept for comparison. It is reset for each event."""

    def __init__(self, context: PaneContext) -> None:
        self.context = context
        self.settings: ManeuverSettings | None = None
        self.reset()

    def reset(self) -> None:
        self.goal_text = ""
        self.request = SearchRequest()
        self.kept: list[Burn] = []
        self.focus: Burn | None = None  # where a cursor was last moved to
        self._options: BurnOptions | None = None

    def set_goal(self, text: str) -> None:
        self.request = parse_request(text, self.options.planner.period_s)
        self.goal_text = text
        self.focus = None
        self._options = None

    def resize(self, sizes_m_s: tuple[float, ...], span_s: float) -> None:
        self.settings = replace(self.options.settings, sizes_m_s=sizes_m_s, span_s=span_s)
        self._options = None

    @property
    def options(self) -> BurnOptions:
        case = self.context.case
        now = self.context.now()
        old = self._options
        if (
            old
            and old.case is case
            and (old.planner.replay or (now - old.planner.now).total_seconds() < _OPTIONS_MAX_AGE_S)
        ):
            return old
        self._options = BurnOptions(
            case, case.planner(now, goal=self.request.goal), self.settings or case.config.maneuver
        )
        return self._options

    def advice(self, wait: bool = False) -> Advice | None:
        """The result of the search for the cheapest burn; None while it runs."""
        case = self.options.case
        planner = self.options.planner
        search = partial(recommended, case, planner, self.request)
        return self.context.background.search(case, case.question(planner, self.request), search, wait)

    def offered(self) -> list[AssessedBurn]:
        """Wait for the search, and return its burns. If it has none, a UsageError says why."""
        advice = self.advice(wait=True)
        assert advice
        if advice.best is None or not advice.best.size_m_s:
            raise UsageError(" ".join(say.recommendation(advice, self.options.planner)))
        return list(advice.burns)

    def judge(self, lead_s: float, dv_m_s: Vector) -> AssessedBurn:
        return self.options.planner.burns([lead_s], [dv_m_s])[0]

    def burn_at(self, burn: Burn) -> AssessedBurn:
        return self.options.planner.assess(burn)

    def toggle(self, assessed: AssessedBurn) -> bool:
        """Keep the burn for comparison, or drop it. Returns whether it is now kept."""
        burn = assessed.burn
        if burn in self.kept:
            self.kept.remove(burn)
        else:
            self.kept.append(burn)
        return burn in self.kept


class ManeuverView:
    """One view of the Maneuver pane. Its `@action` keys work while it is shown."""

    title = ""

    def __init__(self, state: ManeuverState) -> None:
        self.state = state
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
        """The burn under the cursor."""
        raise NotImplementedError

    def render(self, width: int, height: int) -> RenderableType:
        raise NotImplementedError

    def moved(self) -> None:
        """Call this after the cursor moves, so that the other views start from the same burn."""
        self.state.focus = self.burn().burn
        self.shown = None


class BurnListView(ManeuverView):
    """A view with a cursor on a list of burns."""

    def reset(self) -> None:
        super().reset()
        self._cursor = 0

    def burns(self) -> list[AssessedBurn]:
        return self.state.offered()

    def burn(self) -> AssessedBurn:
        burns = self.burns()
        self._cursor = min(self._cursor, len(burns) - 1)
        return burns[self._cursor]

    def move(self, step: int) -> None:
        self._cursor = max(self._cursor + step, 0)
        self.moved()
