"""One page of plain text, for the decision."""

from collections.abc import Iterator
from itertools import groupby

from rich.console import RenderableType
from rich.text import Text

from ccconsole.assessment.flags import FLAGS, Weight
from ccconsole.export.reports.report import Report, advice_on, legible, offered
from ccconsole.views import formatting as fmt
from ccconsole.views.layout import columns, facts, fit, plain_text
from ccconsole.views.panes.cheapest import burn_lines, heading
from ccconsole.views.panes.maneuver import BurnOptions
from ccconsole.views.panes.summary import number_facts, object_facts, provenance_facts
from ccconsole.workspace.case import Case

WIDTH = 80
PAGE_LINES = 66
_MESSAGES = 5


def document(report: Report) -> bytes:
    """To fit one page, the flags' advice is left out first, and then the objects. The flags always stay."""
    for brevity in range(3):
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
    if case.event.flags:
        yield from (_heading("Quality"), facts(_flags(case, advice=not brevity)))
    if len(case.event.updates) > 1:
        yield from _history(case)
    if isinstance(report.maneuver, BurnOptions):
        yield from _burns(report.maneuver)


def _heading(title: str) -> Text:
    return Text(f"-- {title} ".ljust(WIDTH, "-"))


def _flags(case: Case, advice: bool) -> Iterator[tuple[str, str]]:
    for code, same in groupby(case.event.flags, lambda flag: flag.code):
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
