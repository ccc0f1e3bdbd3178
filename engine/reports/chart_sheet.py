"""A sheet of Excel's own charts. Their figures stand beside them, outside what is printed."""

from collections.abc import Sequence
from typing import Any

import pandas as pd
from openpyxl.chart import BarChart, Reference, ScatterChart, Series
from openpyxl.chart.data_source import AxDataSource, StrRef
from openpyxl.chart.shapes import GraphicalProperties
from openpyxl.chart.text import RichText
from openpyxl.drawing.line import LineProperties
from openpyxl.drawing.text import CharacterProperties, Paragraph, ParagraphProperties
from openpyxl.styles import Font
from openpyxl.worksheet.pagebreak import Break

from engine.charts.style import SERIES
from engine.files.workbooks.write import put
from engine.reports.plots import Plot
from engine.reports.printing import set_up_page

_ROWS, _ON_A_PAGE, _NAMES = 16, 3, 3
"""The rows that a chart covers, the charts on a page, and the column in which their figures start."""


def fill_charts(sheet: Any, plots: Sequence[Plot], footer: str) -> None:
    sheet.sheet_view.showGridLines = False
    for column, width in zip("ABC", (94, 3, 50)):
        sheet.column_dimensions[column].width = width
    top = 1
    for index, plot in enumerate(plots):
        chart = _chart(sheet, plot, top)
        chart.width, chart.height = 17.4, 8.2
        sheet.add_chart(chart, f"A{index * _ROWS + 1}")
        top = max(top + len(plot.table) + 3, (index + 1) * _ROWS + 1)
        if index and not index % _ON_A_PAGE:
            sheet.row_breaks.append(Break(id=index * _ROWS))
    for row in range(1, len(plots) * _ROWS + 1):
        sheet.row_dimensions[row].height = 15
    set_up_page(sheet, "Charts", footer, f"A1:A{len(plots) * _ROWS}", landscape=False)


def _put_figures(sheet: Any, plot: Plot, top: int, divisor: float, unit: str) -> None:
    put(sheet, top, _NAMES, f"{plot.title} ({unit})").font = Font(bold=True)
    for column, name in enumerate(plot.table, start=_NAMES + 1):
        cell = put(sheet, top, column, name)
        cell.font, sheet.column_dimensions[cell.column_letter].width = Font(bold=True), 20
    for row, (name, *values) in enumerate(plot.table.itertuples(), start=top + 1):
        put(sheet, row, _NAMES, float(name) if plot.shape == "curves" else str(name)).number_format = plot.x_format
        for column, value in enumerate(values, start=_NAMES + 1):
            if not pd.isna(value):
                put(sheet, row, column, float(value) / divisor).number_format = "#,##0.0"


def _chart(sheet: Any, plot: Plot, top: int) -> Any:
    millions = plot.shape != "stacks" and plot.table.abs().max(axis=None) >= 2e6
    unit, bottom = plot.unit + " million" * bool(millions), top + len(plot.table)
    _put_figures(sheet, plot, top, 1e6 if millions else 1.0, unit)
    names = Reference(sheet, _NAMES, top + 1, _NAMES, bottom)
    chart = ScatterChart(scatterStyle="lineMarker") if plot.shape == "curves" else _bars(plot)
    for index in range(len(plot.table.columns)):
        values, shade = Reference(sheet, _NAMES + 1 + index, top, _NAMES + 1 + index, bottom), SERIES[index][1:]
        series = Series(values, names if plot.shape == "curves" else None, title_from_data=True)
        if plot.shape == "curves":
            series.smooth, series.graphicalProperties.line = False, LineProperties(solidFill=shade, w=22000)
            series.marker.symbol, series.marker.graphicalProperties = "circle", GraphicalProperties(solidFill=shade)
        else:
            series.cat, series.invertIfNegative = AxDataSource(strRef=StrRef(str(names))), False
            series.graphicalProperties.solidFill = shade
        chart.series.append(series)
    chart.title, chart.y_axis.title, chart.x_axis.title = plot.title, unit, plot.x_title or None
    for title, size in ((chart.title, 1200), (chart.y_axis.title, 900), (chart.x_axis.title, 900)):
        if title:
            title.overlay, title.tx.rich.p[0].r[0].rPr = False, CharacterProperties(sz=size, b=size > 1000)
    for axis, format in ((chart.x_axis, plot.x_format), (chart.y_axis, "General" if millions else "#,##0")):
        axis.delete, axis.tickLblPos, axis.number_format = False, "low", format
        axis.txPr = RichText(p=[Paragraph(pPr=ParagraphProperties(defRPr=CharacterProperties(sz=800)))])
    if plot.shape in ("bars", "stacks"):  # the bars run downwards, and their scale stays at the foot
        chart.y_axis.crosses, chart.y_axis.tickLblPos = "max", "nextTo"
    chart.x_axis.majorGridlines, chart.roundedCorners = None, False
    chart.y_axis.majorGridlines.spPr = GraphicalProperties(ln=LineProperties(solidFill="E2E6EA"))
    chart.legend.position = "r" if plot.shape == "stacks" else "b"  # many bars need the height for their names
    if len(chart.series) == 1:
        chart.legend = None
    return chart


def _bars(plot: Plot) -> Any:
    chart = BarChart(barDir="col" if plot.shape == "columns" else "bar", gapWidth=50)
    if plot.shape != "columns":
        chart.x_axis.scaling.orientation = "maxMin"
    if plot.shape == "stacks":
        chart.grouping, chart.overlap = "stacked", 100
    return chart
