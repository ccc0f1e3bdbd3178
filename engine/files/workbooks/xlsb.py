"""Excel's binary workbook (.xlsb): the parts of an .xlsx, each written as a run of numbered records."""

from collections.abc import Iterator
from dataclasses import dataclass
from enum import IntEnum
from struct import pack, unpack_from

from engine.files.workbooks.number_formats import GENERAL, NumberFormat, number_format, whole_if_possible
from engine.files.workbooks.office_zip import OfficeZip
from engine.files.workbooks.sheets import HELP_SHEET, UNCALCULATED, Area, Book, Sheet, Value, error_text, tidy, truth


class Record(IntEnum):
    ROW = 0
    BLANK = 1
    PACKED_NUMBER = 2
    ERROR = 3
    TRUTH = 4
    NUMBER = 5
    TEXT = 6
    SHARED_TEXT = 7
    FORMULA_TEXT = 8
    FORMULA_NUMBER = 9
    FORMULA_TRUTH = 10
    FORMULA_ERROR = 11
    STRING = 19
    FORMAT = 44
    STYLE = 47
    COLUMNS = 60
    RICH_TEXT = 62
    END_OF_SHEET = 130
    CELLS = 145
    END_OF_CELLS = 146
    PROPERTIES = 153
    SHEET = 156
    CALCULATION = 157
    MERGE = 176
    CELL_STYLES = 617
    END_OF_CELL_STYLES = 618


_CELLS = {*range(Record.BLANK, Record.FORMULA_ERROR + 1), Record.RICH_TEXT}
_SHORT_CELLS = dict(zip(range(12, 19), range(Record.BLANK, Record.SHARED_TEXT + 1)))
"""These records are as their counterparts, but name no column: they follow the cell before."""


@dataclass
class _Shared:
    """What the sheets of a workbook have in common."""

    strings: list[str]
    formats: dict[int, NumberFormat]
    from_1904: bool = False
    placeholders: bool = False


def read_xlsb(book: Book, parts: OfficeZip, path: str) -> None:
    strings = _records(parts, parts.find(path, "sharedStrings", "xl/sharedStrings.bin"))
    shared = _Shared(
        strings=[tidy(_text(body, 1)) for record, body in strings if record == Record.STRING],
        formats=_formats(parts, parts.find(path, "styles", "xl/styles.bin")),
    )
    entries = []
    for record, body in _records(parts, path):
        if record == Record.SHEET:
            entries.append(body)
        elif record == Record.PROPERTIES:
            shared.from_1904 = bool(body[0] & 1)
        elif record == Record.CALCULATION and len(body) > 24:
            shared.placeholders = bool(body[24] & 1)  # the workbook asks to be calculated when it is opened
    links = parts.links(path)
    for body in entries:
        state, _, link_length = unpack_from("<IIi", body)
        if link_length > 0:
            link, title = links[_text(body, 8)], _text(body, 12 + 2 * link_length)
            if link.kind == "worksheet" and title != HELP_SHEET:
                _read_sheet(book.add_sheet(title, hidden=state != 0), _records(parts, link.path), shared)


def _records(parts: OfficeZip, path: str | None) -> Iterator[tuple[int, bytes]]:
    content = parts.read(path) if path else b""
    place = 0
    while place < len(content):
        record, place = _small_number(content, place)
        size, place = _small_number(content, place)
        yield record, content[place : place + size]
        place += size


def _small_number(content: bytes, place: int) -> tuple[int, int]:
    """A number written seven bits to the byte, and the place after it. The eighth bit says that more follow."""
    number = 0
    for shift in (0, 7, 14, 21):
        byte = content[place]
        place += 1
        number |= (byte & 0x7F) << shift
        if byte < 0x80:
            break
    return number, place


def _text(body: bytes, place: int) -> str:
    (length,) = unpack_from("<I", body, place)
    return body[place + 4 : place + 4 + 2 * length].decode("utf-16-le", "replace")


def _formats(parts: OfficeZip, path: str | None) -> dict[int, NumberFormat]:
    codes: dict[int, str] = {}
    keys: list[int] = []
    for record, body in _records(parts, path):
        if record == Record.FORMAT:
            codes[unpack_from("<H", body)[0]] = _text(body, 2)
        elif record == Record.CELL_STYLES:
            keys.clear()  # the styles so far were the named ones, which cells don't refer to
        elif record == Record.STYLE:
            keys.append(unpack_from("<H", body, 2)[0])
        elif record == Record.END_OF_CELL_STYLES:
            break
    formats = {key: number_format(key, codes) for key in set(keys)}
    return {style: formats[key] for style, key in enumerate(keys)}


def _read_sheet(sheet: Sheet, records: Iterator[tuple[int, bytes]], shared: _Shared) -> None:
    for record, body in records:
        if record == Record.CELLS:
            _read_cells(sheet, records, shared)
        elif record == Record.COLUMNS:
            first, last, width, _, flags = unpack_from("<IIIIH", body)
            if flags & 1 or width == 0:
                sheet.hide_columns(first, last)
        elif record == Record.MERGE:
            top, bottom, left, right = unpack_from("<IIII", body)
            sheet.merged.append(Area(top + 1, bottom + 1, left, right))
        elif record == Record.END_OF_SHEET:
            return
    raise ValueError("the sheet is cut short")


def _read_cells(sheet: Sheet, records: Iterator[tuple[int, bytes]], shared: _Shared) -> None:
    line, column = 0, -1
    for record, body in records:
        if record in _CELLS:
            (column,) = unpack_from("<I", body)
            sheet.put(line, column, _value(record, body[4:], shared))
        elif record in _SHORT_CELLS:
            column += 1
            sheet.put(line, column, _value(_SHORT_CELLS[record], body, shared))
        elif record == Record.ROW:
            line, column = unpack_from("<I", body)[0] + 1, -1
            if body[11] & 0x10:
                sheet.hidden_rows.add(line)
        elif record == Record.END_OF_CELLS:
            return


def _value(record: int, cell: bytes, shared: _Shared) -> Value:
    """A cell is four bytes of style, and then its value."""
    if record == Record.BLANK:
        return ""
    if record == Record.SHARED_TEXT:
        return shared.strings[unpack_from("<I", cell, 4)[0]]
    if record in (Record.ERROR, Record.FORMULA_ERROR):
        return error_text(cell[4])
    if record in (Record.TRUTH, Record.FORMULA_TRUTH):
        return truth(cell[4])
    if record in (Record.TEXT, Record.FORMULA_TEXT, Record.RICH_TEXT):
        text = _text(cell, 5 if record == Record.RICH_TEXT else 4)
        return UNCALCULATED if record == Record.FORMULA_TEXT and shared.placeholders and not text else tidy(text)
    number = _unpacked(cell[4:8]) if record == Record.PACKED_NUMBER else unpack_from("<d", cell, 4)[0]
    if record == Record.FORMULA_NUMBER and shared.placeholders and number == 0:
        return UNCALCULATED
    style = int.from_bytes(cell[:3], "little")
    return shared.formats.get(style, GENERAL).show(whole_if_possible(number), shared.from_1904)


def _unpacked(packed: bytes) -> float:
    """Thirty bits hold a whole number or the top of a float. One more says which, and one means hundredths."""
    (bits,) = unpack_from("<i", packed)
    number = float(bits >> 2) if bits & 2 else unpack_from("<d", pack("<ii", 0, bits & ~3))[0]
    return number / 100 if bits & 1 else number
