"""A pack to a zip of CSV files or a workbook, either of which reads back cell for cell."""

import csv
import io
import re
import zipfile
from dataclasses import replace
from typing import Any, Literal

from engine.pack import numbers
from engine.pack.cells import columns_of
from engine.pack.columns import Column
from engine.pack.pack import Pack
from engine.pack.schema import MILL_TABLES, SCHEMA, SETTINGS
from engine.pack.table import Cell, Table, cell_text
from engine.pack.workbooks import FULL_NAME, HELP_SHEET
from engine.words import file_name

SPARE_ROWS = 2000
"""How far below a sheet's last row its help and drop-down lists reach."""


def write_pack(pack: Pack, format: Literal["zip", "xlsx"] = "zip") -> bytes:
    """The workbook has a sheet for every table, with help and drop-down lists: that of `Pack()` is the template."""
    tables = [_mark_unsettled(pack._table(name)) for name in dict.fromkeys([*SCHEMA, *pack._tables])]
    if format == "xlsx":
        return _workbook(tables)
    if format != "zip":
        raise ValueError("format must be 'zip' or 'xlsx'")
    tables = [table for table in tables if table.cells or (table.name in SCHEMA and SCHEMA[table.name].required)]
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for table in tables:
            archive.writestr(f"{file_name(table.name)}.csv", _csv(table).encode("utf-8-sig"))
    return buffer.getvalue()


def _mark_unsettled(table: Table) -> Table:
    def marked(column: Column, cell: Cell) -> Cell:
        unsettled = column.numeric and isinstance(cell, str) and numbers.is_ambiguous(cell)
        return f"{numbers.UNSETTLED}{cell}" if unsettled else cell

    columns = (map(marked, columns_of(table, name), table.column(name)) for name in table.columns)
    return replace(table, cells=tuple(zip(*columns)))


def _csv(table: Table) -> str:
    text = io.StringIO()
    # No known heading shows the delimiter of the user's own table, so quotes rule the others out.
    writer = csv.writer(text, quoting=csv.QUOTE_MINIMAL if table.name in SCHEMA else csv.QUOTE_ALL)
    writer.writerows([_guarded(cell) for cell in row] for row in (table.columns, *table.cells))
    return text.getvalue()


def _guarded(cell: Cell) -> str:
    """An apostrophe keeps a spreadsheet from running text as a formula; the reader takes it off again."""
    risky = isinstance(cell, str) and re.match(r"'*[-=+@]", cell) and not re.fullmatch(r"-[\d.]+", cell)
    return f"'{cell}" if risky else cell_text(cell)


def put(sheet: Any, row: int, column: int, value: Cell) -> Any:
    """Write a cell: text stays text, and a number keeps the 17th digit that openpyxl would drop."""
    cell = sheet.cell(row, column, cell_text(value) or None)
    if value is not None and value != "":
        cell.data_type = "n" if isinstance(value, float) else "s"
    return cell


def put_header(sheet: Any, headings: list[str], widths: list[int], row: int = 1) -> None:
    from openpyxl.styles import Font, PatternFill

    for index, (heading, width) in enumerate(zip(headings, widths), start=1):
        cell = put(sheet, row, index, heading)
        cell.font, cell.fill = Font(bold=True, color="FFFFFF"), PatternFill("solid", fgColor="1B6F5A")
        sheet.column_dimensions[cell.column_letter].width = min(max(width, len(heading)) + 3, 70)
    sheet.freeze_panes = f"A{row + 1}"


def _workbook(tables: list[Table]) -> bytes:
    from openpyxl import Workbook
    from openpyxl.packaging.custom import StringProperty

    book = Workbook()
    _help_sheet(book.active)
    sizes = {table.name: len(table.cells) for table in tables}
    for table in tables:
        title = file_name(table.name, 31)
        sheet = book.create_sheet(f"{title[:25]} {len(book.sheetnames)}" if title in book else title)
        if sheet.title != table.name:
            book.custom_doc_props.append(StringProperty(name=FULL_NAME + sheet.title, value=table.name))
        widths = [max((len(cell_text(cell)) for cell in table.column(name)), default=12) for name in table.columns]
        put_header(sheet, list(table.columns), widths)
        known = SCHEMA[table.name].columns if table.name in SCHEMA else ()
        for index, column in enumerate(known, start=1):
            _guide(sheet, index, column, table.name, sizes)
        as_text = [column.type in ("name", "text") for column in known] + [False] * len(table.columns)
        for line, row in enumerate(table.cells, start=2):
            for index, value in enumerate(row):
                if value is not None:
                    cell = put(sheet, line, index + 1, value)
                    cell.number_format = "@" if as_text[index] else "General"
    buffer = io.BytesIO()
    book.save(buffer)
    return buffer.getvalue()


def _guide(sheet: Any, index: int, column: Column, table: str, sizes: dict[str, int]) -> None:
    """Help that appears in each cell of a column, and its drop-down list."""
    from openpyxl.utils import get_column_letter as letter
    from openpyxl.worksheet.datavalidation import DataValidation

    prompt = f"{column.help}\nIf blank: {column.if_blank}."
    rule = DataValidation(allow_blank=True, showInputMessage=True, promptTitle=column.name, prompt=prompt[:255])
    choices = column.choices or {"setting": tuple(SETTINGS), "table": MILL_TABLES}.get(column.name)
    if choices and len(",".join(choices)) < 254:
        rule.type, rule.formula1, rule.showErrorMessage = "list", f'"{",".join(choices)}"', bool(column.choices)
    elif column.refers:  # only a suggestion, since the name may be one that its own sheet doesn't have yet
        home, name = column.refers[0].split(".")
        place = letter(list(SCHEMA[home].by_name).index(name) + 1)
        rule.type, rule.formula1 = "list", f"{home}!${place}$2:${place}${sizes[home] + SPARE_ROWS}"
    rule.add(f"{letter(index)}2:{letter(index)}{sizes[table] + SPARE_ROWS}")
    sheet.add_data_validation(rule)
    if column.type in ("name", "text"):
        sheet.column_dimensions[letter(index)].number_format = "@"  # so that 001 stays 001


def _help_sheet(sheet: Any) -> None:
    from openpyxl.styles import Font

    sheet.title = HELP_SHEET
    put(sheet, 1, 1, "Fibreplan data pack").font = Font(bold=True, size=14)
    put(sheet, 2, 1, "Fill in products and demand, and whichever other sheets your mill needs. Leave the rest empty.")
    put(sheet, 3, 1, "A first mill needs five: products, purchases, recipes, recipe_inputs and demand.")
    put_header(sheet, ["Sheet", "Column", "Holds", "If blank", "Meaning"], [20, 16, 55, 10, 70], row=5)
    for table in SCHEMA.values():
        sheet.append([table.name, table.help])
        sheet.cell(sheet.max_row, 1).font = Font(bold=True)
        for column in (*table.columns, *(SETTINGS.values() if table.name == "settings" else ())):
            sheet.append([None, column.name, column.holds, column.if_blank, column.help])
