"""Scenarios: lists of changes, applied in order on top of the base pack or of another scenario."""

import math
from collections.abc import Iterable
from dataclasses import replace

from engine.pack.cells import as_meant, clean, clean_table, column_for
from engine.pack.change import Change
from engine.pack.mill import mill_of
from engine.pack.names import fold, hint, match_word, nearest
from engine.pack.pack import Pack, format_of, given_tables, notes_of, problem_in, table_in, with_tables
from engine.pack.problems import PackError
from engine.pack.schema import ScenarioChange
from engine.pack.spelling import unify_names
from engine.pack.table import Cell, Table, filled
from engine.pack.where import column_named, read_where, select
from engine.wording.words import listed


class ChangeError(ValueError):
    """A change can't be made; `field` is the part of it at fault."""

    def __init__(self, field: str, message: str) -> None:
        super().__init__(message)
        self.field = field


def scenario_named(pack: Pack, name: str) -> str:
    for known in pack.scenarios:
        if fold(known) == fold(name):
            return known
    others = f"; the pack has {listed(pack.scenarios)}" if pack.scenarios else "; the pack has none"
    message = f"no scenario '{name}'{hint(nearest(name, pack.scenarios)) or others}"
    raise PackError([problem_in(pack, "scenarios", message, name)])


def change_rows(pack: Pack, name: str) -> list[ScenarioChange]:
    """The rows of scenario_changes behind a scenario, those of the scenarios that it is based on first."""
    scenarios = {row.scenario: row for row in mill_of(pack).scenarios}
    chain = [scenario_named(pack, name)]
    while (base := scenarios[chain[0]].based_on) in scenarios and base:
        if base in chain:
            message = f"'{chain[0]}' is based on '{base}', which leads back to it"
            raise PackError([mill_of(pack).error(scenarios[chain[0]], "based_on", message)])
        chain.insert(0, base)
    changes = mill_of(pack).changes_of
    return [row for scenario in chain for row in changes[scenario]]


def change_of(row: ScenarioChange) -> Change:
    return Change(row.table, row.where, row.column, row.action, None if row.value == "" else row.value)


def apply_scenario(pack: Pack, name: str | None) -> Pack:
    """The pack as a scenario has it. Raises PackError naming each change that can't be made."""
    problems, result = [], pack
    for row in change_rows(pack, name) if name is not None else ():
        try:
            changed = _apply(result, change_of(row))
            if format_of(changed) is not format_of(pack):
                raise ChangeError("value", "a scenario can't change the pack's format")
            result = changed
        except ChangeError as error:
            problems.append(mill_of(pack).error(row, error.field, str(error)))
    if problems:
        raise PackError(problems)
    return _with_notes_of(pack, result)


def apply_changes(pack: Pack, changes: Iterable[Change]) -> Pack:
    result = pack
    try:
        for change in changes:
            result = _apply(result, change)
    except ChangeError as error:
        raise PackError(str(error)) from None
    return _with_notes_of(pack, result)


def _with_notes_of(pack: Pack, changed: Pack) -> Pack:
    """A change builds on the cells as they were read, so the doubts about that reading still stand."""
    return changed if notes_of(changed) == notes_of(pack) else Pack(given_tables(changed), notes_of(pack))


def _apply(pack: Pack, change: Change) -> Pack:
    tables = format_of(pack).changeable
    if not (name := match_word(change.table, tables)):
        raise ChangeError("table", f"no table '{change.table}' to change{hint(nearest(change.table, tables))}")
    table = table_in(pack, name)
    try:
        if change.action == "add_row":
            return unify_names(with_tables(pack, [_add_row(table, change.where)]))
        chosen = set(select(table, change.where))
    except ValueError as error:
        raise ChangeError("where", str(error)) from None
    if not chosen:
        raise ChangeError("where", f"no row of {name} has {change.where}" if change.where else f"{name} has no rows")
    if change.action == "remove_rows":
        kept = [(row, line) for i, (row, line) in enumerate(zip(table.cells, table.row_numbers)) if i not in chosen]
        return with_tables(pack, [replace(table, cells=tuple(row for row, _ in kept), lines=tuple(n for _, n in kept))])
    try:
        column = column_named(table, change.column)
    except ValueError as error:
        raise ChangeError("column", str(error) if change.column else "say which column to change") from None
    cells = {position: _changed(table, table.cells[position], column, change) for position in chosen}
    pack = with_tables(pack, [table.with_cells(column, cells)])
    return unify_names(pack) if column_for(table, column, {}).type == "name" else pack


def _add_row(table: Table, where: str) -> Table:
    conditions = read_where(table, where)
    values = {condition.column: condition.value for condition in conditions}
    if not values or any(condition.operator not in ("=", "~") for condition in conditions):
        raise ValueError("spell out the new row as column=value pairs")
    added = clean_table(table.like([values]))
    lines = table.lines and (*table.lines, table.lines[-1] + 1)
    return replace(table, cells=table.cells + added.cells, lines=lines)


def _changed(table: Table, row: tuple[Cell, ...], name: str, change: Change) -> Cell:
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
