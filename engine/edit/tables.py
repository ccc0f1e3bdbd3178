"""Edits to whole tables and single cells."""

from contextlib import suppress
from dataclasses import replace
from typing import Any

import pandas as pd

from engine.edit.names import HOMES, names, rename
from engine.edit.rows import put_rows, with_records
from engine.pack import numbers
from engine.pack.cells import clean, column_for, text_of, unify_names
from engine.pack.files import Grid
from engine.pack.names import match_word
from engine.pack.pack import Pack
from engine.pack.problems import PackError, Problem
from engine.pack.read import pack_of
from engine.pack.schema import SCHEMA
from engine.pack.table import Table, cell_text


def update(pack: Pack, table: str, rows: pd.DataFrame) -> Pack:
    """Replace a table. A name that is typed over, in the table that introduces it, is renamed everywhere."""
    if table not in SCHEMA and table not in pack._tables:
        raise PackError(f"no table '{table}'")
    records = rows.astype(object).where(rows.notna(), None).to_dict("records")
    return _retyped(pack, with_records(pack, table, records, map(str, rows.columns))._table(table))


def _retyped(pack: Pack, edited: Table) -> Pack:
    """Put a table in place, after renaming the names that it has typed over."""
    table, records = edited.name, edited.records()
    if edited == pack._table(table):
        return pack
    for kind in (kind for kind, home in HOMES.items() if home == table):
        typed: dict[tuple[str, str | None], set[str]] = {}
        for old, new in zip(pack._rows(table), edited.rows) if len(pack._rows(table)) <= len(records) else ():
            if kind != "option" or old.source == new.source:
                source = old.source if kind == "option" else None
                typed.setdefault((getattr(old, kind), source), set()).add(getattr(new, kind))
        alone = Pack({table: edited})
        for (was, source), (now, *others) in typed.items():
            if others or was == now or was in names(alone, kind, source=source):
                continue
            before = pack._table(table).records()
            with suppress(PackError):  # a blank or a name that is taken is no renaming
                pack = rename(pack, kind, was, now, source=source)
            for old, new, record in zip(before, pack._table(table).records(), records):
                record.update({c: new[c] for c in record if c in old and record[c] == old[c]})
            edited = replace(edited, cells=tuple(tuple(record.values()) for record in records))
    return unify_names(pack._with([edited]))


def put_row(pack: Pack, table: str, /, **cells: Any) -> Pack:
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
    if not problem.table or problem.table not in (*SCHEMA, *pack._tables):
        raise PackError("this problem is about no table")
    table, text = pack._table(problem.table), text_of(value)
    records, columns = table.records(), list(table.columns)
    if problem.column is None:
        text = match_word(text, SCHEMA) or text
        if text in pack._tables and pack._table(text).cells:
            raise PackError(f"there is a table '{text}' already")
        rest = Pack({name: other for name, other in pack._tables.items() if name != table.name}, pack._notes)
        return _adopted(rest, table, text) if text else rest
    if problem.column not in columns:
        raise PackError(f"{table.name} has no column '{problem.column}'")
    if problem.row is not None:
        if problem.row not in table.row_numbers:
            raise PackError(f"{table.name} has no row {problem.row}")
        record = records[list(table.row_numbers).index(problem.row)]
        record[problem.column] = clean(column_for(table.name, problem.column, record), text)
        return _retyped(pack, with_records(pack, table.name, records)._table(table.name))
    text = match_word(text, SCHEMA[table.name].by_name if table.name in SCHEMA else ()) or text
    if text != problem.column and any(record.get(text) is not None for record in records):
        raise PackError(f"there is a column '{text}' already")
    # The column was kept as text, so its decimal mark is still to be found.
    cells = [cell_text(record.pop(problem.column)) for record in records]
    clues = {numbers.clue(cell) for cell in cells if cell} - {None}
    mark = clues.pop() if len(clues) == 1 else None if any("," in cell for cell in cells) else "."
    for record, cell in zip(records, cells) if text else ():
        record[text] = clean(column_for(table.name, text, record), cell, mark)
    moved = Table.of(table.name, records, (name for name in columns if name != problem.column))
    return unify_names(pack._with([replace(table, columns=moved.columns, cells=moved.cells)]))


def _adopted(pack: Pack, table: Table, name: str) -> Pack:
    rows = {0: list(table.columns)} | {line: list(row) for line, row in zip(table.row_numbers, table.cells)}
    return merge(pack, pack_of([Grid(table.file or name, name, rows, ",")]))
