"""The versions of the pack format. Each adds to the one before, in whose packs its names are the user's own."""

from dataclasses import dataclass, replace
from functools import cached_property

from engine.pack.columns import Column, TableSchema
from engine.pack.kinds import KINDS_SINCE
from engine.pack.schema import SCHEMA
from engine.pack.settings import SETTINGS

LATEST = 2
CHANGE_TABLES = ("scenario_changes", "period_changes")


@dataclass(frozen=True, eq=False)
class Format:
    number: int
    tables: dict[str, TableSchema]
    settings: dict[str, Column]

    @cached_property
    def mill_tables(self) -> tuple[str, ...]:
        """The tables that describe the mill and its years, and so make the model."""
        return tuple(name for name, table in self.tables.items() if table.in_model)

    @cached_property
    def changeable(self) -> tuple[str, ...]:
        """The tables that a scenario may change."""
        return tuple(name for name in self.mill_tables if name not in CHANGE_TABLES)


def _format(number: int) -> Format:
    tables = {name: table for name, table in SCHEMA.items() if table.since <= number}

    def as_then(column: Column) -> Column:
        return replace(
            column,
            choices=tuple(word for word in column.choices if KINDS_SINCE.get(word, 1) <= number),
            kinds=tuple(word for word in column.kinds if KINDS_SINCE.get(word, 1) <= number),
            refers=tuple(target for target in column.refers if target.partition(".")[0] in tables),
        )

    for name, table in tables.items():
        tables[name] = replace(table, columns=tuple(as_then(each) for each in table.columns if each.since <= number))
    return Format(number, tables, {name: each for name, each in SETTINGS.items() if each.since <= number})


FORMATS = {number: _format(number) for number in range(1, LATEST + 1)}
