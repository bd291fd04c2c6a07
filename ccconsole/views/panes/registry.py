"""The list of an event's panes, each drawn in full (no cursor, no limit on height), as `ccconsole show` prints them."""

from collections.abc import Callable
from datetime import datetime

from rich.console import Group, RenderableType
from rich.text import Text

from ccconsole.config.maneuver import SearchRequest
from ccconsole.errors import PlanningError, UsageError
from ccconsole.views.panes.bplane import bplane_pane
from ccconsole.views.panes.burn_order import burn_order_pane
from ccconsole.views.panes.cheapest import cheapest_pane
from ccconsole.views.panes.formation import formation_pane
from ccconsole.views.panes.history import history_pane
from ccconsole.views.panes.journal import journal_pane
from ccconsole.views.panes.maneuver import BurnOptions, maneuver_pane
from ccconsole.views.panes.message import message_pane
from ccconsole.views.panes.passes import passes_pane
from ccconsole.views.panes.quality import quality_pane
from ccconsole.views.panes.sensitivity import sensitivity_pane
from ccconsole.views.panes.summary import summary_pane
from ccconsole.views.panes.verification import verification_pane
from ccconsole.views.plots.bplane import BPlaneView
from ccconsole.workspace.case import Case
from ccconsole.workspace.maneuvers.formation import usual_plan
from ccconsole.workspace.maneuvers.partners import partner_of
from ccconsole.workspace.maneuvers.passes import contacts
from ccconsole.workspace.maneuvers.selection import recommended
from ccconsole.workspace.maneuvers.verify import verify


def _maneuver(case: Case, now: datetime, width: int) -> RenderableType:
    parts: list[RenderableType] = [burn_order_pane(case), Text()] if case.event.orders else []
    try:
        options = BurnOptions(case, case.planner(now), case.config.maneuver)
        parts += [
            cheapest_pane(options, recommended(case, options.planner, SearchRequest()), None, width, None),
            Text(),
        ]
        parts.append(maneuver_pane(options, None, "Pc", None, width, None))
    except PlanningError as error:
        parts.append(Text(f"{error}."))
    return Group(*parts)


def _formation(case: Case, now: datetime, width: int) -> RenderableType:
    try:
        both = usual_plan(case, case.planner(now))
    except (PlanningError, UsageError) as error:
        return Text(f"{error}.")
    return formation_pane(both, case.assessment.primary.name) if both else Text("The primary has no partner here.")


def _passes(case: Case, now: datetime, width: int) -> RenderableType:
    found = contacts(case, now)
    return passes_pane(found) if found else Text("No radar or station is configured.")


def _verification(case: Case, now: datetime, width: int) -> RenderableType:
    try:
        return verification_pane(verify(case, *case.selected(), None, now))
    except (PlanningError, UsageError) as error:
        return Text(f"Nothing was verified: {error}.")


def panes_of(case: Case) -> list[str]:
    """The names of the panes that have something to show for this case."""
    has_sites = case.config.radars or case.config.stations
    needs = {"formation": partner_of(case), "passes": has_sites, "verification": case.event.order}
    return [name for name in PANES if needs.get(name, True)]


PANES: dict[str, tuple[str, Callable[[Case, datetime, int], RenderableType]]] = {
    "summary": ("Summary", summary_pane),
    "b-plane": ("B-plane", lambda case, _, width: bplane_pane(case, BPlaneView(), width, 26)),
    "history": ("History", lambda case, _, width: history_pane(case, None, None, width, None)),
    "maneuver": ("Maneuver", _maneuver),
    "verification": ("Verification", _verification),
    "formation": ("Formation", _formation),
    "passes": ("Passes", _passes),
    "quality": ("Quality", lambda case, *_: quality_pane(case)),
    "journal": ("Journal", lambda case, _, width: journal_pane(case.event, None, width, None)),
    "message": ("Message", lambda case, _, width: message_pane(case, width)),
    "sensitivity": ("Sensitivity", sensitivity_pane),
}
