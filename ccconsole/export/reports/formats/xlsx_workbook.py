"""Cells and charts of a workbook. Text is only ever written as text: never a formula, a link or markup."""

import math
from collections.abc import Sequence
from datetime import datetime
from typing import Any, BinaryIO

import xlsxwriter

from ccconsole.config.policy import Level
from ccconsole.export.reports.figures import TINTS, Plot
from ccconsole.export.reports.report import legible
from ccconsole.export.reports.tables import ColumnKind, ReportTable, Value
from ccconsole.views.plots.figure import Axis, Series, Stroke
from ccconsole.views.plots.render.svg import INKS

Sheet = Any

CHART_ROWS = 19
_CHART_SIZE = {"width": 620, "height": 360}  # pixels
_CHART_DATA = "Chart data"
_LONGEST_TEXT = 32_000  # a cell holds 32,767 characters
_WIDEST_COLUMN = 60
_NUMBER_FORMATS = {
    ColumnKind.PLAIN: "General",
    ColumnKind.PC: "0.00E+00",
    ColumnKind.METRES: "0.0",
    ColumnKind.SIGNED_METRES: "+0.0;-0.0;0.0",
}
_MARKERS = {"o": "circle", "+": "plus", "X": "x", "x": "x"}


class Workbook:
    def __init__(self, stream: BinaryIO, title: str, created: datetime) -> None:
        self._book = xlsxwriter.Workbook(stream, {"in_memory": True, "remove_timezone": True})
        self._book.set_properties({"title": legible(title), "created": created})
        self._formats: dict[str, Any] = {}
        self._plotted: list[tuple[str, list[float]]] = []

    def sheet(self, name: str) -> Sheet:
        sheet = self._book.add_worksheet(name)
        sheet.set_landscape()
        sheet.fit_to_pages(1, 0)
        return sheet

    def cell(
        self, sheet: Sheet, row: int, column: int, value: Value, kind: ColumnKind = ColumnKind.PLAIN, **look: object
    ) -> None:
        """What is not known stays empty."""
        if isinstance(value, Level):
            look = {"bg_color": TINTS[value.word], "bold": value > Level.GREEN, **look}
            value = value.word
        elif isinstance(value, bool):
            value = "yes" if value else "no"
        if isinstance(value, datetime):
            sheet.write_datetime(row, column, value, self._format(num_format="yyyy-mm-dd hh:mm:ss.000", **look))
        elif isinstance(value, str) and value:
            self._text(sheet, row, column, legible(value), self._format(quote_prefix=True, **look))
        elif isinstance(value, int | float) and math.isfinite(value):
            kind = ColumnKind.PC if kind is ColumnKind.PLAIN and 0 < abs(value) < 1e-3 else kind
            sheet.write_number(row, column, value, self._format(num_format=_NUMBER_FORMATS[kind], **look))

    @staticmethod
    def _text(sheet: Sheet, row: int, column: int, text: str, look: Any) -> None:
        if len(text) > _LONGEST_TEXT:
            text = text[:_LONGEST_TEXT] + "... (cut)"
        if text.startswith("<r>") and text.endswith("</r>"):  # XlsxWriter would take it for its own markup
            text += " "
        sheet.write_string(row, column, text, look)

    def paragraph(self, sheet: Sheet, row: int, text: str, columns: int, characters: int) -> None:
        """Wrapped over several columns, which are about `characters` wide together."""
        sheet.merge_range(row, 0, row, columns - 1, "", self._format(text_wrap=True))
        self.cell(sheet, row, 0, text, text_wrap=True)
        sheet.set_row(row, min(15 * (len(text) // characters + 1), 409))

    def table(self, sheet: Sheet, top: int, table: ReportTable) -> int:
        """Returns the first free row below the table."""
        for column, (title, kind) in enumerate(table.columns.items()):
            self.cell(sheet, top, column, title, bold=True, bottom=1, bg_color=INKS["rule"])
            values = [row[column] for row in table.rows]
            width = max(map(_width, [title, *values]))
            sheet.set_column(column, column, min(width, _WIDEST_COLUMN) + 2)
            for row, value in enumerate(values):
                shown = table.row_kinds[row] if table.row_kinds else kind
                self.cell(sheet, top + 1 + row, column, value, shown, text_wrap=width > _WIDEST_COLUMN)
        return top + len(table.rows) + 2

    def charts(self, sheet: Sheet, top: int, left: int, plots: Sequence[Plot], across: int = 2) -> None:
        for place, plot in enumerate(plots):
            offset = {"x_offset": place % across * (_CHART_SIZE["width"] + 10), "description": plot.title}
            sheet.insert_chart(top + place // across * CHART_ROWS, left, self._chart(plot), offset)

    def close(self) -> None:
        if self._plotted:
            sheet = self.sheet(_CHART_DATA)
            sheet.set_column(0, len(self._plotted), 16)
            for column, (title, values) in enumerate(self._plotted):
                self.cell(sheet, 0, column, title, bold=True, text_wrap=True)
                for row, value in enumerate(values, 1):
                    self.cell(sheet, row, column, value)
        self._book.close()

    def _format(self, **look: object) -> Any:
        key = repr(look)
        if key not in self._formats:
            self._formats[key] = self._book.add_format({"valign": "top", "align": "left", **look})
        return self._formats[key]

    def _chart(self, plot: Plot) -> Any:
        chart = self._book.add_chart({"type": "scatter", "subtype": "straight"})
        figure = plot.figure
        drawn = [trace for trace in figure.series if len(trace.points)]
        for trace in drawn:
            chart.add_series(self._series(plot, trace))
        labels = [trace.label for trace in drawn]
        unlisted = [place for place, label in enumerate(labels) if not label or label in labels[:place]]
        chart.set_legend({"position": "bottom", "delete_series": unlisted})
        chart.set_title({"name": plot.title, "name_font": {"size": 11}})
        chart.set_x_axis(_axis(figure.x, plot.units[0], False))
        chart.set_y_axis(_axis(figure.y, plot.units[1], plot.logarithmic))
        chart.set_size(_CHART_SIZE)
        return chart

    def _series(self, plot: Plot, trace: Series) -> dict[str, object]:
        """Its name is given as a cell, since a name given as text may be read as a formula."""
        xs, ys = trace.points.T
        column = len(self._plotted)
        ink = INKS[trace.role]
        self._plotted += [
            (f"{plot.title}: x, {plot.units[0]}", xs.tolist()),
            (trace.label or "y", (10**ys if plot.logarithmic else ys).tolist()),
        ]
        look: dict[str, object] = {
            "line": {"color": ink, "width": 1.25, "dash_type": "dash" if trace.stroke is Stroke.DASHED else "solid"}
        }
        if trace.stroke is Stroke.MARKS:
            fill = {"color": ink} if trace.mark == "o" else {"none": True}
            shape = {"type": _MARKERS.get(trace.mark, "diamond"), "size": 5 if trace.mark.islower() else 9}
            look = {"line": {"none": True}, "marker": {**shape, "border": {"color": ink}, "fill": fill}}
        return {
            "name": [_CHART_DATA, 0, column + 1],
            "categories": [_CHART_DATA, 1, column, len(xs), column],
            "values": [_CHART_DATA, 1, column + 1, len(xs), column + 1],
            **look,
        }


def _axis(axis: Axis, unit: str, logarithmic: bool) -> dict[str, object]:
    """The limits are round, since a spreadsheet counts its ticks from the lower one."""
    if logarithmic:
        low = 10.0 ** math.floor(axis.low)
        high = 10.0 ** math.ceil(axis.high)
        scale: dict[str, object] = {
            "log_base": 10,
            "min": low,
            "max": high,
            "num_format": "General" if unit else "0E+0",
        }
    else:
        ticks = axis.ticks(8)
        step = ticks[1] - ticks[0] if len(ticks) > 1 else axis.span
        low = step * math.floor(axis.low / step)
        high = step * math.ceil(axis.high / step)
        scale = {"min": low, "max": high, "major_unit": step, "num_format": "General"}
    return {
        "name": f"{axis.label} ({unit})" if unit else axis.label,
        "name_font": {"bold": False},
        "label_position": "low",
        "crossing": "min",
        "major_gridlines": {"visible": True, "line": {"color": INKS["rule"]}},
        **scale,
    }


def _width(value: Value) -> int:
    """In characters."""
    if isinstance(value, str):
        return len(value)
    return 22 if isinstance(value, datetime) else 9
