"""One table of a pack, as immutable rows of plain cells."""

import hashlib
import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Any

from engine.pack.columns import NO_LIMIT, Column, TableSchema
from engine.pack.formats import FORMATS
from engine.pack.schema import SCHEMA

Cell = str | float | None
"""None is a blank. Text in a number column is a cell that couldn't be read: it is kept, and `check` reports it."""


@dataclass(frozen=True)
class Table:
    """The schema's columns come first, all of them, then any of the user's own."""

    name: str
    columns: tuple[str, ...]
    cells: tuple[tuple[Cell, ...], ...] = ()
    file: str | None = None
    lines: tuple[int, ...] = ()
    """The row numbers in `file`; empty if the rows simply follow a header in row 1."""
    format: int = 1

    @classmethod
    def of(
        cls, name: str, records: Iterable[Mapping[str, Cell]] = (), columns: Iterable[str] = (), format: int = 1
    ) -> "Table":
        records, known = list(records), cls(name, (), format=format).known
        names = tuple(dict.fromkeys([*known, *columns, *(column for record in records for column in record)]))
        cells = tuple(tuple(record.get(column) for column in names) for record in records)
        return cls(name, names, cells, format=format)

    def like(self, records: Iterable[Mapping[str, Cell]], columns: Iterable[str] | None = None) -> "Table":
        """A table of the same name and format, with other rows."""
        return Table.of(self.name, records, self.columns if columns is None else columns, self.format)

    @property
    def schema(self) -> TableSchema | None:
        """None for a table of the user's own."""
        return FORMATS[self.format].tables.get(self.name)

    @property
    def known(self) -> dict[str, Column]:
        return self.schema.by_name if self.schema else {}

    @property
    def key(self) -> tuple[str, ...]:
        return self.schema.key if self.schema else ()

    def records(self) -> list[dict[str, Cell]]:
        return [dict(zip(self.columns, row)) for row in self.cells]

    def column(self, name: str) -> list[Cell]:
        index = self.columns.index(name)
        return [row[index] for row in self.cells]

    @property
    def row_numbers(self) -> Iterable[int]:
        return self.lines or range(2, len(self.cells) + 2)

    @cached_property
    def rows(self) -> list[Any]:
        """The records, which `Mill` gives with their types. What a later format adds has its default."""
        if self.schema is None:
            return []
        schema, columns = SCHEMA[self.name], {}
        for name, column in schema.by_name.items():
            if name in self.known:
                columns[name] = [filled(column, cell) for cell in self.column(name)]
            else:
                columns[name] = [filled(column, None)] * len(self.cells)
        if self.name == "products":
            columns["group"] = [group or product for group, product in zip(columns["group"], columns["product"])]
        return list(map(schema.record, self.row_numbers, *columns.values()))

    def with_cells(self, column: str, cells: Mapping[int, Cell]) -> "Table":
        """With new values in one column, by the position of their rows."""
        index, rows = self.columns.index(column), list(self.cells)
        for position, cell in cells.items():
            rows[position] = (*rows[position][:index], cell, *rows[position][index + 1 :])
        return replace(self, cells=tuple(rows))

    @cached_property
    def digest(self) -> str:
        """From format 2 on it leaves out the format's blank columns, so that a new optional one changes nothing."""
        content: object = self.name, self.columns, self.cells
        if self.format > 1:
            columns = {name: self.column(name) for name in self.columns}
            used = [name for name in columns if name not in self.known or columns[name].count(None) < len(self.cells)]
            content = self.name, [(name, columns[name]) for name in sorted(used)]
        return hashlib.sha256(repr(content).encode()).hexdigest()

    def __getstate__(self) -> dict[str, Any]:
        return {field.name: getattr(self, field.name) for field in fields(self)}


def filled(column: Column, cell: Cell) -> Any:
    """The value that a cell stands for. A number that is missing or unreadable is NaN, which fails no comparison."""
    if cell is None and column.default is not None:
        return column.default
    if not column.numeric:
        return "" if cell is None else cell
    if not isinstance(cell, float):
        return math.nan
    return math.inf if cell >= NO_LIMIT and (column.is_limit or column.name == "capacity") else cell


def cell_text(cell: Cell) -> str:
    """A cell as a clean CSV file holds it, at full precision."""
    if isinstance(cell, float):
        return repr(cell).removesuffix(".0")
    return cell or ""
