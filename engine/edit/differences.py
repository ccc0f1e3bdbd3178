"""What differs between two packs, row by row."""

from collections import Counter
from collections.abc import Iterator

import pandas as pd

from engine.pack.assumed import ASSUMED
from engine.pack.pack import Pack, given_tables
from engine.pack.schema import SCHEMA
from engine.pack.table import Cell, Table, cell_text
from engine.wording.words import figure

COLUMNS = ["table", "row", "change", "column", "before", "after"]


def differences(before: Pack, after: Pack) -> pd.DataFrame:
    """A line for each row `added` or `removed` and each cell `changed`, all as text. Rows are matched by key."""
    lines = []
    for name in dict.fromkeys([*SCHEMA, *given_tables(before), *given_tables(after)]):
        old, new = (given_tables(pack).get(name) or Table.of(name) for pack in (before, after))
        only_marks = name == ASSUMED and (old.schema or new.schema)
        if not only_marks and old.digest != new.digest and (old.cells or new.cells):
            lines += [(name, *line) for line in _compare(_keyed(old), _keyed(new))]
    return pd.DataFrame(lines, columns=COLUMNS)


Keyed = dict[tuple[str, int], dict[str, Cell]]


def _keyed(table: Table) -> Keyed:
    """Rows by their key, or by all their cells where there is none; repeats are numbered."""
    key = table.key or [column for column in table.columns if any(table.column(column))]
    seen, rows = Counter[str](), {}
    for record in table.records():
        name = " / ".join(filter(None, (cell_text(record[column]) for column in key)))
        seen[name] += 1
        rows[name, seen[name]] = record
    return rows


def _compare(old: Keyed, new: Keyed) -> Iterator[tuple[str, ...]]:
    for key in old | new:
        if key not in old or key not in new:
            yield key[0], "added" if key in new else "removed", "", "", ""
        elif old[key] != new[key]:
            for column in old[key] | new[key]:
                if (was := old[key].get(column)) != (now := new[key].get(column)):
                    yield key[0], "changed", column, _shown(was), _shown(now)


def _shown(cell: Cell) -> str:
    return figure(cell) if isinstance(cell, float) else cell or "blank"
