"""Which cells of a pack hold a figure that was assumed for the user.

The table `assumed_figures` names each such cell and the value that was assumed. A cell counts while it still holds
that value, so no edit has to know about the table, unless it changes a name.
"""

import math
from collections.abc import Callable, Iterable, Mapping
from typing import NamedTuple

from engine.pack.conditions import Condition, read_conditions, write_conditions
from engine.pack.names import fold
from engine.pack.pack import Pack, derived, format_of, table_in, with_tables
from engine.pack.table import Cell, Table, cell_text

ASSUMED = "assumed_figures"


class Mark(NamedTuple):
    """An assumed cell. `position` is its row's place in its table."""

    table: str
    key: dict[str, str]
    column: str
    value: float
    position: int = -1

    @property
    def where(self) -> str:
        return write_conditions(Condition(column, name) for column, name in self.key.items())


def marks_of(pack: Pack) -> list[Mark]:
    """The cells that still hold what was assumed, each once. A row of the table that fits no cell is passed over."""
    return derived(pack, _marks)


def _marks(pack: Pack) -> list[Mark]:
    tables = format_of(pack).tables
    if ASSUMED not in tables:
        return []
    positions: dict[str, dict[tuple[str, ...], int]] = {}
    found = {}
    for row in table_in(pack, ASSUMED).rows:
        if row.table not in tables or row.column not in tables[row.table].by_name:
            continue
        table = table_in(pack, row.table)
        if row.table not in positions:
            positions[row.table] = _positions(table)
        position = positions[row.table].get(_key_in(row.where, table))
        if position is None:
            continue
        record = dict(zip(table.columns, table.cells[position]))
        cell = record[row.column]
        if isinstance(cell, float) and math.isclose(cell, row.value, rel_tol=1e-12):
            key = {column: cell_text(record[column]) for column in table.key}
            found[row.table, position, row.column] = Mark(row.table, key, row.column, cell, position)
    return list(found.values())


def _positions(table: Table) -> dict[tuple[str, ...], int]:
    keys = zip(*(table.column(column) for column in table.key))
    return {tuple(fold(cell_text(cell)) for cell in key): position for position, key in enumerate(keys)}


def _key_in(where: str, table: Table) -> tuple[str, ...]:
    try:
        named = {condition.column: condition.value for condition in read_conditions(where)}
    except ValueError:
        return ()
    return tuple(fold(named.get(column, "")) for column in table.key)


def with_marks(pack: Pack, marks: Iterable[Mark]) -> Pack:
    """With just these cells listed."""
    if ASSUMED not in format_of(pack).tables:
        return pack
    old = table_in(pack, ASSUMED)
    new = old.like({"table": m.table, "where": m.where, "column": m.column, "value": m.value} for m in marks)
    return pack if new.cells == old.cells else with_tables(pack, [new])


def rekeyed(marks: Iterable[Mark], change: Callable[[str, dict[str, Cell]], Mapping[str, Cell]]) -> list[Mark]:
    """After a change of names. `change` takes a table's name and a row's key, and gives the row's new key."""
    moved = []
    for mark in marks:
        record = change(mark.table, dict(mark.key))
        moved.append(mark._replace(key={column: cell_text(record[column]) for column in mark.key}))
    return moved


def carried_over(before: Pack, after: Pack, stated: Iterable[Cell]) -> Pack:
    """After a scenario: 10 % more than an assumed figure is assumed too, but a figure that it `stated` is not."""
    if not (marks := marks_of(before)):
        return after
    positions = {name: _positions(table_in(after, name)) for name in {mark.table for mark in marks}}
    own, kept = set(stated), []
    for mark in marks:
        table = table_in(after, mark.table)
        position = positions[mark.table].get(tuple(map(fold, mark.key.values())))
        cell = None if position is None else table.cells[position][table.columns.index(mark.column)]
        if isinstance(cell, float) and (cell == mark.value or cell not in own):
            kept.append(mark._replace(value=cell))
    return with_marks(after, kept)
