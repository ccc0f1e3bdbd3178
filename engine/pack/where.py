"""The `where` of a scenario change: which rows of a table it means."""

import operator
import re
from collections.abc import Callable, Mapping
from dataclasses import replace
from fnmatch import fnmatchcase

from engine.pack import numbers
from engine.pack.cells import clean, column_for
from engine.pack.change import Change
from engine.pack.columns import Column, Record
from engine.pack.conditions import Condition, read_conditions, write_conditions
from engine.pack.names import fold, hint, match_word, nearest
from engine.pack.settings import SETTINGS
from engine.pack.table import Cell, Table, cell_text, filled

_COMPARISONS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}
_SIGN = re.compile(r"[!^*+/|&¬]|^-|-$")
"""What matching a column's name would pass over, though its author meant something by it."""


def write_where(values: Mapping[str, Cell]) -> str:
    return write_conditions(Condition(column, cell_text(value)) for column, value in values.items())


def change_to(record: Record, column: str, value: Cell) -> Change:
    """Set one cell of one row."""
    return Change(record.schema.name, write_where(dict(zip(record.schema.key, record.key))), column, "set", value)


def column_named(table: Table, name: str) -> str:
    column = match_word(name, table.columns)
    if column is None:
        raise ValueError(f"{table.name} has no column '{name}'{hint(nearest(name, table.columns))}")
    if _SIGN.search(name) and not _SIGN.search(column):
        raise ValueError(f"'{name}' has a sign that means nothing here; a condition uses =, !=, <, <=, >, >=, ~ or !~")
    return column


def read_where(table: Table, where: str) -> list[Condition]:
    """Raises ValueError, with words for the user, if `where` is malformed."""
    return [replace(each, column=column_named(table, each.column)) for each in read_conditions(where)]


def select(table: Table, where: str) -> list[int]:
    """The positions of the rows that `where` matches. A blank cell matches a blank, and also its default."""
    chosen = list(range(len(table.cells)))
    for condition in read_where(table, where):
        column = column_for(table, condition.column, {})
        fits = _comparison(column, condition) if condition.operator in _COMPARISONS else _likeness(column, condition)
        wanted = not condition.operator.startswith("!")
        index = table.columns.index(condition.column)
        own_group = (table.name, condition.column) == ("products", "group")
        kept = []
        for position in chosen:
            row = table.cells[position]
            default = row[0] if own_group else filled(column, None)
            if (fits(row[index]) or (row[index] is None and fits(default))) == wanted:
                kept.append(position)
        chosen = kept
    return chosen


def _likeness(column: Column, condition: Condition) -> Callable[[Cell], bool]:
    if condition.pattern:
        pattern = fold(condition.value).replace("[", "[[]")
        return lambda cell: fnmatchcase(fold(cell_text(cell)), pattern)
    setting = match_word(condition.value, SETTINGS) if column.name == "setting" else None
    wanted = {fold(cell_text(clean(column, text))) for text in (condition.value, setting or condition.value)}
    return lambda cell: fold(cell_text(cell)) in wanted


def _comparison(column: Column, condition: Condition) -> Callable[[Cell], bool]:
    if column.type in ("name", "choice"):
        raise ValueError(f"{condition.operator} compares numbers, and {column.name} holds none; use = or !=")
    limit = clean(column, condition.value) if column.numeric else numbers.parse(condition.value, ".")
    if not isinstance(limit, float):
        raise ValueError(f"{condition.operator} needs a number like those of {condition.column}, not '{limit or ''}'")
    compare = _COMPARISONS[condition.operator]

    def fits(cell: Cell) -> bool:
        number = numbers.parse(cell, ".") if isinstance(cell, str) else cell  # the user's own columns are text
        return isinstance(number, float) and compare(number, limit)

    return fits
