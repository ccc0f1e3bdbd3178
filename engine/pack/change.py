"""One change to a pack: what scenarios, levers and mends are all made of."""

from dataclasses import dataclass

from engine.pack.schema import SCHEMA
from engine.pack.table import Cell, Row
from engine.pack.where import write_where


@dataclass(frozen=True)
class Change:
    """One row of scenario_changes, without its scenario."""

    table: str
    where: str = ""
    column: str = ""
    action: str = "set"
    value: str | float | None = None


def change_to(table: str, row: Row, column: str, value: Cell) -> Change:
    """Set one cell of one row."""
    return Change(table, write_where(dict(zip(SCHEMA[table].key, row))), column, "set", value)
