"""The steps that all edits share."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

from engine.pack.cells import clean_table, unify_names
from engine.pack.names import fold
from engine.pack.pack import Pack
from engine.pack.schema import SCHEMA
from engine.pack.table import Table, cell_text

Record = Mapping[str, Any]


def with_records(pack: Pack, name: str, records: Iterable[Record], columns: Iterable[str] | None = None) -> Pack:
    """Replace a table's rows. They keep their file's row numbers as long as none is added or removed."""
    old = pack._table(name)
    table = clean_table(Table.of(name, records, old.columns if columns is None else columns))
    table = replace(table, cells=tuple(row for row in table.cells if any(cell is not None for cell in row)))
    if (table.columns, table.cells) == (old.columns, old.cells):
        return pack
    return pack._with([replace(table, file=old.file, lines=old.lines) if len(table.cells) == len(old.cells) else table])


def put_rows(pack: Pack, rows: Mapping[str, Iterable[Record]]) -> Pack:
    """For each table, change the rows that have these rows' keys, and add the others."""
    for name, new in rows.items():
        records: list[dict[str, Any]] = pack._table(name).records()

        def key(record: Record, columns: tuple[str, ...] = SCHEMA[name].key) -> tuple[str, ...]:
            return tuple(fold(cell_text(record.get(column))) for column in columns)

        known = {key(record): record for record in reversed(records) if key(record)}
        for row in new:
            if key(row) in known:
                known[key(row)].update({column: row[column] for column in row if column not in SCHEMA[name].key})
            else:
                records.append(dict(row))
        pack = with_records(pack, name, records)
    return unify_names(pack)
