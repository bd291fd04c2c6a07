"""The spreadsheet: results, input, history and trade space, with native charts."""

import io
from collections.abc import Callable

from ccconsole.export.reports import figures, tables
from ccconsole.export.reports.figures import TINTS
from ccconsole.export.reports.formats.xlsx_workbook import Sheet, Workbook
from ccconsole.export.reports.report import Report, advice_on, offered
from ccconsole.export.reports.tables import ColumnKind, ReportTable
from ccconsole.maneuvers.planner import AssessedBurn
from ccconsole.views import formatting as fmt
from ccconsole.views.panes.cheapest import heading
from ccconsole.views.panes.formation import SEPARATION_KEY, opening_lines
from ccconsole.views.panes.maneuver import BurnOptions, preamble
from ccconsole.views.panes.passes import count_line, title_of
from ccconsole.views.plots.render.svg import INKS
from ccconsole.workspace.maneuvers.formation import FormationPlan
from ccconsole.workspace.maneuvers.passes import Contacts

_LINE = 2000  # characters to a row of the original message
_KEY = (
    "A cell has the colour of its level, and the Pc that counts. Struck out: it is ruled out. "
    "Underlined: it worsens another event. + is forward. The sheet Burns has it all in words."
)
_GRIDS: dict[str, tuple[ColumnKind, Callable[[AssessedBurn], float | None]]] = {
    "Pc": (ColumnKind.PC, lambda burn: burn.pc_counted if burn.has_higher_pc else burn.pc),
    "Miss m": (ColumnKind.METRES, lambda burn: burn.miss_m),
    "Radial miss m": (ColumnKind.SIGNED_METRES, lambda burn: burn.rtn_m[0]),
}


def document(report: Report) -> bytes:
    stream = io.BytesIO()
    book = Workbook(stream, report.title, report.now)
    _results(book, report)
    sheet = book.sheet("Input")
    book.table(sheet, book.table(sheet, 0, tables.header(report)), tables.objects(report))
    sheet.set_column(0, 2, 44)
    sheet = book.sheet("History")
    book.charts(sheet, book.table(sheet, 0, tables.history(report)), 0, figures.history_plots(report))
    sheet = book.sheet("Trade space")
    if isinstance(report.maneuver, BurnOptions):
        _trade_space(book, sheet, report.maneuver)
        _listing(book, "Burns", tables.burns(report.maneuver, report.maneuver.table.burns))
        _cheapest(book, report.maneuver)
    else:
        book.cell(sheet, 0, 0, report.maneuver)
    if report.formation:
        _formation(book, report, report.formation)
    if report.passes:
        _passes(book, report.passes)
    _listing(book, "Quality", tables.checks(report))
    _listing(book, "Journal", tables.journal(report))
    _original(book, report)
    book.close()
    return stream.getvalue()


def _results(book: Workbook, report: Report) -> None:
    sheet = book.sheet("Results")
    book.cell(sheet, 0, 0, report.title, bold=True, font_size=14)
    book.cell(sheet, 1, 0, report.imprint, font_color=INKS["muted"])
    for row, paragraph in enumerate(report.verdict, 3):
        book.paragraph(sheet, row, paragraph, 3, 90)
    book.table(sheet, len(report.verdict) + 4, tables.results(report))
    sheet.set_column(2, 2, 62)
    book.charts(sheet, 3, 4, figures.encounter_plots(report))


def _listing(book: Workbook, name: str, table: ReportTable) -> None:
    sheet = book.sheet(name)
    book.table(sheet, 0, table)
    sheet.freeze_panes(1, 0)
    sheet.autofilter(0, 0, len(table.rows), len(table.columns) - 1)


def _cheapest(book: Workbook, options: BurnOptions) -> None:
    sheet = book.sheet("Cheapest")
    for row, line in enumerate(heading(advice_on(options), options.planner)):
        book.cell(sheet, row, 0, line.plain)
    below = book.table(sheet, 3, tables.burns(options, offered(options)))
    book.charts(sheet, below, 0, figures.waiting_plots(options))


def _trade_space(book: Workbook, sheet: Sheet, options: BurnOptions) -> None:
    """Epoch against size."""
    rows = options.table.rows
    sizes = [fmt.dv((size, 0, 0)) for size in options.table.sizes_m_s]
    book.cell(sheet, 0, 0, preamble(options.planner).plain)
    when = dict.fromkeys(("Epoch UTC", "Lead s", "Past"), ColumnKind.PLAIN)
    starts = [(row[0].epoch, row[0].lead_s, row[0].past) for row in rows]
    top = 2
    for title, (kind, measure) in _GRIDS.items():
        book.cell(sheet, top, 0, title, bold=True)
        book.table(
            sheet,
            top + 1,
            ReportTable(when | dict.fromkeys(sizes, kind), [(*start, *[None] * len(sizes)) for start in starts]),
        )
        for row, burns in enumerate(rows, top + 2):
            for column, burn in enumerate(burns, len(when)):
                marks = {"font_strikeout": bool(burn.ruled_out), "underline": bool(burn.worsened)}
                book.cell(sheet, row, column, measure(burn), kind, bg_color=TINTS[burn.level.word], **marks)
        top += len(rows) + 3
    book.cell(sheet, 1, 0, _KEY)
    book.charts(sheet, 3, len(when) + len(sizes) + 1, figures.burn_plots(options))


def _formation(book: Workbook, report: Report, both: FormationPlan) -> None:
    sheet = book.sheet("Formation")
    for row, line in enumerate(opening_lines(both)):
        book.cell(sheet, row, 0, line.plain)
    if both.options:
        book.cell(sheet, book.table(sheet, 2, tables.formation(report, both)), 0, SEPARATION_KEY)


def _passes(book: Workbook, contacts: list[Contacts]) -> None:
    sheet = book.sheet("Passes")
    top = 0
    for found in contacts:
        book.cell(sheet, top, 0, title_of(found), bold=True)
        book.cell(sheet, top + 1, 0, count_line(found).plain)
        top = book.table(sheet, top + 2, tables.passes(found))
    sheet.set_column(0, 3, 24)


def _original(book: Workbook, report: Report) -> None:
    sheet = book.sheet("Message")
    sheet.set_column(0, 0, 120)
    lines = report.original.split("\n")
    pieces = (line[start : start + _LINE] for line in lines for start in range(0, len(line) or 1, _LINE))
    for row, piece in enumerate(pieces):
        book.cell(sheet, row, 0, piece, font_name="Courier New")
