"""The content of a report, from which every format is written."""

import re
from dataclasses import dataclass
from datetime import datetime

from ccconsole import __version__
from ccconsole.config.maneuver import SearchRequest
from ccconsole.config.policy import Level
from ccconsole.errors import PlanningError, UsageError
from ccconsole.events.event import EventStatus
from ccconsole.formats.read import message_text
from ccconsole.formats.text import clean
from ccconsole.lazy import cached_property
from ccconsole.maneuvers.advice import Advice
from ccconsole.maneuvers.planner import AssessedBurn
from ccconsole.views import formatting as fmt
from ccconsole.views.panes.maneuver import BurnOptions
from ccconsole.views.panes.verdict import verdict
from ccconsole.workspace.case import Case
from ccconsole.workspace.maneuvers.formation import FormationPlan, usual_plan
from ccconsole.workspace.maneuvers.partners import partner_of
from ccconsole.workspace.maneuvers.passes import Contacts, contacts
from ccconsole.workspace.maneuvers.selection import recommended

_NOT_IN_XML = {0xFFFE: "\ufffd", 0xFFFF: "\ufffd"}


@dataclass(frozen=True)
class Report:
    """A case at one time. Its burns are computed once, however many formats are written."""

    case: Case
    now: datetime

    @property
    def title(self) -> str:
        this = self.case.assessment
        return clean(f"{this.primary.name} and {this.secondary.name}, TCA {fmt.moment(this.tca)}")

    @property
    def imprint(self) -> str:
        return f"Conjunction report as of {fmt.moment(self.now)}, by ccconsole {__version__}"

    @property
    def stem(self) -> str:
        """For file names: the event's id and the report's time, in letters, digits, `-` and `_` alone."""
        this = self.case.assessment
        event = self.case.event.id or f"{this.primary.id[:24]}-{this.secondary.id[:24]}-{this.tca:%Y%m%dT%H%M}"
        return re.sub(r"[^A-Za-z0-9-]+", "_", event).lstrip("-") + f"_{self.now:%Y%m%dT%H%M%S}Z"

    @cached_property
    def verdict(self) -> list[str]:
        """With no colour to set it apart, the level gets a colon, or it would read as part of a name."""
        first, *others = (clean(paragraph.plain) for paragraph in verdict(self.case, self.now))
        return [first.replace(" ", ": ", 1), *others]

    @property
    def original(self) -> str:
        """The message that sets the level, as it was written."""
        return legible(message_text(self.case.message)).rstrip()

    @cached_property
    def maneuver(self) -> BurnOptions | str:
        """The burns on offer, or a sentence on why there are none."""
        event = self.case.event
        if event.status != EventStatus.MITIGATE and not event.order:
            if self.case.assessment.level < Level.AMBER:
                return "There is no maneuver analysis below amber."
            if self.case.is_from_element_sets:
                return "There is no maneuver analysis on element sets, unless you decide to mitigate."
        try:
            options = BurnOptions(self.case, self.case.planner(self.now), self.case.config.maneuver)
            _ = options.table, advice_on(options)
        except PlanningError as error:
            return f"{error}."
        return options

    @property
    def recommended(self) -> AssessedBurn | None:
        """The cheapest burn, if one is needed and it meets the goal."""
        burns = offered(self.maneuver) if isinstance(self.maneuver, BurnOptions) else []
        return burns[0] if burns and burns[0].meets_goal else None

    @cached_property
    def passes(self) -> list[Contacts]:
        """Also where there is no maneuver analysis, since more tracking may be the way out."""
        is_wanted = self.case.assessment.level > Level.GREEN or isinstance(self.maneuver, BurnOptions)
        return contacts(self.case, self.now) if is_wanted else []

    @cached_property
    def formation(self) -> FormationPlan | None:
        """None outside a formation, and where neither satellite may need a burn."""
        partner = partner_of(self.case)
        if partner is None or not (isinstance(self.maneuver, BurnOptions) or partner.level >= Level.AMBER):
            return None
        try:
            return usual_plan(self.case, self.case.planner(self.now))
        except (PlanningError, UsageError) as error:
            return FormationPlan(partner, problem=str(error))


def advice_on(options: BurnOptions) -> Advice:
    """The cheapest burns for the configured goal. The case keeps them, so they are searched for once."""
    return recommended(options.case, options.planner, SearchRequest())


def offered(options: BurnOptions) -> list[AssessedBurn]:
    return [burn for burn in advice_on(options).burns if burn.size_m_s]


def legible(text: str) -> str:
    """Line breaks stay. No character is left that acts on a terminal, reorders text, or is barred from XML."""
    return "\n".join(clean(line.expandtabs(4)) for line in re.split(r"\r\n?|\n", text)).translate(_NOT_IN_XML)
