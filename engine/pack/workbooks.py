"""Excel workbooks to grids."""

import datetime
import io
import re
import warnings
import zipfile
from typing import Any

from engine.pack.files import MAX_COLUMNS, MAX_ROWS, Grid, refuse, within_rows
from engine.pack.problems import PackError

UNCALCULATED = "#UNCALCULATED!"
"""Stands for a formula whose result the workbook doesn't hold; as a blank it would drop a limit."""

HELP_SHEET = "Read me"
_BARE_FORMULA = re.compile(rb"(?:</f>|<f[^<>]*/>)\s*(?:<v\s*/>|<v></v>)?\s*</c>")


def read_workbook(name: str, content: bytes) -> list[Grid]:
    try:
        with warnings.catch_warnings(action="ignore"):  # about styles and extensions that openpyxl skips
            return _grids(name, content)
    except PackError:
        raise
    except Exception:  # openpyxl passes on whatever its XML and zip readers raise
        raise refuse(name, "this workbook is damaged; open it in Excel and save it again as .xlsx") from None


def _grids(name: str, content: bytes) -> list[Grid]:
    from openpyxl import load_workbook

    rows, bare = 0, False
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        for member in archive.namelist():
            if "worksheets/" in member:
                xml = archive.read(member)
                rows += xml.count(b"</row>")
                within_rows(rows, name)
                bare = bare or bool(_BARE_FORMULA.search(xml))
    values = load_workbook(io.BytesIO(content), read_only=True, data_only=True)
    formulas = load_workbook(io.BytesIO(content), read_only=True) if bare else None
    return [
        Grid(f"{name} [{sheet.title}]", sheet.title, _rows(name, sheet, formulas and formulas[sheet.title]))
        for sheet in values.worksheets
        if sheet.title != HELP_SHEET
    ]


def _rows(name: str, sheet: Any, formulas: Any) -> dict[int, list[Any]]:
    written: set[tuple[int, int]] = set()
    if formulas:
        formulas.reset_dimensions()
        written = {(cell.row, cell.column) for row in formulas.iter_rows() for cell in row if cell.data_type == "f"}
    sheet.reset_dimensions()  # the size that a sheet states is often wrong
    rows = {}
    for line, row in enumerate(sheet.iter_rows(), start=1):
        cells = [
            UNCALCULATED if cell.value is None and cell.data_type == "n" and (line, i) in written else _value(cell)
            for i, cell in enumerate(row, start=1)
        ]
        while cells and cells[-1] == "":
            cells.pop()
        if len(cells) > MAX_COLUMNS or line > 3 * MAX_ROWS:
            raise refuse(name, f"sheet '{sheet.title}' is too large: a table may have {MAX_COLUMNS} columns")
        if cells:
            rows[line] = cells
    return rows


def _value(cell: Any) -> Any:
    value = cell.value
    if value is None:
        return ""
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, int) and re.fullmatch("00+", cell.number_format or ""):
        return str(value).zfill(len(cell.number_format))
    if isinstance(value, int | float):
        return float(value)
    if isinstance(value, datetime.datetime):
        return value.isoformat(" ").removesuffix(" 00:00:00")
    return str(value).strip()
