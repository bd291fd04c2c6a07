"""One page of plain text, for the decision."""

from collections.abc import Iterator
from itertools import groupby

from rich.console import RenderableType
from rich.text import Text

from ccconsole.assessment.flags import FLAGS, Weight
from ccconsole.events.checks import event_flags
from ccconsole.export.reports.report import Report, advice_on, legible, offered
from ccconsole.views import formatting as fmt
from ccconsole.views.layout import columns, facts, fit, plain_text
from ccconsole.views.panes.cheapest import burn_lines, heading
from ccconsole.views.panes.formation import formation_pane
from ccconsole.views.panes.maneuver import BurnOptions
from ccconsole.views.panes.passes import count_line, pass_lines, title_of
from ccconsole.views.panes.summary import number_facts, object_facts, provenance_facts
from ccconsole.workspace.case import Case
from ccconsole.workspace.maneuvers.passes import Contacts

WIDTH = 80
PAGE_LINES = 66
_MESSAGES = 5
_PASSES = 3


def document(report: Report) -> bytes:
    """To fit one page, the flags' advice is left out first, then the objects, then the times of passes and the
    history. The flags and the formation's choices always stay."""
    for brevity in range(4):
        page = plain_text(_parts(report, brevity), WIDTH)
        if page.count("\n") <= PAGE_LINES:
            break
    return legible(page).encode()


def _parts(report: Report, brevity: int) -> Iterator[RenderableType]:
    case = report.case
    yield from (Text(report.title), Text(report.imprint), Text("=" * WIDTH), *map(Text, report.verdict), Text())
    yield facts([*number_facts(case), *provenance_facts(case)])
    if brevity < 2:
        yield from (Text(), facts(object_facts(case)))
    if event_flags(case.event):
        yield from (_heading("Quality"), facts(_flags(case, advice=not brevity)))
    if len(case.event.updates) > 1 and brevity < 3:
        yield from _history(case)
    if isinstance(report.maneuver, BurnOptions):
        yield from _burns(report.maneuver)
    if report.formation:
        yield from (_heading("Formation"), formation_pane(report.formation, case.assessment.primary.name))
    for found in report.passes:
        yield from _passes(found, _PASSES if brevity < 3 else 0)


def _heading(title: str) -> Text:
    return Text(f"-- {title} ".ljust(WIDTH, "-"))


def _flags(case: Case, advice: bool) -> Iterator[tuple[str, str]]:
    for code, same in groupby(event_flags(case.event), lambda flag: flag.code):
        flags = list(same)
        text = " ".join(f"{flag.text}." for flag in flags)
        if flags[0].weight is Weight.NOTE:
            yield FLAGS[code].tag, f"(A note.) {text}"
        else:
            yield FLAGS[code].tag, f"{text} {FLAGS[code].advice}" if advice else text


def _history(case: Case) -> Iterator[Text]:
    """The latest messages, and always the one that sets the level."""
    event = case.event
    shown = [update for update in event.updates if update is event.governing or update in event.updates[-_MESSAGES:]]
    rows: list[list[Text | str]] = [["", "Created UTC", "Source", "Level", "Pc ", "Miss m", "Rad m"]]
    for update in reversed(shown):
        this = update.assessment
        rows.append(
            [
                "*" if update is event.governing else "",
                f"{this.created:%m-%d %H:%M}",
                fit(this.source.name, min(len(this.source.name), 20)),
                fmt.badge(this.level),
                fmt.pc(this.pc, this.pc_method) + (fmt.RAISED if this.raised_by else " "),
                fmt.metres(this.miss_m),
                fmt.metres(this.rtn_m[0] if this.rtn_m else None, signed=True),
            ]
        )
    yield _heading(f"History: {len(shown)} of {len(event.updates)} messages; * sets the level, ^ is raised")
    yield from columns(rows, "llllrrr")


def _burns(options: BurnOptions) -> Iterator[Text]:
    yield _heading("Burns: + is forward")
    yield from heading(advice_on(options), options.planner)
    if burns := offered(options):
        yield from burn_lines(burns, options.planner.period_s, WIDTH)


def _passes(found: Contacts, most: int) -> Iterator[Text]:
    """Only the next few."""
    yield _heading(title_of(found))
    yield count_line(found)
    if found.passes and most:
        yield pass_lines(found, found.passes[:most])
