"""Excel workbooks to grids."""

import datetime
import io
import re
import warnings
import zipfile
from bisect import bisect
from typing import Any

from engine.pack.files import MAX_COLUMNS, Grid, refuse, within_rows
from engine.pack.problems import PackError

UNCALCULATED = "#UNCALCULATED!"
"""Stands for a formula whose result the workbook doesn't hold; as a blank it would drop a limit."""

HELP_SHEET = "Read me"
FULL_NAME = "Table in sheet "
"""How a document property's name begins if it holds a table's name that is too long for its sheet."""

_MERGED = re.compile(rb'mergeCell ref="([A-Z]+)(\d+):[A-Z]+(\d+)"')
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

    rows, bare, merged = 0, False, {}
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        for member in archive.namelist():
            if "worksheets/" in member:
                xml = archive.read(member)
                rows += xml.count(b"</row>")
                within_rows(rows, name)
                bare = bare or bool(_BARE_FORMULA.search(xml))
                merged[member] = _MERGED.findall(xml)
    values = load_workbook(io.BytesIO(content), read_only=True, data_only=True)
    formulas = load_workbook(io.BytesIO(content), read_only=True) if bare else None
    names = {
        prop.name.removeprefix(FULL_NAME): str(prop.value)
        for prop in values.custom_doc_props
        if prop.name.startswith(FULL_NAME)
    }
    grids = []
    for sheet in values.worksheets:
        if sheet.title != HELP_SHEET:
            cells = _rows(name, sheet, formulas and formulas[sheet.title])
            _fill_merged(cells, merged.get(sheet._worksheet_path, []))
            grids.append(Grid(f"{name} [{sheet.title}]", names.get(sheet.title, sheet.title), cells))
    return grids


def _fill_merged(rows: dict[int, list[Any]], ranges: list[tuple[bytes, bytes, bytes]]) -> None:
    """A cell merged over several rows shows in each of them, but the file holds it only in the first."""
    from openpyxl.utils import column_index_from_string

    lines = list(rows)
    for letters, top, bottom in ranges:
        index = column_index_from_string(letters.decode()) - 1
        for value in rows.get(int(top), [])[index : index + 1]:
            for line in lines[bisect(lines, int(top)) : bisect(lines, int(bottom))]:
                rows[line] += [""] * (index + 1 - len(rows[line]))
                rows[line][index] = value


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
        within_rows(line // 3, name)  # no real sheet has a row this far down
        if len(cells) > MAX_COLUMNS:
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
    return str(value).replace("_x000D_\n", "\n").strip()
