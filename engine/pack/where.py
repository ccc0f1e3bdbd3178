"""The `where` of a scenario change: which rows of a table it means.

Conditions are joined by `;`. `column=value` matches a whole value, and `column~pattern` a pattern with `*` and `?`.
A value that holds `;` stands in double quotes, with its own quotes doubled.
"""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from fnmatch import fnmatchcase

from engine.pack.cells import clean
from engine.pack.columns import Column
from engine.pack.names import fold, hint, match_word, nearest
from engine.pack.schema import SCHEMA, SETTINGS
from engine.pack.table import Cell, Table, cell_text, filled

_CONDITION = re.compile(r'\s*([^=~;]+?)\s*([=~])\s*(?:"((?:[^"]|"")*)"\s*(?=;|\Z)|([^;]*));*\s*')


@dataclass(frozen=True)
class Condition:
    column: str
    value: str
    pattern: bool


def write_where(values: Mapping[str, Cell]) -> str:
    def quoted(text: str) -> str:
        return '"' + text.replace('"', '""') + '"' if ";" in text or text.startswith('"') else text

    return ";".join(f"{column}={quoted(cell_text(value))}" for column, value in values.items())


def write_conditions(conditions: list[Condition]) -> str:
    return ";".join(write_where({c.column: c.value}).replace("=", "~", int(c.pattern)) for c in conditions)


def column_named(table: Table, name: str) -> str:
    if column := match_word(name, table.columns):
        return column
    raise ValueError(f"{table.name} has no column '{name}'{hint(nearest(name, table.columns))}")


def read_where(table: Table, where: str) -> list[Condition]:
    """Raises ValueError, with words for the user, if `where` is malformed."""
    conditions, position = [], 0
    while position < len(where):
        if not (found := _CONDITION.match(where, position)):
            raise ValueError(f"'{where[position:]}' is not of the form column=value")
        value = found[4].strip() if found[3] is None else found[3].replace('""', '"')
        conditions.append(Condition(column_named(table, found[1]), value, found[2] == "~"))
        position = found.end()
    return conditions


def select(table: Table, where: str) -> list[int]:
    """The positions of the rows that `where` matches. A blank cell matches a blank, and also its default."""
    chosen = list(range(len(table.cells)))
    for condition in read_where(table, where):
        column = SCHEMA[table.name].by_name.get(condition.column) or Column(condition.column, "text", "")
        index = table.columns.index(column.name)
        text = match_word(condition.value, SETTINGS) if column.name == "setting" else None
        wanted = fold(condition.value if condition.pattern else cell_text(clean(column, text or condition.value)))

        def fits(cell: Cell, wanted: str = wanted, pattern: bool = condition.pattern) -> bool:
            text = fold(cell_text(cell))
            return fnmatchcase(text, wanted.replace("[", "[[]")) if pattern else text == wanted

        own_group = (table.name, column.name) == ("products", "group")
        chosen = [
            i
            for i in chosen
            if fits(cell := table.cells[i][index])
            or (cell is None and fits(table.cells[i][0] if own_group else filled(column, None)))
        ]
    return chosen
