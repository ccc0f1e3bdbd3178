"""Mending what a problem is about: a cell, a column's heading or a table's name."""

from dataclasses import replace

from engine.edit.rows import with_records
from engine.edit.tables import merge, retyped
from engine.files.read import pack_of
from engine.files.sources import Grid
from engine.pack import numbers
from engine.pack.cells import clean, column_for, text_of
from engine.pack.mill import mill_of
from engine.pack.names import fold, match_word
from engine.pack.pack import Pack, format_of, given_tables, notes_of, table_in, with_tables
from engine.pack.problems import PackError, Problem
from engine.pack.spelling import unify_names
from engine.pack.table import Cell, Table, cell_text
from engine.pack.units import heading_scale

Cells = dict[str, Cell]


def mend(pack: Pack, problem: Problem, value: str | None) -> Pack:
    """Put `value` in the place of the cell, column heading or table name that a problem is about.

    None blanks the cell, or removes the column or table. A heading's scale, as in `Volume (kt)`, goes into its figures.
    """
    if not problem.table or problem.table not in (*format_of(pack).tables, *given_tables(pack)):
        raise PackError("this problem is about no table")
    table, text = table_in(pack, problem.table), text_of(value)
    if problem.column is None:
        return _rename_table(pack, table, match_word(text, format_of(pack).tables) or text)
    if problem.column not in table.columns:
        raise PackError(f"{table.name} has no column '{problem.column}'")
    if problem.row is not None:
        return _retype_cell(pack, table, problem.row, problem.column, text)
    known = table.known
    return _rename_column(pack, table, problem.column, match_word(text, known) or text)


def _rename_table(pack: Pack, table: Table, name: str) -> Pack:
    if name in given_tables(pack) and table_in(pack, name).cells:
        raise PackError(f"there is a table '{name}' already")
    rest = Pack({other: kept for other, kept in given_tables(pack).items() if other != table.name}, notes_of(pack))
    if not name:
        return rest
    rows = {line: list(map(cell_text, row)) for line, row in zip(table.row_numbers, table.cells)}
    header = min(rows, default=2) - 1
    return merge(rest, pack_of([Grid(table.file or name, name, {header: list(table.columns)} | rows)], format_of(pack)))


def _retype_cell(pack: Pack, table: Table, line: int, column: str, text: str) -> Pack:
    if line not in table.row_numbers:
        raise PackError(f"{table.name} has no row {line}")
    records = table.records()
    record = records[list(table.row_numbers).index(line)]
    old, record[column] = cell_text(record[column]), clean(column_for(table, column, record), text)
    if (table.name, column) == ("settings", "setting"):
        value = clean(column_for(table, "value", record), record["value"])
        record["value"] = _scaled(value, old, None)
    return retyped(pack, table_in(with_records(pack, table.name, records), table.name))


def _rename_column(pack: Pack, table: Table, old: str, new: str) -> Pack:
    records = table.records()
    if new != old and any(record.get(new) is not None for record in records):
        raise PackError(f"there is a column '{new}' already")
    # The column was kept as text, so its decimal mark is still to be found.
    texts = [cell_text(record.pop(old)) for record in records]
    clues = {numbers.clue(text) for text in texts if text} - {None}
    mark = None if any("," in text for text in texts) else "."
    if len(clues) == 1:
        mark = clues.pop()
    for record, text in zip(records, texts) if new else ():
        column = column_for(table, new, record)
        if text and column.is_amount and "%" in old and "%" not in text:
            text += "%"  # for `check` to stop
        cell = clean(column, text, mark)
        if column.numeric and "%" not in text:
            cell = _scaled(cell, old, _unit(pack, record))
        record[new] = cell
    moved = table.like(records, (name for name in table.columns if name != old))
    return unify_names(with_tables(pack, [replace(table, columns=moved.columns, cells=moved.cells)]))


def _scaled(cell: Cell, heading: str, unit: str | None) -> Cell:
    if cell is None:
        return None
    try:
        scale = heading_scale(heading, unit)
    except ValueError as error:
        raise PackError(str(error)) from None
    if scale == 1:
        return cell
    if isinstance(cell, str):
        raise PackError(f"'{cell}' under '{heading}' can't be converted until it is a clear number; retype it first")
    return float(f"{cell * scale:.15g}")


def _unit(pack: Pack, record: Cells) -> str | None:
    """What the product that a row is about is counted in."""
    names = [record.get(column) for column in ("product", "output", "group")]
    names += [row.product for row in mill_of(pack).sorting_grades if row.source == record.get("source")]
    for name in filter(None, names):
        for row in mill_of(pack).products:
            if fold(str(name)) in (fold(row.product), fold(row.group)):
                return row.unit
    return None
