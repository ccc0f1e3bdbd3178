"""A pack to a zip of CSV files or a workbook, either of which reads back cell for cell."""

import csv
import io
import re
import zipfile
from dataclasses import replace
from typing import Literal

from engine.pack import numbers
from engine.pack.assumed import ASSUMED, marks_of
from engine.pack.cells import columns_of
from engine.pack.columns import Column
from engine.pack.pack import Pack, format_of, given_tables, table_in
from engine.pack.table import Cell, Table, cell_text
from engine.wording.words import file_name


def write_pack(pack: Pack, format: Literal["zip", "xlsx"] = "zip", *, spare_sheets: bool = True) -> bytes:
    """The workbook has a sheet for every table, with help and drop-down lists: an empty one is the template.

    Without `spare_sheets` it has only the tables that hold rows. Assumed figures are shaded.
    """
    tables = [
        _mark_unsettled(table_in(pack, name)) for name in dict.fromkeys([*format_of(pack).tables, *given_tables(pack)])
    ]
    tables = [table for table in tables if table.cells or table.name != "import_mapping"]
    used = [table for table in tables if table.cells or (table.schema and table.schema.required)]
    if format == "xlsx":
        from engine.files.workbooks.write import workbook  # noqa: PLC0415  (openpyxl is slow to import)

        offered = [table for table in tables if table.cells or table.name != ASSUMED or not table.schema]
        return workbook(offered if spare_sheets else used, format_of(pack), marks_of(pack))
    if format != "zip":
        raise ValueError("format must be 'zip' or 'xlsx'")
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for table in used:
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
    writer = csv.writer(text, quoting=csv.QUOTE_MINIMAL if table.schema else csv.QUOTE_ALL)
    writer.writerows([_guarded(cell) for cell in row] for row in (table.columns, *table.cells))
    return text.getvalue()


def _guarded(cell: Cell) -> str:
    """An apostrophe keeps a spreadsheet from running text as a formula; the reader takes it off again."""
    risky = isinstance(cell, str) and re.match(r"'*[-=+@]", cell) and not re.fullmatch(r"-[\d.]+", cell)
    return f"'{cell}" if risky else cell_text(cell)
