"""The workbook of Excel 2003 and before (.xls). xlrd reads the cells, but doesn't say which hold formulas."""

import io
from collections import defaultdict
from collections.abc import Iterator
from enum import IntEnum
from struct import pack_into, unpack_from
from typing import Any

import xlrd
from xlrd.compdoc import CompDoc

from engine.files.workbooks.number_formats import GENERAL, NumberFormat, number_format, whole_if_possible
from engine.files.workbooks.sheets import (
    HELP_SHEET,
    UNCALCULATED,
    Area,
    Book,
    Locked,
    Sheet,
    Value,
    error_text,
    tidy,
    truth,
)


class Record(IntEnum):
    FORMULA = 0x06
    DEFINED_NAME = 0x18
    PASSWORD = 0x2F
    UNCALCULATED = 0x5E
    SHEET = 0x85
    CALCULATED_BY = 0x1C1
    BEGINNING = 0x809
    UNUSED = 0xFFFF


def read_xls(book: Book, content: bytes) -> None:
    stream = _stream(content)
    for record, place in _records(stream):
        if record == Record.PASSWORD:
            raise Locked
        if record == Record.DEFINED_NAME:  # xlrd gives up on a broken one, and no cell's value depends on them
            pack_into("<H", stream, place - 4, Record.UNUSED)
    source = xlrd.open_workbook(
        file_contents=bytes(stream), formatting_info=True, ragged_rows=True, on_demand=True, logfile=io.StringIO()
    )
    codes = {key: entry.format_str for key, entry in source.format_map.items()}
    by_key = {key: number_format(key, codes) for key in {style.format_key for style in source.xf_list}}
    formats = {index: by_key[style.format_key] for index, style in enumerate(source.xf_list)}
    formulas = _doubtful_formulas(stream)
    for index, title in enumerate(source.sheet_names()):
        if title != HELP_SHEET:
            page = source.sheet_by_index(index)
            sheet = book.add_sheet(title, hidden=page.visibility != 0)
            _read_sheet(sheet, page, formats, bool(source.datemode))
            for row, column in formulas.get(index, []):
                if page.cell_value(row, column) in ("", 0) and page.cell_type(row, column) != xlrd.XL_CELL_ERROR:
                    sheet.put(row + 1, column, UNCALCULATED)
            source.unload_sheet(index)


def _stream(content: bytes) -> bytearray:
    """The workbook's records, out of the container that Office kept every document in."""
    container = CompDoc(content, logfile=io.StringIO())
    return bytearray(container.get_named_stream("Workbook") or container.get_named_stream("Book"))


def _records(stream: bytearray) -> Iterator[tuple[int, int]]:
    """Each record's number, and the place where its body begins."""
    place = 0
    while place + 4 <= len(stream):
        record, size = unpack_from("<HH", stream, place)
        yield record, place + 4
        place += 4 + size


def _doubtful_formulas(stream: bytearray) -> dict[int, list[tuple[int, int]]]:
    """The row and column of each formula that may never have been calculated, by the index of its worksheet.

    Excel and LibreOffice record which version calculated the workbook. Programs that only write one don't.
    """
    starts: dict[int, int] = {}
    formulas = defaultdict(list)
    calculated, sheet, uncalculated_sheets = False, -1, set()
    for record, place in _records(stream):
        if record == Record.CALCULATED_BY:
            calculated = True
        elif record == Record.SHEET:
            start, _, kind = unpack_from("<IBB", stream, place)
            if kind == xlrd.biffh.XL_BOUNDSHEET_WORKSHEET:
                starts[start] = len(starts)
        elif record == Record.BEGINNING:
            sheet = starts.get(place - 4, -1)
        elif record == Record.UNCALCULATED:
            uncalculated_sheets.add(sheet)
        elif record == Record.FORMULA and (not calculated or sheet in uncalculated_sheets):
            formulas[sheet].append(unpack_from("<HH", stream, place))
    return formulas


def _read_sheet(sheet: Sheet, page: Any, formats: dict[int, NumberFormat], from_1904: bool) -> None:
    for row in range(page.nrows):
        for column, cell in enumerate(page.row(row)):
            sheet.put(row + 1, column, _value(cell, formats, from_1904))
    sheet.merged = [Area(top + 1, below, left, beyond - 1) for top, below, left, beyond in page.merged_cells]
    sheet.hidden_rows = {row + 1 for row, look in page.rowinfo_map.items() if look.hidden}
    sheet.hidden_columns = {column for column, look in page.colinfo_map.items() if look.hidden or not look.width}


def _value(cell: Any, formats: dict[int, NumberFormat], from_1904: bool) -> Value:
    if cell.ctype in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE):
        return formats.get(cell.xf_index, GENERAL).show(whole_if_possible(float(cell.value)), from_1904)
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return error_text(cell.value)
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return truth(cell.value)
    return tidy(cell.value)
