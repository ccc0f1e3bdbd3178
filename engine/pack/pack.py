"""A data pack: everything that is known about one mill."""

import hashlib
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, TypeVar

import pandas as pd

from engine.pack.formats import FORMATS, LATEST, Format
from engine.pack.problems import Problem
from engine.pack.reformat import reformatted
from engine.pack.settings import SETTINGS
from engine.pack.table import Cell, Table, cell_text, filled

T = TypeVar("T")


@dataclass(frozen=True, eq=False)
class Pack:
    """An immutable set of tables, valid or not. Two packs are equal when their cells are."""

    _tables: Mapping[str, Table] = field(default_factory=dict, repr=False)
    _notes: tuple[Problem, ...] = field(default=(), repr=False)
    """What the reader noticed about the files, which the cells no longer show."""

    def __post_init__(self) -> None:
        """The `format` setting says how every table is read."""
        stated = self.setting("format")
        number = int(min(stated, LATEST)) if stated >= 1 else 1
        if any(table.format != number for table in self._tables.values()):
            tables = (reformatted(table, number) for table in self._tables.values())
            kept = (table for table in tables if table.cells or table.schema or table.columns)
            object.__setattr__(self, "_tables", {table.name: table for table in kept})

    def table(self, name: str) -> pd.DataFrame:
        """A copy of one table, with blanks left blank. A column that holds unreadable numbers comes as text."""
        table, frame = self._table(name), {}
        for column in table.columns:
            cells = table.column(column)
            known = table.known.get(column)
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
        table = self._tables.get("settings") or _EMPTY[1]["settings"]
        rows = table.cells if SETTINGS[name].since <= table.format else ()
        return filled(SETTINGS[name], next((value for setting, value, *_ in rows if setting == name), None))

    @property
    def scenarios(self) -> dict[str, str]:
        """The name and description of each scenario."""
        return {row.scenario: row.description for row in self._table("scenarios").rows if row.scenario}

    @property
    def tables(self) -> list[str]:
        """The names of the tables that were given, those of the format first."""
        return sorted(self._tables, key=lambda name: [*format_of(self).tables, name].index(name))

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

    def _table(self, name: str) -> Table:
        table = self._tables.get(name) or _EMPTY[format_of(self).number].get(name)
        if table is None:
            raise KeyError(f"no table '{name}'")
        return table


_EMPTY = {number: {name: Table.of(name, format=number) for name in each.tables} for number, each in FORMATS.items()}

# What follows serves the rest of the engine. As methods they would be a promise to users.


def format_of(pack: Pack) -> Format:
    settings = pack._tables.get("settings")
    return FORMATS[settings.format if settings else 1]


def table_in(pack: Pack, name: str) -> Table:
    """A table of the format that wasn't given is empty."""
    return pack._table(name)


def given_tables(pack: Pack) -> Mapping[str, Table]:
    return pack._tables


def notes_of(pack: Pack) -> tuple[Problem, ...]:
    return pack._notes


def with_tables(pack: Pack, tables: Iterable[Table]) -> Pack:
    """A note about a column lasts until that column changes, and any other until its table does."""
    changed = {table.name: table for table in tables}

    def stands(note: Problem) -> bool:
        old, new = pack._tables.get(note.table or ""), changed.get(note.table or "")
        if old is None or new is None:
            return True
        column = note.column or ""
        return column in old.columns and column in new.columns and old.column(column) == new.column(column)

    return Pack({**pack._tables, **changed}, tuple(filter(stands, pack._notes)))


def mill_only(pack: Pack, *more: str) -> Pack:
    """Just the tables that make the model, and these."""
    return Pack({name: pack._table(name) for name in (*format_of(pack).mill_tables, *more)})


def problem_in(pack: Pack, table: str, message: str, value: Cell = None, **more: Any) -> Problem:
    """A problem with a whole table. `Mill.error` and `Mill.warning` are for a cell."""
    return Problem(message, table, value=value, file=pack._table(table).file, **more)


def derived(pack: Pack, make: Callable[[Pack], T]) -> T:
    """What `make` gives for this pack, worked out once. It isn't pickled with the pack."""
    known: dict[object, T] = vars(pack).setdefault("_derived", {})
    if make not in known:
        known[make] = make(pack)
    return known[make]
