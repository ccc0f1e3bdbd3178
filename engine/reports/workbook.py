"""The plan as an Excel workbook, with real numbers in formats that a manager reads."""

import io
from typing import Any

import pandas as pd
from openpyxl import Workbook
from openpyxl.styles import Alignment

from engine.analysis.margins import margins
from engine.analysis.result import Analysis
from engine.files.workbooks.write import put, put_header
from engine.plan.headings import TITLES, column_format, presentable, profit_statement
from engine.plan.plan import Plan
from engine.plan.summary import summary

_FORMATS = {"percent": "0.0%", "whole": "#,##0", "decimal": "#,##0.00", None: "General"}


def workbook(plan: Plan, record: dict[str, str], comparison: Analysis | None) -> bytes:

    book, currency = Workbook(), plan.pack.setting("currency")
    sheet = book.active
    sheet.title = "Summary"
    put_header(sheet, ["Fibreplan", "The plan"], [26, 70])
    lines = [(f"Profit ({currency})", plan.profit), *record.items(), (None, plan.pack.setting("description"))]
    lines += [(None, sentence) for sentence in (*summary(plan), *(comparison.summary if comparison else ()))]
    lines += [("Warning", str(problem)) for problem in plan.problems]
    for row, (name, value) in enumerate(lines, start=2):
        put(sheet, row, 1, name)
        put(sheet, row, 2, value).alignment = Alignment(horizontal="left", vertical="top", wrap_text=True)
    sheet["B2"].number_format = _FORMATS["whole"]
    tables = plan.tables | {"statement": profit_statement(plan.tables["statement"])} | margins(plan)
    for name, table in (tables | (comparison.tables if comparison else {})).items():
        if len(table):
            _fill(book.create_sheet(TITLES[name]), table, currency)
    buffer = io.BytesIO()
    book.save(buffer)
    return buffer.getvalue()


def _fill(sheet: Any, table: pd.DataFrame, currency: str) -> None:
    shown, kinds = presentable(table, currency), [column_format(table[name]) for name in table]
    widths = [
        14 if kind else int(shown[name].astype("str").str.len().fillna(0).max()) for name, kind in zip(shown, kinds)
    ]
    put_header(sheet, list(shown.columns), widths)
    for row, values in enumerate(shown.to_numpy(object), start=2):
        for column, (value, kind) in enumerate(zip(values, kinds), start=1):
            if not pd.isna(value):
                put(sheet, row, column, float(value) if kind else str(value)).number_format = _FORMATS[kind]
