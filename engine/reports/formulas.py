"""The sheets in which Excel's own functions work out again what the plan says."""

import math
from dataclasses import replace
from typing import Any

import pandas as pd
from openpyxl import Workbook
from openpyxl.styles import Font
from openpyxl.utils import get_column_letter

from engine.analysis.result import Analysis
from engine.files.workbooks.write import put
from engine.reports.grids import Grid, grid_of
from engine.reports.sheets import FORMATS, add_sheet, put_formula


def add_cash_flow(book: Workbook, roadmap: Analysis) -> None:
    """NPV takes only whole years. With part years, PV values each row, and the rows are added up."""
    table, currency = roadmap.tables["cash_flow"], roadmap.currency
    added = [f"At the year's start ({currency})", f"At its end ({currency})", f"Present value by formula ({currency})"]
    sheet = add_sheet(book, "Cash flow", _widened(grid_of(table, currency), added))
    letter, first_added, last = _letters(table), len(table.columns) + 1, len(table) + 1
    at_start, at_end, worth = (get_column_letter(first_added + index) for index in range(3))
    rate = _put_rate(sheet, last + 2, roadmap)
    for row in range(2, last + 1):
        cell = {name: f"{column}{row}" for name, column in letter.items()}
        years = cell["years"]
        later = f"PV({rate},{years},-{cell['operating_profit']}/{years},-{cell['residual_value']})"
        formulas = (
            f"-{cell['capital_cost']}-{cell['closure_cost']}",
            f"{cell['operating_profit']}+{cell['residual_value']}",
            f"({at_start}{row}+{later})/(1+{rate})^{cell['start']}",
        )
        for column, formula in enumerate(formulas, start=first_added):
            put_formula(sheet, row, column, formula, "whole")
    total = f"SUM({worth}2:{worth}{last})"
    if (table["years"] == 1).all():
        total = f"NPV({rate},{at_end}2:{at_end}{last})+(1+{rate})*NPV({rate},{at_start}2:{at_start}{last})"
    _put_label(sheet, last + 3, f"NPV of the plan ({currency})")
    put(sheet, last + 3, 2, float(roadmap.figures["profit"])).number_format = FORMATS["whole"]
    _put_label(sheet, last + 4, f"NPV by formula ({currency})")
    put_formula(sheet, last + 4, 2, total, "whole")
    put(
        sheet,
        last + 6,
        1,
        "Another rate here values the same cash again. The plan and its residual value stay as they are.",
    )


def add_investments(book: Workbook, title: str, table: pd.DataFrame, answer: Analysis) -> Any:
    """For a plan without periods, in which each investment gains the same in every year of its life."""
    figures = table.drop(columns="note")
    grid = _widened(grid_of(figures, answer.currency), [f"NPV by formula ({answer.currency})", "IRR by formula"])
    rows = [[*row, note] for row, note in zip(grid.rows, table["note"])]
    sheet = add_sheet(book, title, Grid([*grid.headings, "Note"], [*grid.kinds, None], rows))
    letter, column = _letters(figures), len(figures.columns) + 1
    rate = _put_rate(sheet, len(table) + 3, answer)
    for row, case in enumerate(table.itertuples(), start=2):
        life, gain, capital = (f"{letter[name]}{row}" for name in ("life_years", "yearly_gain", "capital_cost"))
        if not math.isnan(case.yearly_gain):
            put_formula(sheet, row, column, f"PV({rate},{life},-{gain})-{capital}", "whole")
        if not math.isnan(case.internal_rate):  # without a guess, RATE gives up on rates far from 10 %
            put_formula(
                sheet, row, column + 1, f"RATE({life},{gain},-{capital},0,0,{case.internal_rate:.3f})", "percent"
            )
    return sheet


def _widened(grid: Grid, headings: list[str]) -> Grid:
    blanks = [None] * len(headings)
    rows = [[*row, *blanks] for row in grid.rows]
    return replace(grid, headings=[*grid.headings, *headings], kinds=[*grid.kinds, *blanks], rows=rows)


def _letters(table: pd.DataFrame) -> dict[str, str]:
    return {name: get_column_letter(index) for index, name in enumerate(table.columns, start=1)}


def _put_label(sheet: Any, row: int, text: str) -> None:
    put(sheet, row, 1, text).font = Font(bold=True)
    for column, least in (("A", len(text) + 3), ("B", 17)):
        sheet.column_dimensions[column].width = max(sheet.column_dimensions[column].width, least)


def _put_rate(sheet: Any, row: int, answer: Analysis) -> str:
    """Gives its cell's address."""
    _put_label(sheet, row, "Discount rate")
    put(sheet, row, 2, float(answer.figures["discount_rate"])).number_format = "0.0#%"
    return f"$B${row}"
