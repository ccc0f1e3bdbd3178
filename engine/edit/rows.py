"""The steps that all edits share."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from typing import Any

from engine.pack.cells import clean, clean_table, column_for, text_of
from engine.pack.columns import Column
from engine.pack.names import fold, match_word
from engine.pack.pack import Pack, table_in, with_tables
from engine.pack.problems import PackError
from engine.pack.schema import SCHEMA
from engine.pack.settings import SETTINGS
from engine.pack.spelling import unify_names
from engine.pack.table import Table
from engine.wording.words import figure

Cells = Mapping[str, Any]


def typed_number(column: Column, typed: object, place: str) -> float | None:
    """What was typed for a column, or None for a blank. `place` says where, for the error."""
    value = clean(column, typed)
    if isinstance(value, str):
        raise PackError(f"'{value}' {place} is not a plain number")
    if value is not None and not column.minimum <= value <= column.maximum:
        limit = f"below {figure(column.minimum)}" if value < column.minimum else f"above {figure(column.maximum)}"
        raise PackError(f"{figure(value)} {place} is {limit}, which it can't be")
    return value


def with_records(pack: Pack, name: str, records: Iterable[Cells], columns: Iterable[str] | None = None) -> Pack:
    """Replace a table's rows. They keep their file's row numbers as long as none is added or removed."""
    old = table_in(pack, name)
    table = _cleaned(old.like(records, columns), old)
    table = replace(table, cells=tuple(row for row in table.cells if any(cell is not None for cell in row)))
    if (table.columns, table.cells) == (old.columns, old.cells):
        return pack
    return with_tables(
        pack, [replace(table, file=old.file, lines=old.lines) if len(table.cells) == len(old.cells) else table]
    )


def _cleaned(table: Table, old: Table) -> Table:
    """Clean the new rows. What couldn't be read before, such as an ambiguous 1,234, isn't guessed at now."""
    same = set(old.cells) if old.columns == table.columns else set()
    fresh = replace(table, cells=tuple(dict.fromkeys(row for row in table.cells if row not in same)))
    unread = {
        (column, cell)
        for record in (old.records() if fresh.cells else ())
        for column, cell in record.items()
        if isinstance(cell, str) and column_for(old, column, record).numeric
    }
    cleaned = {
        raw: tuple(was if (column, was) in unread else now for column, was, now in zip(table.columns, raw, row))
        for raw, row in zip(fresh.cells, clean_table(fresh).cells)
    }
    return replace(table, cells=tuple(cleaned.get(row, row) for row in table.cells))


def _key(table: str, record: Cells) -> tuple[str, ...]:
    texts = (text_of(record.get(column)) for column in SCHEMA[table].key)
    return tuple(fold((table == "settings" and match_word(text, SETTINGS)) or text) for text in texts)


def put_rows(pack: Pack, rows: Mapping[str, Iterable[Cells]]) -> Pack:
    """For each table, change the rows that have these rows' keys, and add the others."""
    for name, new in rows.items():
        records: list[dict[str, Any]] = table_in(pack, name).records()
        known = {_key(name, record): record for record in reversed(records)}
        for row in new:
            if (key := _key(name, row)) and key in known:
                known[key].update({column: row[column] for column in row if column not in SCHEMA[name].key})
            else:
                known[key] = dict(row)
                records.append(known[key])
        pack = with_records(pack, name, records)
    return unify_names(pack)


def drop_others(pack: Pack, table: str, among: Callable[[Cells], bool], wanted: Iterable[Cells]) -> Pack:
    """Remove those of some rows that aren't wanted again. The rest stay, with the user's own cells."""
    keys = {_key(table, record) for record in wanted}
    return with_records(
        pack, table, [r for r in table_in(pack, table).records() if not among(r) or _key(table, r) in keys]
    )
