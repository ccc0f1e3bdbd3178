"""A mapping: which tables each block fills, and from which headings. It holds no cell address."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field

from engine.importing.blocks import JOINT
from engine.pack.columns import Column
from engine.pack.schema import SCHEMA

NAME = "{name}"
"""In a matrix column's pattern, where the heading names a product, a customer or the like."""

COLUMN, HEADING, CONSTANT = "column:", "heading:", "constant:"
TITLE, SHEET, SECTION, EACH = "title", "sheet", "section", "each"
"""Where a name comes from. With EACH, a row's figures go to all the study's rows that have its other names."""

MOISTURE, DENSITY, ROW_UNIT = "moisture", "density", "unit"
AIDS = {MOISTURE: "Moisture, for converting", DENSITY: "Basic density, for converting", ROW_UNIT: "The row's unit"}
"""What a column may give that fills no table."""

AS_IT_IS = "as it is"
UNSETTLED = "?"
"""As a reading's unit: no conversion; and one that the user must choose again."""

TABLES = tuple(name for name, table in SCHEMA.items() if table.in_model and table.key and name != "settings")

Key = tuple[str, ...]
Answers = Mapping[tuple[str, str], str]
"""By the topic and subject of the question."""


@dataclass(frozen=True)
class Reading:
    """How one column of a block is read."""

    heading: str
    field: str = ""
    """`table.column`, one of AIDS, or nothing."""
    pattern: str = ""
    """For a column of a matrix, such as `Price › {name}`."""
    stated: str = ""
    """The unit that the sheet gave when the mapping was saved."""
    unit: str = ""
    """The user's, in place of the sheet's."""

    @property
    def table(self) -> str:
        return self.field.rpartition(".")[0]


@dataclass(frozen=True)
class BlockMap:
    file: str
    sheet: str
    title: str
    tables: tuple[str, ...] = ()
    """None, for a block that is left out."""
    turned: bool = False
    fills: Mapping[str, str] = field(default_factory=dict)
    """Where each role's names come from; and the constant or title that fills any `table.column`."""
    readings: tuple[Reading, ...] = ()
    rows: frozenset[tuple[str, Key]] = frozenset()
    """The table and key of each row that it gave at the last import."""

    @property
    def label(self) -> str:
        return f"{self.sheet}: {self.title}" if self.title and self.title != self.sheet else self.sheet

    @property
    def is_used(self) -> bool:
        return bool(self.tables) or any(each.field in AIDS for each in self.readings)

    @property
    def roles(self) -> list[str]:
        roles = [role_of(name) for table in self.tables for name in SCHEMA[table].key]
        return list(dict.fromkeys(roles or (["product"] if self.is_used else [])))


def role_of(key_column: str) -> str:
    """The tables of one block share their names. A group is named where a product would be."""
    return "product" if key_column == "group" else key_column


def column_of(field: str) -> Column:
    table, _, name = field.partition(".")
    return SCHEMA[table].by_name[name]


def fields_of(table: str) -> list[str]:
    return [f"{table}.{column.name}" for column in SCHEMA[table].columns if not column.key]


def names_in(pattern: str, heading: str) -> Key | None:
    """The names that a heading has where the pattern has NAME, or None if it is of another pattern."""
    if pattern.count(JOINT) != heading.count(JOINT):
        return None
    found = re.fullmatch("(.+?)".join(map(re.escape, pattern.split(NAME))), heading, re.IGNORECASE)
    return tuple(name.strip() for name in found.groups()) if found else None
