"""Edits to whole tables and single cells."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from typing import Any

import pandas as pd

from engine.edit.names import names, rename
from engine.edit.rows import put_rows, with_records
from engine.edit.upgrade import upgrade
from engine.pack.changing import ChangeError, changed
from engine.pack.lines import separating
from engine.pack.pack import Pack, format_of, given_tables, notes_of, table_in, with_tables
from engine.pack.problems import PackError
from engine.pack.schema import HOMES
from engine.pack.spelling import unify_names
from engine.pack.table import Table


def update(pack: Pack, table: str, rows: pd.DataFrame) -> Pack:
    """Replace a table. A name that is typed over, in the table that introduces it, is renamed everywhere."""
    if table not in format_of(pack).tables and table not in given_tables(pack):
        raise PackError(f"no table '{table}'")
    records = rows.astype(object).where(rows.notna(), None).to_dict("records")
    return retyped(pack, table_in(with_records(pack, table, records, map(str, rows.columns)), table))


def retyped(pack: Pack, edited: Table) -> Pack:
    """Put a table in place, after renaming the names that it has typed over."""
    table, records = edited.name, edited.records()
    if edited == table_in(pack, table):
        return pack
    if edited.schema is None:
        return with_tables(pack, [edited])
    for kind in (kind for kind, home in HOMES.items() if home == table):
        old_rows = table_in(pack, table).rows
        typed: dict[tuple[str, str | None], set[str]] = {}
        for old, new in zip(old_rows, edited.rows) if len(old_rows) <= len(records) else ():
            if kind != "option" or old.source == new.source:
                source = old.source if kind == "option" else None
                typed.setdefault((getattr(old, kind), source), set()).add(getattr(new, kind))
        alone = with_tables(pack, [edited])
        for (was, source), (now, *others) in typed.items():
            if others or was == now or was in names(alone, kind, source=source):
                continue
            before = table_in(pack, table).records()
            with suppress(PackError):  # a blank or a name that is taken is no renaming
                pack = rename(pack, kind, was, now, source=source)
            for old, new, record in zip(before, table_in(pack, table).records(), records):
                record.update({c: new[c] for c in record if c in old and record[c] == old[c]})
            edited = replace(edited, cells=tuple(tuple(record.values()) for record in records))
    return unify_names(with_tables(pack, [edited]))


def put_row(pack: Pack, table: str, /, **cells: Any) -> Pack:
    """Change these cells of the row whose key is among them, or add the row if there is none."""
    if table not in format_of(pack).tables:
        raise PackError(f"no table '{table}'")
    return put_rows(pack, {table: [cells]})


def separate_lines(pack: Pack, systems: Iterable[str]) -> Pack:
    """Give each of these systems a line of its own, so that it can run beside its rivals. It upgrades the pack."""
    pack = upgrade(pack)
    for change in separating(pack, systems):
        try:
            pack = changed(pack, change)
        except ChangeError as error:
            raise PackError(str(error)) from None
    return pack


def merge(pack: Pack, upload: Pack) -> Pack:
    """Replace just the tables that `upload` holds. The result has the later of the two formats."""
    if format_of(upload).number > format_of(pack).number:
        pack = upgrade(pack, rename=True)
    tables = dict(given_tables(upload))
    if "settings" in tables and [row.setting for row in tables["settings"].rows] == ["format"]:
        del tables["settings"]  # it only says how to read the others
    elif "settings" in tables and format_of(upload) is not format_of(pack):
        stated = put_row(
            Pack({"settings": tables["settings"]}), "settings", setting="format", value=pack.setting("format")
        )
        tables["settings"] = table_in(stated, "settings")
    notes = tuple(note for note in notes_of(pack) if note.table not in tables)
    return unify_names(Pack({**given_tables(pack), **tables}, tuple(dict.fromkeys(notes + notes_of(upload)))))
