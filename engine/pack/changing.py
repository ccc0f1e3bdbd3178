"""Making one change to a pack's tables."""

import math
from dataclasses import replace
from functools import lru_cache

from engine.pack.cells import as_meant, clean, clean_table, column_for
from engine.pack.change import Change, during
from engine.pack.names import hint, match_word, nearest
from engine.pack.pack import Pack, format_of, table_in, with_tables
from engine.pack.schema import PeriodChange, ScenarioChange
from engine.pack.spelling import unify_names
from engine.pack.table import Cell, Table, filled
from engine.pack.where import column_named, read_where, select


class ChangeError(ValueError):
    """A change can't be made; `field` is the part of it at fault."""

    def __init__(self, field: str, message: str) -> None:
        super().__init__(message)
        self.field = field


def change_of(row: ScenarioChange | PeriodChange) -> Change:
    change = Change(row.table, row.where, row.column, row.action, None if row.value == "" else row.value)
    return during(change, row.period if isinstance(row, PeriodChange) else row.from_period, row.to_period)


def changed(pack: Pack, change: Change) -> Pack:
    """Whatever periods the change names. Raises ChangeError."""
    tables = format_of(pack).changeable
    if not (name := match_word(change.table, tables)):
        raise ChangeError("table", f"no table '{change.table}' to change{hint(nearest(change.table, tables))}")
    table, new_names = _changed_table(table_in(pack, name), change)
    pack = with_tables(pack, [table])
    return unify_names(pack) if new_names else pack


@lru_cache(maxsize=2048)
def _changed_table(table: Table, change: Change) -> tuple[Table, bool]:
    """And whether it may hold new names. Cached, since each lever and draw makes the whole forecast again."""
    try:
        if change.action == "add_row":
            return _add_row(table, change.where), True
        chosen = set(select(table, change.where))
    except ValueError as error:
        raise ChangeError("where", str(error)) from None
    if not chosen:
        message = f"no row of {table.name} has {change.where}" if change.where else f"{table.name} has no rows"
        raise ChangeError("where", message)
    if change.action == "remove_rows":
        kept = [(row, line) for i, (row, line) in enumerate(zip(table.cells, table.row_numbers)) if i not in chosen]
        return replace(table, cells=tuple(row for row, _ in kept), lines=tuple(line for _, line in kept)), False
    try:
        column = column_named(table, change.column)
    except ValueError as error:
        raise ChangeError("column", str(error) if change.column else "say which column to change") from None
    cells = {position: _new_cell(table, table.cells[position], column, change) for position in chosen}
    return table.with_cells(column, cells), column_for(table, column, {}).type == "name"


def _add_row(table: Table, where: str) -> Table:
    conditions = read_where(table, where)
    values = {condition.column: condition.value for condition in conditions}
    if not values or any(condition.operator not in ("=", "~") for condition in conditions):
        raise ValueError("spell out the new row as column=value pairs")
    added = clean_table(table.like([values]))
    lines = table.lines and (*table.lines, table.lines[-1] + 1)
    return replace(table, cells=table.cells + added.cells, lines=lines)


def _new_cell(table: Table, row: tuple[Cell, ...], name: str, change: Change) -> Cell:
    column = column_for(table, name, dict(zip(table.columns, row)))
    if change.action == "set":
        return clean(column, change.value)
    action, step = as_meant(column, change.action, change.value)
    value = clean(replace(column, unit="", type="number"), step)
    if change.action not in ("add", "multiply"):
        raise ChangeError("action", f"no action '{change.action}'")
    if not column.numeric:
        raise ChangeError("action", f"{name} holds no numbers, so it can only be set")
    if not isinstance(value, float):
        raise ChangeError("value", f"{change.action} needs a number")
    cell = row[table.columns.index(name)]
    old = filled(column, cell)
    if action == "multiply" and value == 0 and old == math.inf:
        return 0.0
    if not math.isfinite(old):
        return cell  # no limit stays no limit
    return float(f"{old + value if action == 'add' else old * value:.15g}") + 0.0
