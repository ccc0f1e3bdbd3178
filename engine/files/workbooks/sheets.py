"""A workbook's sheet while it is being read, whatever the format, and the limits on its size."""

from dataclasses import dataclass, field
from typing import NamedTuple

from engine.files.sources import MAX_COLUMNS, refuse, within_rows

UNCALCULATED = "#UNCALCULATED!"
"""Stands for a formula whose result the workbook doesn't hold; as a blank it would drop a limit."""

HELP_SHEET = "Read me"
MAX_CELLS = 25_000_000
"""In a workbook, with the gaps in its rows. A few bytes can repeat or merge a cell a million times."""

Value = str | float


class Locked(Exception):
    """The workbook can be opened only with a password."""


class Area(NamedTuple):
    """A block of cells: rows by the number that Excel shows, columns from 0, both ends included."""

    top: int
    bottom: int
    left: int
    right: int

    @property
    def lines(self) -> range:
        return range(self.top, self.bottom + 1)

    @property
    def columns(self) -> range:
        return range(self.left, self.right + 1)


@dataclass
class Book:
    file: str
    sheets: list["Sheet"] = field(default_factory=list)
    properties: dict[str, str] = field(default_factory=dict)
    """The document's custom properties."""
    row_count: int = 0
    cell_count: int = 0

    def add_sheet(self, title: str, hidden: bool) -> "Sheet":
        self.sheets.append(Sheet(self, title, hidden))
        return self.sheets[-1]

    def count_cells(self, count: int) -> None:
        self.cell_count += count
        if self.cell_count > MAX_CELLS:
            raise refuse(self.file, f"too large: a workbook may hold {MAX_CELLS:,} cells")


@dataclass
class Sheet:
    book: Book = field(repr=False)
    title: str
    hidden: bool
    rows: dict[int, list[Value]] = field(default_factory=dict)
    merged: list[Area] = field(default_factory=list)
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)

    def get(self, line: int, column: int) -> Value:
        row = self.rows.get(line, [])
        return row[column] if column < len(row) else ""

    def put(self, line: int, column: int, value: Value) -> None:
        """Blanks are not kept, so empty rows and columns cost nothing, however they are formatted."""
        if value == "":
            return
        if column >= MAX_COLUMNS:
            raise refuse(self.book.file, f"sheet '{self.title}' is too large: a table may have {MAX_COLUMNS} columns")
        row = self.rows.get(line)
        if row is None:
            self.book.row_count += 1
            within_rows(self.book.row_count, self.book.file)
            within_rows(line // 3, self.book.file)  # no real sheet has a row this far down
            row = self.rows[line] = []
        if column >= len(row):
            self.book.count_cells(column + 1 - len(row))
            row += [""] * (column + 1 - len(row))
        row[column] = value

    def hide_columns(self, first: int, last: int) -> None:
        self.hidden_columns.update(range(max(first, 0), min(last + 1, MAX_COLUMNS)))

    def mark_unfilled(self, array: Area, unfilled: tuple[Value, ...], blanks: set[tuple[int, int]]) -> None:
        """An array formula is written in its first cell alone; the others hold nothing but their results.

        Those that hold one of `unfilled` have no result, except the `blanks`, whose result is empty text.
        """
        self.book.count_cells(len(array.lines) * len(array.columns))
        for line in array.lines:
            for column in array.columns:
                if self.get(line, column) in unfilled and (line, column) not in blanks:
                    self.put(line, column, UNCALCULATED)


def tidy(text: str) -> str:
    return text.replace("_x000D_\n", "\n").strip()


def truth(value: object) -> str:
    return "TRUE" if value else "FALSE"


def error_text(code: int) -> str:
    """The binary formats store an error as a code."""
    texts = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!", 42: "#N/A"}
    return texts.get(code, "#VALUE!")
