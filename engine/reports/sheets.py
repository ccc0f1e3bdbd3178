"""Writes a grid to a sheet of its own. Only `put_formula` writes a formula: a user's text stays text."""

import math
from typing import Any

import pandas as pd
from openpyxl import Workbook
from openpyxl.styles import Alignment, Font

from engine.files.workbooks.write import put, put_header
from engine.reports.grids import Grid
from engine.wording.words import file_name, number

FORMATS = {"percent": "0.0%", "whole": "#,##0", "decimal": "#,##0.00", "exact": "General", None: "General"}
LONGEST_TITLE, _WIDEST = 31, 48


def add_sheet(book: Workbook, title: str, grid: Grid) -> Any:
    sheet = book.create_sheet(_free_title(book, title))
    widths = [
        12 if kind else max((len(str(row[index])) for row in grid.rows if not pd.isna(row[index])), default=0)
        for index, kind in enumerate(grid.kinds)
    ]
    put_header(sheet, grid.headings, widths)
    for cell, width, kind in zip(sheet[1], widths, grid.kinds):  # a long heading wraps, and doesn't widen its column
        longest_word = max(map(len, (cell.value or "").split()), default=0)
        sheet.column_dimensions[cell.column_letter].width = min(max(width, longest_word, 8) + 4, _WIDEST)
        cell.alignment = Alignment(horizontal="right" if kind else "left", indent=0 if kind else 1)
    for index, values in enumerate(grid.rows):
        for column, (value, kind) in enumerate(zip(values, grid.kinds), start=1):
            if pd.isna(value):
                continue
            content = str(value) if not kind else float(value) if math.isfinite(value) else number(value)
            cell = put(sheet, index + 2, column, content)
            cell.number_format = FORMATS["whole" if kind == "exact" and abs(value) >= 1000 else kind]
            if not kind:
                cell.alignment = Alignment(horizontal="left", indent=1)
            if index in grid.totals:
                cell.font = Font(name="Calibri", size=11, bold=True)
    return sheet


def put_formula(sheet: Any, row: int, column: int, formula: str, kind: str) -> None:
    sheet.cell(row, column, f"={formula}").number_format = FORMATS[kind]


def _free_title(book: Workbook, title: str) -> str:
    """Excel takes no two that differ only in case, and keeps History for itself."""
    taken = {"history", *(name.lower() for name in book.sheetnames)}
    name, count = file_name(title, LONGEST_TITLE), 1
    while name.lower() in taken:
        count += 1
        name = f"{file_name(title, LONGEST_TITLE - 4)} {count}"
    return name
