"""A pack's tables as a workbook, with help and drop-down lists."""

import io
from collections.abc import Sequence
from typing import Any

from openpyxl import Workbook
from openpyxl.packaging.custom import StringProperty
from openpyxl.styles import Font, PatternFill
from openpyxl.utils import get_column_letter as letter
from openpyxl.worksheet.datavalidation import DataValidation

from engine.files.workbooks.read import FULL_NAME
from engine.files.workbooks.sheets import HELP_SHEET
from engine.pack.assumed import ASSUMED, Mark
from engine.pack.columns import Column
from engine.pack.formats import Format
from engine.pack.table import Cell, Table, cell_text
from engine.wording.words import file_name

SPARE_ROWS = 2000
"""How far below a sheet's last row its help and drop-down lists reach."""

SPARE_COLOUR = "7B8794"
"""Marks the empty sheets and columns that a first mill can do without."""

ASSUMED_COLOUR = "FFF2CC"
GROUPS = "products.group"


def put(sheet: Any, row: int, column: int, value: Cell) -> Any:
    """Write a cell: text stays text, and a number keeps the 17th digit that openpyxl would drop."""
    cell = sheet.cell(row, column, cell_text(value) or None)
    if value is not None and value != "":
        cell.data_type = "n" if isinstance(value, float) else "s"
    return cell


def put_header(sheet: Any, headings: list[str], widths: list[int], row: int = 1) -> None:

    for index, (heading, width) in enumerate(zip(headings, widths), start=1):
        cell = put(sheet, row, index, heading)
        cell.font, cell.fill = Font(bold=True, color="FFFFFF"), PatternFill("solid", fgColor="1B6F5A")
        sheet.column_dimensions[cell.column_letter].width = min(max(width, len(heading)) + 3, 70)
    sheet.freeze_panes = f"A{row + 1}"


def workbook(tables: list[Table], format: Format, marks: Sequence[Mark] = ()) -> bytes:

    book = Workbook()
    sizes = {table.name: len(table.cells) for table in tables}
    _help_sheet(book.active, format, sizes, bool(marks))
    lists = _lists(book.active, format)
    lists[GROUPS] = _groups(book.active, next(table for table in tables if table.name == "products"))
    for table in sorted(tables, key=_is_spare):
        title = file_name(table.name, 31)
        sheet = book.create_sheet(f"{title[:25]} {len(book.sheetnames)}" if title in book else title)
        if sheet.title != table.name:
            book.custom_doc_props.append(StringProperty(name=FULL_NAME + sheet.title, value=table.name))
        widths = [max((len(cell_text(cell)) for cell in table.column(name)), default=12) for name in table.columns]
        put_header(sheet, list(table.columns), widths)
        if _is_spare(table):
            sheet.sheet_properties.tabColor = SPARE_COLOUR
        known = table.known.values()
        for index, column in enumerate(known, start=1):
            _guide(sheet, index, column, table.name, sizes, format, lists)
            if column.since > 1 and not any(table.column(column.name)):
                sheet.cell(1, index).fill = PatternFill("solid", fgColor=SPARE_COLOUR)
        as_text = [column.type in ("name", "text") for column in known] + [False] * len(table.columns)
        for line, row in enumerate(table.cells, start=2):
            for index, value in enumerate(row):
                if value is not None:
                    cell = put(sheet, line, index + 1, value)
                    cell.number_format = "@" if as_text[index] else "General"
        for mark in (mark for mark in marks if mark.table == table.name):
            cell = sheet.cell(mark.position + 2, table.columns.index(mark.column) + 1)
            cell.fill = PatternFill("solid", fgColor=ASSUMED_COLOUR)
    buffer = io.BytesIO()
    book.save(buffer)
    return buffer.getvalue()


def _is_spare(table: Table) -> bool:
    return table.schema is not None and table.schema.since > 1 and (not table.cells or table.name == ASSUMED)


def _lists(sheet: Any, format: Format) -> dict[str, str]:
    """The formula of each long drop-down list. Excel takes 255 characters in a rule, so these stand beside the help."""
    formulas = {}
    for index, (name, words) in enumerate((("setting", format.settings), ("table", format.changeable)), start=8):
        formulas[name] = f'"{",".join(words)}"'
        if len(formulas[name]) > 255:
            for row, word in enumerate(words, start=1):
                put(sheet, row, index, word)
            sheet.column_dimensions[letter(index)].hidden = True
            formulas[name] = f"'{sheet.title}'!${letter(index)}$1:${letter(index)}${len(words)}"
    return formulas


def _groups(sheet: Any, products: Table) -> str:
    """The formula of the list of groups, in which a product that has none stands for itself."""
    filled = [bool(group) for group in products.column("group")]
    if any(filled) and not all(filled):  # neither column has them all
        names = list(dict.fromkeys(row.group for row in products.rows))
        for row, name in enumerate(names, start=1):
            put(sheet, row, 10, name)
        sheet.column_dimensions["J"].hidden = True
        return f"'{sheet.title}'!$J$1:$J${len(names)}"
    own, groups = (f"products!${column}$2:${column}${len(filled) + SPARE_ROWS}" for column in "AC")
    return f"IF(COUNTA({groups})=0,{own},{groups})"


def _guide(
    sheet: Any, index: int, column: Column, table: str, sizes: dict[str, int], format: Format, lists: dict[str, str]
) -> None:
    """Help that appears in each cell of a column, and its drop-down list."""

    prompt = f"{column.help}\nIf blank: {column.if_blank}."
    rule = DataValidation(allow_blank=True, showInputMessage=True, promptTitle=column.name, prompt=prompt[:255])
    if column.choices:
        rule.type, rule.formula1, rule.showErrorMessage = "list", f'"{",".join(column.choices)}"', True
    elif column.name in lists:
        rule.type, rule.formula1 = "list", lists[column.name]
    elif GROUPS in column.refers:
        rule.type, rule.formula1 = "list", lists[GROUPS]
    elif targets := [target for target in column.refers if target.partition(".")[0] in sizes]:
        # Only a suggestion, since the name may be one that its own sheet doesn't have yet.
        home, name = targets[0].split(".")
        place = letter(list(format.tables[home].by_name).index(name) + 1)
        rule.type, rule.formula1 = "list", f"{home}!${place}$2:${place}${sizes[home] + SPARE_ROWS}"
    rule.add(f"{letter(index)}2:{letter(index)}{sizes[table] + SPARE_ROWS}")
    sheet.add_data_validation(rule)
    if column.type in ("name", "text"):
        sheet.column_dimensions[letter(index)].number_format = "@"  # so that 001 stays 001


def _help_sheet(sheet: Any, format: Format, sizes: dict[str, int], has_assumed: bool) -> None:

    sheet.title = HELP_SHEET
    put(sheet, 1, 1, "Fibreplan data pack").font = Font(bold=True, size=14)
    put(sheet, 2, 1, "Fill in products and demand, and whichever other sheets your mill needs. Leave the rest empty.")
    put(sheet, 3, 1, "A first mill needs five: products, purchases, recipes, recipe_inputs and demand.")
    if has_assumed:
        put(sheet, 2, 1, "Yellow cells hold assumed figures. Type your own over them, and add rows like those there.")
        put(
            sheet, 3, 1, "Then upload this workbook under Data > Files. A figure that you changed is no longer assumed."
        )
    elif format.number > 1:
        put(
            sheet,
            4,
            1,
            "Grey sheets and headings are extras: by-products, capital, sites and years ahead.",
        )
    put_header(sheet, ["Sheet", "Column", "Holds", "If blank", "Meaning"], [20, 16, 55, 10, 70], row=5)
    for table in sorted(
        (table for table in format.tables.values() if table.name in sizes), key=lambda table: table.since
    ):
        sheet.append([table.name, table.help])
        sheet.cell(sheet.max_row, 1).font = Font(bold=True)
        for column in (*table.columns, *(format.settings.values() if table.name == "settings" else ())):
            sheet.append([None, column.name, column.holds, column.if_blank, column.help])
