"""Warnings about a scenario's or a forecast's changes that do nothing, or less than their author thinks."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from engine.pack.changing import ChangeError, change_of, changed
from engine.pack.mill import mill_of
from engine.pack.names import match_word
from engine.pack.pack import Pack, format_of, table_in
from engine.pack.periods import has_periods, stretches_of
from engine.pack.problems import Problem
from engine.pack.scenarios import change_rows
from engine.pack.schema import SCHEMA, PeriodChange, ScenarioChange
from engine.pack.table import Cell, cell_text
from engine.pack.where import column_named, select
from engine.wording.words import figure, listed, plain

LARGEST_FACTOR = 10

Row = ScenarioChange | PeriodChange
Place = tuple[str, tuple[Cell, ...], str]
"""A table, a row's key and a column."""


@dataclass(frozen=True)
class Effect:
    """One change to cells, with what each that it reaches held before and after."""

    row: Row
    table: str
    column: str
    cells: dict[Place, tuple[Cell, Cell]]
    known: bool
    """The column is the format's, and not the user's own."""

    @property
    def changed(self) -> set[Place]:
        return {place for place, (before, after) in self.cells.items() if before != after}


def change_warnings(pack: Pack, scenario: str) -> Iterator[Problem]:
    """For a scenario whose changes can all be made. A scenario that it is based on reports its own."""
    rows = change_rows(pack, scenario)
    own = [row for row in rows if row.scenario == scenario]
    return _warnings(pack, stretches_of(pack)[-1].pack, rows, own, has_periods(pack))


def forecast_warnings(pack: Pack) -> Iterator[Problem]:
    mill = mill_of(pack)
    order = {row.period: index for index, row in enumerate(mill.periods)}
    rows = sorted((row for row in mill.period_changes if row.on_top != "yes"), key=lambda row: order[row.period])
    return _warnings(pack, pack, rows, rows, timed=True)


def _warnings(pack: Pack, applied: Pack, rows: Sequence[Row], own: Sequence[Row], timed: bool) -> Iterator[Problem]:
    """Where changes are `timed`, one may fit only some periods, and a later one doesn't undo it for them all."""
    effects = []
    for row in rows:
        try:
            before, applied = applied, changed(applied, change_of(row))
        except ChangeError:
            continue
        if row.action in ("set", "add", "multiply"):
            effects.append(_effect(row, before, applied))
        elif row in own and (row.column or row.value != ""):
            message = f"{row.action} acts on whole rows, so this change's column and value have no effect"
            yield mill_of(pack).warning(row, "column", message)
    mine = [effect for effect in effects if effect.row in own]
    idle = not timed and len(mine) == len(own) and not any(effect.changed for effect in mine)
    touched = {place for effect in effects for place in effect.changed}
    for index, effect in enumerate(mine):
        later = [] if timed else mine[index + 1 :]
        message = _no_effect(effect, later, idle) or _overridden(applied, effect, touched) or _odd(effect.row)
        if message:
            yield mill_of(pack).warning(effect.row, "value", message, value=cell_text(effect.row.value))


def _effect(row: Row, before: Pack, after: Pack) -> Effect:
    name = match_word(row.table, format_of(before).changeable) or ""
    old, new = table_in(before, name), table_in(after, name)
    column, width = column_named(old, row.column), len(SCHEMA[name].key)
    index = old.columns.index(column)
    default = old.known[column].default if column in old.known else None

    def meant(cell: Cell) -> Cell:
        return default if cell is None else cell

    cells = {
        (name, old.cells[position][:width], column): (
            meant(old.cells[position][index]),
            meant(new.cells[position][index]),
        )
        for position in select(old, row.where)
    }
    return Effect(row, name, column, cells, column in old.known)


def _no_effect(effect: Effect, later: list[Effect], idle: bool) -> str:
    """Asking for what is there already is harmless, unless the whole scenario then does nothing."""
    row, column = effect.row, plain(effect.column)
    if not effect.known:
        return f"this change has no effect: '{effect.column}' is a column of your own, which the plan doesn't use"
    before = {value for value, _ in effect.cells.values()}
    if not effect.changed and row.action != "set" and before == {float("inf")}:
        return f"this change has no effect: {column} has no limit in these rows; set one instead"
    if not effect.changed and row.action == "multiply" and before == {0.0} and effect.column != "price":
        return f"this change has no effect: {column} is 0 or blank in these rows"
    if idle:
        return f"this change has no effect: it leaves {column} as it is"
    for other in later:
        if other.row.action == "set" and effect.changed and effect.changed <= other.cells.keys():
            return f"this change has no effect: row {other.row.row_number} sets the same cells afterwards"
    return ""


def _overridden(pack: Pack, effect: Effect, touched: set[Place]) -> str:
    """A row of demand gives way to the exceptions in prices and transport."""
    if effect.table != "demand" or effect.column not in ("price", "transport_cost"):
        return ""
    table, column = ("prices", "price") if effect.column == "price" else ("transport", "cost")
    width = len(SCHEMA[table].key)
    standing = {row.key for row in mill_of(pack).rows(table)}
    standing -= {tuple(cell or "" for cell in key) for name, key, own in touched if (name, own) == (table, column)}
    if not standing:
        return ""
    mill, markets = mill_of(pack), []
    for _, (customer, group), _ in sorted(effect.changed, key=str):
        sales = [
            (customer, row.product, origin)
            for row in mill.members_of[str(group)]
            for origin in mill.origins_of[row.product]
        ]
        if sales and all(sale[:width] in standing for sale in sales):
            markets.append(f"{group} to {customer}")
    if not markets:
        return ""
    return f"this change has no effect on {listed(markets, 3)}: the {table} table overrides it; change {table} too"


def _odd(row: Row) -> str:
    if row.action != "multiply" or isinstance(row.value, str) or 0 <= row.value <= LARGEST_FACTOR:
        return ""
    return f"this multiplies by {figure(row.value)}; for 10 % more type 1.1, and for 10 % less 0.9"
