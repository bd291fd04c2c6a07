"""One page that needs no other file and runs no script. It is built as elements, so text is always text."""

from collections.abc import Iterable, Sequence
from datetime import datetime
from importlib.resources import files
from xml.etree.ElementTree import Element, SubElement, tostring

from rich.text import Text

from ccconsole.config.policy import Level
from ccconsole.export.reports import figures, tables
from ccconsole.export.reports.report import Report, advice_on, legible, offered
from ccconsole.export.reports.tables import ColumnKind, ReportTable, Value
from ccconsole.views import formatting as fmt
from ccconsole.views.panes.cheapest import heading
from ccconsole.views.panes.formation import SEPARATION_KEY, opening_lines
from ccconsole.views.panes.maneuver import BurnOptions, caution_mark, counted_pc, preamble, raised_mark
from ccconsole.views.panes.passes import count_line, title_of
from ccconsole.views.panes.summary import number_facts, object_facts, provenance_facts
from ccconsole.views.plots.render import svg
from ccconsole.workspace.maneuvers.formation import FormationPlan
from ccconsole.workspace.maneuvers.passes import Contacts

_POLICY = "default-src 'none'; style-src 'unsafe-inline'"
_HISTORY = ("Created UTC", "Source", "Level", "Pc", "Method", "Maximum Pc", "Miss m", "R m", "Sigma T m", "Flags")
_CHEAPEST = ("Epoch UTC", "Level", "Pc", "Pc of all events", "Miss m", "R m", "Meets the goal", "Take care")
_KEY = (
    "A cell with no word is green. + is forward. ^ marks a raised level or a higher Pc that counts, "
    "/ a burn that is ruled out, ! one that worsens another event, and a frame the selected one."
)
_SHORT = 20  # characters; such text is not broken


def document(report: Report) -> bytes:
    page = Element("html", lang="en")
    _head(_add(page, "head"), report)
    body = _add(page, "body")
    case = report.case
    _add(body, "h1", report.title)
    _add(body, "p", report.imprint, "note")
    verdict = _add(body, "div", style=f"verdict {case.assessment.level.word}")
    for paragraph in report.verdict:
        _add(verdict, "p", paragraph)
    pair = _add(body, "div", style="pair")
    _facts(pair, [*number_facts(case), *provenance_facts(case)])
    _facts(pair, object_facts(case))
    _plots(body, figures.encounter_plots(report), 900, 340)
    checks = tables.checks(report)
    if raised := [row[1:] for row in checks.rows if row[0] == tables.RAISED]:
        _table(_section(body, "Quality"), ReportTable(dict(list(checks.columns.items())[1:]), raised))
    if case.event.journal:
        _table(_section(body, "Journal"), tables.journal(report))
    _history(_section(body, "History"), report)
    if isinstance(report.maneuver, BurnOptions):
        _cheapest(_section(body, "The cheapest burns"), report.maneuver)
        _maneuver(_section(body, "Trade space"), report.maneuver)
    else:
        _add(_section(body, "Maneuver"), "p", report.maneuver)
    if report.formation:
        _formation(_section(body, "Formation"), report, report.formation)
    for found in report.passes:
        _passes(_section(body, title_of(found)), found)
    _table(_folded(body, "Every quality check"), checks)
    _add(_folded(body, "The message that sets the level"), "pre", report.original)
    return f"<!DOCTYPE html>\n{legible(tostring(page, 'unicode', method='html'))}\n".encode()


def _add(parent: Element, tag: str, text: str | None = None, style: str = "") -> Element:
    element = SubElement(parent, tag, {"class": style} if style else {})
    element.text = text
    return element


def _head(head: Element, report: Report) -> None:
    SubElement(head, "meta", charset="utf-8")
    SubElement(head, "meta", {"http-equiv": "Content-Security-Policy", "content": _POLICY})
    SubElement(head, "meta", name="viewport", content="width=device-width, initial-scale=1")
    _add(head, "title", f"{report.case.assessment.level.name}: {report.title}")
    levels = "".join(
        f".{word} {{ background: {tint}; }} .verdict.{word} {{ border-color: {svg.INKS[word]}; }}\n"
        for word, tint in figures.TINTS.items()
    )
    _add(head, "style", files(__package__).joinpath("page.css").read_text("utf-8") + levels)


def _section(body: Element, title: str) -> Element:
    section = _add(body, "section")
    _add(section, "h2", title)
    return section


def _folded(body: Element, title: str) -> Element:
    """A section that is closed at first. A browser prints it only when it is open."""
    details = _add(body, "details")
    _add(details, "summary", title)
    return details


def _facts(parent: Element, rows: Iterable[Sequence[Text | str]]) -> None:
    table = _add(_add(parent, "table"), "tbody")
    for label, *values in rows:
        row = _add(table, "tr")
        _add(row, "th", str(label))
        for value in values:
            _add(row, "td" if label else "th", str(value))


def _plots(parent: Element, plots: Sequence[figures.Plot], width: int = 440, height: int = 230) -> None:
    parent = _add(parent, "div", style="pair" if len(plots) > 1 or width < 600 else "")
    parent.extend(svg.draw(plot.figure, plot.title, width, height) for plot in plots)


def _grid(parent: Element, columns: dict[str, ColumnKind]) -> Element:
    table = _add(_add(parent, "div", style="scroll"), "table")
    titles = _add(_add(table, "thead"), "tr")
    for title, kind in columns.items():
        _add(titles, "th", title, "" if kind is ColumnKind.PLAIN else "number")
    return _add(table, "tbody")


def _table(parent: Element, table: ReportTable) -> None:
    body = _grid(parent, table.columns)
    for values in table.rows:
        row = _add(body, "tr")
        for value, kind in zip(values, table.columns.values(), strict=True):
            _cell(row, value, kind)


def _cell(row: Element, value: Value, kind: ColumnKind) -> None:
    if isinstance(value, Level):
        _add(row, "td", fmt.badge(value).plain, f"short {value.word}")
    elif isinstance(value, datetime):
        _add(row, "td", f"{value:%Y-%m-%d %H:%M:%S}", "short")
    elif isinstance(value, bool):
        _add(row, "td", "yes" if value else "no")
    elif isinstance(value, str) or kind is ColumnKind.PLAIN:
        text = "" if value is None else str(value)
        _add(row, "td", text, "short" if len(text) <= _SHORT and "\n" not in text else "")
    else:
        _add(
            row,
            "td",
            fmt.pc(value) if kind is ColumnKind.PC else fmt.metres(value, kind is ColumnKind.SIGNED_METRES),
            "number",
        )


def _history(section: Element, report: Report) -> None:
    whole = tables.history(report)
    rows = [dict(zip(whole.columns, row, strict=True)) for row in whole.rows]
    columns = {"": ColumnKind.PLAIN} | {title: whole.columns[title] for title in _HISTORY}
    _add(section, "p", "* sets the level. R is the radial miss; the sigma is the secondary's.", "note")
    _table(
        section, ReportTable(columns, [["*" if row["Sets the level"] else "", *map(row.get, _HISTORY)] for row in rows])
    )
    if len(rows) > 1:
        _plots(section, figures.history_plots(report))


def _cheapest(section: Element, options: BurnOptions) -> None:
    for line in heading(advice_on(options), options.planner):
        _add(section, "p", line.plain)
    if burns := offered(options):
        whole = tables.burns(options, burns)
        columns = {"Burn": ColumnKind.PLAIN} | {title: whole.columns[title] for title in _CHEAPEST}
        rows = [dict(zip(whole.columns, row, strict=True)) for row in whole.rows]
        shown = [[fmt.dv(burn.dv_m_s), *map(row.get, _CHEAPEST)] for burn, row in zip(burns, rows, strict=True)]
        _table(section, ReportTable(columns, shown))
    _plots(section, figures.waiting_plots(options), 900, 220)


def _maneuver(section: Element, options: BurnOptions) -> None:
    _add(section, "p", preamble(options.planner).plain)
    sizes = {fmt.dv((size, 0, 0)): ColumnKind.PC for size in options.table.sizes_m_s}
    body = _grid(
        section, {"Epoch UTC": ColumnKind.PLAIN, "Lead": ColumnKind.METRES, "Revs": ColumnKind.METRES, **sizes}
    )
    for burns in options.table.rows:
        first = burns[0]
        row = _add(body, "tr", style="past" if first.past else "")
        _cell(row, first.epoch, ColumnKind.PLAIN)
        _add(row, "td", fmt.duration(first.lead_s), "number")
        _add(row, "td", "past" if first.past else f"{first.lead_s / options.planner.period_s:.2f}", "number")
        for burn in burns:
            level = "" if burn.level is Level.GREEN else f"{burn.level.name} "
            style = f"number {burn.level.word}" + (" selected" if options.is_selected(burn) else "")
            _add(row, "td", f"{caution_mark(burn)} {level}{counted_pc(burn)}{raised_mark(burn)}".lstrip(), style)
    _add(section, "p", _KEY, "note")
    _plots(section, figures.burn_plots(options))


def _formation(section: Element, report: Report, both: FormationPlan) -> None:
    for line in opening_lines(both):
        _add(section, "p", line.plain)
    if both.options:
        _table(section, tables.formation(report, both))
        _add(section, "p", SEPARATION_KEY, "note")


def _passes(section: Element, found: Contacts) -> None:
    _add(section, "p", count_line(found).plain)
    if found.passes:
        _table(section, tables.passes(found))
