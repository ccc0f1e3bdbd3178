"""LibreOffice's workbook (.ods). Each cell holds its value and the text that it shows, so no format is parsed."""

import datetime
import re
from xml.etree.ElementTree import Element, iterparse

from engine.files.workbooks.number_formats import currency_in, iso_date_text
from engine.files.workbooks.office_zip import OfficeZip, attributes, is_true, local
from engine.files.workbooks.sheets import HELP_SHEET, UNCALCULATED, Area, Book, Locked, Sheet, Value, tidy, truth
from engine.pack.numbers import Formatted

_SPREADSHEETS = re.compile("Office|Gnumeric|Calligra|Google", re.IGNORECASE)
"""The programs that calculate the formulas they save. Their names are in the workbook's properties."""
_ERROR = re.compile(r"#[A-Z][A-Z/0]+[!?]?|Err:\d+")
_LONGEST_GAP = 1000


def read_ods(book: Book, parts: OfficeZip) -> None:
    if "META-INF/manifest.xml" in parts and b"encryption-data" in parts.read("META-INF/manifest.xml"):
        raise Locked
    writer = ""
    if "meta.xml" in parts:
        meta = parts.xml("meta.xml")
        writer = meta.findtext(".//{*}generator", "")
        book.properties = {attributes(own)["name"]: own.text or "" for own in meta.iterfind(".//{*}user-defined")}
    placeholders = bool(writer) and not _SPREADSHEETS.search(writer)
    hidden_styles = set()
    reader = None
    with parts.open("content.xml") as xml:
        for event, element in iterparse(xml, ("start", "end")):
            tag = local(element.tag)
            if event == "start":
                if tag == "table" and not reader and attributes(element).get("name", HELP_SHEET) != HELP_SHEET:
                    table = attributes(element)
                    sheet = book.add_sheet(table["name"], hidden=table.get("style-name") in hidden_styles)
                    reader = _SheetReader(sheet, element, placeholders)
            elif tag == "style" and attributes(element.find("{*}table-properties")).get("display") == "false":
                hidden_styles.add(attributes(element)["name"])
            elif reader and tag == "table-column":
                reader.read_column(element)
            elif reader and tag == "table-row":
                reader.read_row(element)
                element.clear()
            elif reader and element is reader.table:
                reader.finish()
                reader = None


class _SheetReader:
    def __init__(self, sheet: Sheet, table: Element, placeholders: bool) -> None:
        self.sheet = sheet
        self.table = table
        self.placeholders = placeholders
        self.next_line = 1
        self.next_column = 0
        self.arrays: list[Area] = []
        self.blank_results: set[tuple[int, int]] = set()

    def read_column(self, column: Element) -> None:
        look = attributes(column)
        first = self.next_column
        self.next_column += int(look.get("number-columns-repeated", 1))
        if look.get("visibility", "visible") != "visible":
            self.sheet.hide_columns(first, self.next_column - 1)

    def read_row(self, row: Element) -> None:
        look = attributes(row)
        lines = range(self.next_line, self.next_line + int(look.get("number-rows-repeated", 1)))
        self.next_line = lines.stop
        columns = range(0)
        for element in row:
            if local(element.tag) in ("table-cell", "covered-table-cell"):
                cell = attributes(element)
                columns = range(columns.stop, columns.stop + int(cell.get("number-columns-repeated", 1)))
                paragraphs = [_text(child) for child in element if local(child.tag) in ("p", "h")]
                self._place(cell, paragraphs, lines, columns)
        if lines.start in self.sheet.rows and look.get("visibility", "visible") != "visible":
            self.sheet.hidden_rows.update(lines)

    def finish(self) -> None:
        for array in self.arrays:
            if self.sheet.get(array.top, array.left) == UNCALCULATED:
                self.sheet.mark_unfilled(array, ("", 0.0), set())
            else:
                self.sheet.mark_unfilled(array, ("", 0.0) if self.placeholders else ("",), self.blank_results)

    def _place(self, cell: dict[str, str], paragraphs: list[str], lines: range, columns: range) -> None:
        value = _value(cell, tidy("\n".join(paragraphs)))
        if "formula" in cell and not self._is_result(value, cell, paragraphs):
            value = UNCALCULATED
        if array := _span(cell, "number-matrix", lines.start, columns.start):
            self.arrays.append(array)
        if value == "" and not (self.arrays and (paragraphs or "string-value" in cell)):
            return
        self.sheet.book.count_cells(len(lines) * len(columns) - 1)
        for line in lines:
            for column in columns:
                self.sheet.put(line, column, value)
                if value == "":
                    self.blank_results.add((line, column))
                elif merged := _span(cell, "number", line, column):
                    self.sheet.merged.append(merged)

    def _is_result(self, value: Value, cell: dict[str, str], paragraphs: list[str]) -> bool:
        """LibreOffice saves a result of empty text as an empty paragraph, and shows every 0 that it calculated."""
        if value == "":
            is_text = cell.get("value-type", "string") == "string" and (bool(paragraphs) or "string-value" in cell)
            may_give_text = re.search(r'["\[A-Za-z]', cell["formula"].partition("=")[2])
            return is_text and bool(may_give_text) and not self.placeholders
        if value == 0:
            return bool(paragraphs) and not self.placeholders
        return "value-type" in cell or bool(_ERROR.fullmatch(str(value)))


def _span(cell: dict[str, str], prefix: str, line: int, column: int) -> Area | None:
    height, width = cell.get(f"{prefix}-rows-spanned"), cell.get(f"{prefix}-columns-spanned")
    if not height and not width:
        return None
    return Area(line, line + int(height or 1) - 1, column, column + int(width or 1) - 1)


def _text(element: Element) -> str:
    text = element.text or ""
    for child in element:
        tag = local(child.tag)
        if tag == "s":
            text += " " * min(int(attributes(child).get("c", 1)), _LONGEST_GAP)
        elif tag != "annotation":
            text += {"tab": "\t", "line-break": "\n"}.get(tag) or _text(child)
        text += child.tail or ""
    return text


def _value(cell: dict[str, str], shown: str) -> Value:
    kind = cell.get("value-type")
    if kind == "error" or ("formula" in cell and _ERROR.fullmatch(shown)):
        return shown or "#VALUE!"
    if kind in ("float", "percentage", "currency"):
        if cell.get("value", "").strip():
            return _number(cell, shown)
        return "" if "formula" in cell else shown
    if kind == "boolean" and "boolean-value" in cell:
        return truth(is_true(cell["boolean-value"]))
    if kind == "date" and "date-value" in cell:
        return iso_date_text(cell["date-value"])
    if kind == "time" and (time := re.fullmatch(r"PT(\d+)H(\d+)M([\d.]+)S", cell.get("time-value", ""))):
        hours, minutes, seconds = map(float, time.groups())
        return str(datetime.timedelta(hours=hours, minutes=minutes, seconds=seconds)).zfill(len("00:00:00"))
    return tidy(cell.get("string-value", "")) or shown


def _number(cell: dict[str, str], shown: str) -> Value:
    number = float(cell["value"])
    if cell["value-type"] == "percentage":
        return Formatted(number, "%")
    if sign := currency_in(shown) or cell.get("currency"):
        return Formatted(number, sign)
    if shown in ("TRUE", "FALSE") or (re.fullmatch(r"0\d+", shown) and int(shown) == number):
        return shown
    return number
