"""A data pack: everything that is known about one mill."""

import hashlib
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import pandas as pd

from engine.pack.problems import Problem
from engine.pack.schema import SCHEMA, SETTINGS
from engine.pack.table import Cell, Row, Table, cell_text, filled


@dataclass(frozen=True, eq=False)
class Pack:
    """An immutable set of tables, valid or not. Two packs are equal when their cells are."""

    _tables: Mapping[str, Table] = field(default_factory=dict, repr=False)
    _notes: tuple[Problem, ...] = field(default=(), repr=False)
    """What the reader noticed about the files, which the cells no longer show."""

    def table(self, name: str) -> pd.DataFrame:
        """A copy of one table, with blanks left blank. A column that holds unreadable numbers comes as text."""
        table, frame = self._table(name), {}
        for column in table.columns:
            cells = table.column(column)
            known = SCHEMA[name].by_name.get(column) if name in SCHEMA else None
            if known and known.numeric and not any(isinstance(cell, str) for cell in cells):
                frame[column] = pd.Series(cells, dtype="float64")
            else:
                frame[column] = pd.Series([cell_text(cell) or None for cell in cells], dtype="str")
        return pd.DataFrame(frame)

    def row_numbers(self, name: str) -> list[int]:
        """The number that Excel shows, and that a Problem gives, for each row of a table."""
        return list(self._table(name).row_numbers)

    def setting(self, name: str) -> Any:
        """A setting's value, or its default."""
        return filled(SETTINGS[name], next((row[1] for row in self._table("settings").cells if row[0] == name), None))

    @property
    def scenarios(self) -> dict[str, str]:
        """The name and description of each scenario."""
        return {row.scenario: row.description for row in self._rows("scenarios") if row.scenario}

    @property
    def tables(self) -> list[str]:
        """The names of the tables that were given, those of the format first."""
        return sorted(self._tables, key=lambda name: [*SCHEMA, name].index(name))

    @cached_property
    def fingerprint(self) -> str:
        """Changes when any cell does, and not with the file format."""
        digests = sorted(table.digest for table in self._tables.values() if table.cells)
        return hashlib.sha256("".join(digests).encode()).hexdigest()[:16]

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Pack) and self.fingerprint == other.fingerprint

    def __hash__(self) -> int:
        return hash(self.fingerprint)

    def __getstate__(self) -> dict[str, Any]:
        return {"_tables": self._tables, "_notes": self._notes}

    # What follows serves the rest of the engine, and is no promise to users.

    def _table(self, name: str) -> Table:
        if name not in self._tables and name not in SCHEMA:
            raise KeyError(f"no table '{name}'")
        return self._tables.get(name) or _EMPTY[name]

    def _rows(self, name: str) -> list[Row]:
        return self._table(name).rows

    def _by(self, name: str, *columns: str) -> dict[Any, list[Row]]:
        """A table's rows, grouped by one column or by a tuple of several. A missing group is empty."""
        groups = defaultdict(list)
        indexes = [self._table(name).columns.index(column) for column in columns]
        for row in self._rows(name):
            groups[row[indexes[0]] if len(indexes) == 1 else tuple(row[i] for i in indexes)].append(row)
        return groups

    @cached_property
    def _products(self) -> dict[str, Row]:
        return {row.product: row for row in self._rows("products")}

    def _with(self, tables: Iterable[Table]) -> "Pack":
        """A note about a column lasts until that column changes, and any other until its table does."""
        changed = {table.name: table for table in tables}

        def stands(note: Problem) -> bool:
            old, new = self._tables.get(note.table or ""), changed.get(note.table or "")
            if old is None or new is None:
                return True
            column = note.column or ""
            return column in old.columns and column in new.columns and old.column(column) == new.column(column)

        return Pack({**self._tables, **changed}, tuple(filter(stands, self._notes)))

    def _only(self, names: Iterable[str]) -> "Pack":
        return Pack({name: self._table(name) for name in names})

    def _problem(
        self, table: str, line: int | None, column: str | None, message: str, value: Cell = None, **more: Any
    ) -> Problem:
        return Problem(message, table, line, column, value, file=self._table(table).file, **more)


_EMPTY = {name: Table.of(name) for name in SCHEMA}
