"""Excel's usual workbook (.xlsx, .xlsm), Strict or not. Only the parts that bear on a cell's value are read."""

import re
from dataclasses import dataclass
from functools import lru_cache
from string import ascii_letters
from typing import IO
from xml.etree.ElementTree import Element, ParseError, iterparse

from engine.files.workbooks.number_formats import GENERAL, NumberFormat, iso_date_text, number_format
from engine.files.workbooks.office_zip import OfficeZip, attributes, is_true, local
from engine.files.workbooks.sheets import HELP_SHEET, UNCALCULATED, Area, Book, Sheet, Value, tidy, truth

_ZEROS = (0.0, "0")
"""What programs that calculate nothing write for a formula's result."""


@dataclass
class _Shared:
    """What the sheets of a workbook have in common."""

    strings: list[str]
    formats: dict[str, NumberFormat]
    from_1904: bool
    calculation: dict[str, str] | None


def read_xlsx(book: Book, parts: OfficeZip, path: str) -> None:
    root = parts.xml(path)
    calculation = root.find("{*}calcPr")
    shared = _Shared(
        strings=_strings(parts, parts.find(path, "sharedStrings", "xl/sharedStrings.xml")),
        formats=_formats(parts, parts.find(path, "styles", "xl/styles.xml")),
        from_1904=is_true(attributes(root.find("{*}workbookPr")).get("date1904")),
        calculation=None if calculation is None else calculation.attrib,
    )
    links = parts.links(path)
    for entry in map(attributes, root.iterfind("{*}sheets/{*}sheet")):
        if entry.get("id") and links[entry["id"]].kind == "worksheet" and entry["name"] != HELP_SHEET:
            sheet = book.add_sheet(entry["name"], hidden=entry.get("state", "visible") != "visible")
            with parts.open(links[entry["id"]].path) as xml:
                _SheetReader(sheet, shared).read(xml)


def _strings(parts: OfficeZip, path: str | None) -> list[str]:
    strings = []
    if path:
        with parts.open(path) as xml:
            for _, element in iterparse(xml):
                if local(element.tag) == "si":
                    strings.append(tidy(_text(element).replace("x005F_", "")))
                    element.clear()
    return strings


def _text(string: Element) -> str:
    """Plain text, or runs in several fonts. A phonetic guide is no part of it."""
    text = ""
    for child in string:
        if local(child.tag) == "t":
            text += child.text or ""
        elif local(child.tag) == "r":
            text += _text(child)
    return text


def _formats(parts: OfficeZip, path: str | None) -> dict[str, NumberFormat]:
    """The number format of each style. Styles that can't be read are dropped, as when Excel repairs a file."""
    if not path:
        return {}
    try:
        root = parts.xml(path)
    except ParseError:
        return {}
    codes = {_format_key(entry): entry.get("formatCode", "") for entry in root.iterfind("{*}numFmts/{*}numFmt")}
    keys = [_format_key(style) for style in root.iterfind("{*}cellXfs/{*}xf")]
    formats = {key: number_format(key, codes) for key in set(keys)}
    return {str(style): formats[key] for style, key in enumerate(keys)}


def _format_key(element: Element) -> int:
    key = element.get("numFmtId", "").strip()
    return int(key) if key.isdecimal() else 0


def _awaits_calculation(settings: dict[str, str]) -> bool:
    """Whether the writer left the formulas to Excel. In manual mode XlsxWriter says so only by its fixed id."""
    if is_true(settings.get("fullCalcOnLoad")):
        return True
    return settings.get("calcId") == "124519" and not is_true(settings.get("calcOnSave", "1"))


class _SheetReader:
    def __init__(self, sheet: Sheet, shared: _Shared) -> None:
        self.sheet = sheet
        self.shared = shared
        self.placeholders = _awaits_calculation(shared.calculation or {})
        self.line = 0
        self.shared_formulas: dict[str | None, str] = {}
        self.arrays: list[Area] = []
        self.zero_results: list[tuple[int, int]] = []
        self.blank_results: set[tuple[int, int]] = set()

    def read(self, xml: IO[bytes]) -> None:
        for _, element in iterparse(xml):
            tag = local(element.tag)
            if tag == "row":
                self._row(element)
                element.clear()
            elif tag == "col" and _is_hidden(element, "width"):
                self.sheet.hide_columns(int(element.get("min", 0)) - 1, int(element.get("max", 0)) - 1)
            elif tag == "mergeCell":
                self.sheet.merged.append(_area(element.attrib["ref"]))
            elif tag == "sheetCalcPr" and _awaits_calculation(element.attrib):
                self.placeholders = True
        if self.placeholders:
            for line, column in self.zero_results:
                self.sheet.put(line, column, UNCALCULATED)
        for array in self.arrays:
            self._array(array)

    def _row(self, row: Element) -> None:
        first_cell = row[0].get("r", "") if len(row) else ""
        self.line = int(float(row.get("r") or first_cell.lstrip(ascii_letters) or self.line + 1))
        column = -1
        for cell in row:
            if local(cell.tag) == "c":
                reference = cell.get("r")
                column = _column(reference.rstrip("0123456789")) if reference else column + 1
                if len(cell) or cell.get("t") == "e":
                    self.sheet.put(self.line, column, self._cell(cell, column))
        if _is_hidden(row, "ht"):
            self.sheet.hidden_rows.add(self.line)

    def _cell(self, cell: Element, column: int) -> Value:
        kind = cell.get("t", "n")
        formula, saved = None, None
        for child in cell:
            tag = local(child.tag)
            if tag == "f":
                formula = child
            elif tag == "v" and saved is None:
                saved = child.text or ""
            elif tag == "is":
                kind, saved = "inlineStr", _text(child)
        value = self._value(kind, saved or "", cell.get("s", "0"))
        blank_text = value == "" and saved is not None and kind in ("s", "str", "inlineStr")
        if blank_text and self.arrays:
            self.blank_results.add((self.line, column))
        if formula is None:
            return value
        text = self._formula(formula)
        if value == "":
            if not (blank_text and self._may_give_blank(text)):
                return UNCALCULATED
            self.blank_results.add((self.line, column))
        elif kind in ("n", "str") and re.fullmatch(r"\s*0(\.0*)?\s*", saved or ""):
            self.zero_results.append((self.line, column))
        return value

    def _value(self, kind: str, saved: str, style: str) -> Value:
        if not saved or saved.isspace():
            return "#VALUE!" if kind == "e" else ""
        if kind == "n":
            number = int(saved) if saved.removeprefix("-").isdecimal() else float(saved)
            return self.shared.formats.get(style, GENERAL).show(number, self.shared.from_1904)
        if kind == "s":
            return self.shared.strings[int(saved)]
        if kind == "b":
            return truth(is_true(saved))
        if kind == "d":
            return iso_date_text(saved)
        return tidy(saved)

    def _formula(self, formula: Element) -> str:
        """The formula's text, which a shared formula spells out in its first cell alone."""
        text = formula.text or ""
        if formula.get("t") == "shared":
            return self.shared_formulas.setdefault(formula.get("si"), text)
        if formula.get("t") in ("array", "dataTable") and formula.get("ref"):
            self.arrays.append(_area(formula.attrib["ref"]))
        return text

    def _may_give_blank(self, formula: str) -> bool:
        """Whether empty text can be this formula's real result, and not what a program left in place of one.

        A formula that spells out a blank is believed. One that may fetch it from another cell is believed
        if a spreadsheet calculated the workbook. Plain arithmetic never gives text.
        """
        if any(not quoted.strip() for quoted in re.findall(r'"((?:[^"]|"")*)"', formula)):
            return True
        calculated = self.shared.calculation is not None and not self.placeholders
        return calculated and any(letter.isalpha() for letter in formula)

    def _array(self, array: Area) -> None:
        first_failed = self.sheet.get(array.top, array.left) == UNCALCULATED
        blanks = set() if first_failed else self.blank_results
        self.sheet.mark_unfilled(array, ("", *_ZEROS) if self.placeholders or first_failed else ("",), blanks)


def _is_hidden(row_or_column: Element, size: str) -> bool:
    return is_true(row_or_column.get("hidden")) or row_or_column.get(size) in ("0", "0.0")


@lru_cache(maxsize=1 << 10)
def _column(letters: str) -> int:
    letters = letters.replace("$", "").upper()
    if not re.fullmatch("[A-Z]{1,3}", letters):
        raise ValueError(f"{letters} is no column")
    number = 0
    for letter in letters:
        number = number * 26 + ord(letter) - ord("A") + 1
    return number - 1


def _area(reference: str) -> Area:
    corners = re.findall(r"([A-Za-z]+)\$?(\d+)", reference)
    lines = [int(digits) for _, digits in corners]
    columns = [_column(letters) for letters, _ in corners]
    return Area(min(lines), max(lines), min(columns), max(columns))
