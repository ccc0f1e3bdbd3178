"""The sheets of workbooks and CSV files, cell by cell, with nothing assumed about their layout."""

import re
from dataclasses import dataclass, field
from typing import NamedTuple

from engine.files.csv_files import read_csv_files
from engine.files.sources import TEXT, WORKBOOKS, Source, gather, suffix
from engine.files.workbooks.read import read_book
from engine.files.workbooks.sheets import Area, Sheet, Value
from engine.pack import numbers
from engine.pack.cells import text_of
from engine.pack.problems import Problem

Row = dict[int, Value]
"""The filled cells of a row, by their column from 0."""
Rows = dict[int, Row]

_THOUSANDS = re.compile(r"\D*000(?:\D+000)?\D*")
_NOT_APPLICABLE = re.compile(r"[-–—]+|n/?a|n\.a\.?|none|nil", re.IGNORECASE)
_NO_LIMIT = re.compile(r"no limit|unlimited|no max(imum)?|∞", re.IGNORECASE)
_STAND_IN = re.compile(r"#[A-Z/0!?_#]+|Err:\d+|tb[acd]|\?+|on request", re.IGNORECASE)


class Cell(NamedTuple):
    value: Value
    line: int
    column: int

    @property
    def text(self) -> str:
        return " ".join(text_of(self.value).split())

    @property
    def address(self) -> str:
        return f"{letters(self.column)}{self.line}"


@dataclass(eq=False)
class Page:
    """A sheet, or a CSV file."""

    file: str
    name: str
    rows: Rows
    delimiter: str | None = None
    merged: list[Area] = field(default_factory=list)
    repeated: set[tuple[int, int]] = field(default_factory=set)
    """The cells, by row and column, that show a merged figure again."""
    hidden: bool = False
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)

    @property
    def place(self) -> str:
        return self.file if self.delimiter else f"{self.file} [{self.name}]"

    def error(self, message: str, cell: Cell | None = None) -> Problem:
        if cell is None:
            return Problem(message, file=self.place)
        return Problem(message, None, cell.line, f"cell {cell.address}", cell.text or None, file=self.place)

    def warning(self, message: str, cell: Cell | None = None) -> Problem:
        found = self.error(message, cell)
        return Problem(message, None, found.row, found.column, found.value, "warning", found.file)


def letters(column: int) -> str:
    first, last = divmod(column, 26)
    return (letters(first - 1) if first else "") + chr(ord("A") + last)


def is_nothing(value: Value) -> bool:
    """A dash or `n/a`."""
    return isinstance(value, str) and bool(_NOT_APPLICABLE.fullmatch(value))


def is_no_limit(value: Value) -> bool:
    return isinstance(value, str) and bool(_NO_LIMIT.fullmatch(value))


def is_figure(value: Value) -> bool:
    """A number, or what stands where one should be, as an Excel error or `tbc` does."""
    if not isinstance(value, str):
        return True
    if _STAND_IN.fullmatch(value) or is_nothing(value) or is_no_limit(value):
        return True
    return bool(numbers.readings(value)) and not (_THOUSANDS.fullmatch(value))


def possible_numbers(value: Value) -> list[float]:
    """What a cell stands for under either decimal mark."""
    return list(numbers.readings(value).values()) if isinstance(value, str) else [float(value)]


def read_pages(source: Source, encoding: str | None) -> tuple[list[Page], list[Problem]]:
    files, _ = gather(source)
    grids, notes = read_csv_files([file for file in files if suffix(file.name) in TEXT], encoding)
    pages = [Page(grid.file, grid.name, _filled(grid.rows), grid.delimiter) for grid in grids]
    for file in files:
        if suffix(file.name) in WORKBOOKS:
            pages += [_page(file.name, sheet) for sheet in read_book(*file).sheets]
    return pages, notes


def _filled(rows: dict[int, list[Value]]) -> Rows:
    filled: Rows = {}
    for line in sorted(rows):
        tidied = (text_of(value) if isinstance(value, str) else value for value in rows[line])
        if row := {column: value for column, value in enumerate(tidied) if value != ""}:
            filled[line] = row
    return filled


def _page(file: str, sheet: Sheet) -> Page:
    """A merged cell is repeated downwards, and a merged figure sideways too. Headings are spread later."""
    page = Page(file, sheet.title, _filled(sheet.rows), None, sheet.merged)
    page.hidden, page.hidden_rows, page.hidden_columns = sheet.hidden, sheet.hidden_rows, sheet.hidden_columns
    width = max((max(row) for row in page.rows.values()), default=0) + 1
    last = max(page.rows, default=0)
    for area in sheet.merged:
        value = page.rows.get(area.top, {}).get(area.left, "")
        if value == "":
            continue
        lines = range(area.top, min(area.bottom, last) + 1)
        columns = range(area.left, min(area.right + 1, width)) if is_figure(value) else range(area.left, area.left + 1)
        sheet.book.count_cells(len(lines) * len(columns))
        for line in filter(page.rows.__contains__, lines):
            page.rows[line] = dict(sorted((page.rows[line] | dict.fromkeys(columns, value)).items()))
            if is_figure(value):
                page.repeated |= {(line, column) for column in columns} - {(area.top, area.left)}
    return page
