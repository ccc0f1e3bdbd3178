"""Edits to whole tables and single cells."""

from typing import Any

import pandas as pd

from engine.edit.names import HOMES, follow_rename, names
from engine.edit.rows import put_rows, with_records
from engine.pack.cells import text_of, unify_names
from engine.pack.files import Grid
from engine.pack.names import fold
from engine.pack.pack import Pack
from engine.pack.problems import PackError, Problem
from engine.pack.read import pack_of
from engine.pack.schema import SCHEMA
from engine.pack.table import Table


def update(pack: Pack, table: str, rows: pd.DataFrame) -> Pack:
    """Replace a table. A name that is typed over, in the table that introduces it, is renamed everywhere."""
    if table not in SCHEMA and table not in pack._tables:
        raise PackError(f"no table '{table}'")
    records = rows.astype(object).where(rows.notna(), None).to_dict("records")
    edited = with_records(pack, table, records, map(str, rows.columns))
    before, after = pack._table(table), edited._table(table)
    for kind, home in HOMES.items():
        if home != table or len(before.cells) != len(after.cells):
            continue
        for old, new in zip(before.rows, after.rows):
            was, now, source = getattr(old, kind), getattr(new, kind), old.source if kind == "option" else None
            if not was or not now or was == now or (source and new.source != source):
                continue
            taken = {fold(name) for name in names(pack, kind, source=source)} - {fold(was)}
            if was not in names(edited, kind, source=source) and fold(now) not in taken:
                edited = follow_rename(pack, edited, kind, was, now, source)
    return unify_names(edited)


def put_row(pack: Pack, table: str, **cells: Any) -> Pack:
    """Change these cells of the row whose key is among them, or add the row if there is none."""
    if table not in SCHEMA:
        raise PackError(f"no table '{table}'")
    return put_rows(pack, {table: [cells]})


def merge(pack: Pack, upload: Pack) -> Pack:
    """Replace just the tables that `upload` holds."""
    merged = pack._with(upload._tables.values())
    return unify_names(Pack(merged._tables, tuple(dict.fromkeys(merged._notes + upload._notes))))


def mend(pack: Pack, problem: Problem, value: str | None) -> Pack:
    """Put `value` in the place of the cell, column heading or table name that a problem is about.

    None blanks the cell, or removes the column or table.
    """
    if not problem.table:
        raise PackError("this problem is about no table")
    table, text = pack._table(problem.table), text_of(value)
    records, columns = table.records(), list(table.columns)
    if problem.column is None:
        if text in pack._tables and pack._table(text).cells:
            raise PackError(f"there is a table '{text}' already")
        rest = Pack({name: other for name, other in pack._tables.items() if name != table.name}, pack._notes)
        return _adopted(rest, table, text) if text else rest
    if problem.row is not None:
        if problem.row not in table.row_numbers:
            raise PackError(f"{table.name} has no row {problem.row}")
        records[list(table.row_numbers).index(problem.row)][problem.column] = text
        return update(pack, table.name, pd.DataFrame(records, columns=columns, dtype=object))
    if text != problem.column and any(record.get(text) is not None for record in records):
        raise PackError(f"there is a column '{text}' already")
    for record in records:
        cell = record.pop(problem.column)
        record.update({text: cell} if text else {})
    return unify_names(with_records(pack, table.name, records, [name for name in columns if name != problem.column]))


def _adopted(pack: Pack, table: Table, name: str) -> Pack:
    rows = {0: list(table.columns)} | {line: list(row) for line, row in zip(table.row_numbers, table.cells)}
    return merge(pack, pack_of([Grid(table.file or name, name, rows, ",")]))
