"""Renaming and copying a thing, through every table and scenario that mentions it."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import replace

from engine.edit.rows import put_rows, with_records
from engine.pack.assumed import marks_of, rekeyed, with_marks
from engine.pack.cells import clean
from engine.pack.changing import ChangeError, change_of, changed
from engine.pack.columns import Record
from engine.pack.conditions import Condition, write_conditions
from engine.pack.formats import CHANGE_TABLES
from engine.pack.mill import mill_of
from engine.pack.names import fold, match_word
from engine.pack.pack import Pack, format_of, table_in
from engine.pack.problems import PackError
from engine.pack.scenarios import change_rows
from engine.pack.schema import HOMES, SCHEMA, PeriodChange, ScenarioChange
from engine.pack.spelling import unify_names
from engine.pack.table import Cell, cell_text
from engine.pack.where import read_where, select, write_where

Cells = dict[str, Cell]
_PLACES = ("site", "source", "supplier", "converter")


def names(pack: Pack, kind: str, *, source: str | None = None) -> list[str]:
    """The names of one kind, in order. `source` keeps only that source's options."""
    if kind not in HOMES:
        raise PackError(f"kind must be one of {', '.join(HOMES)}")
    mill = mill_of(pack)
    rows = mill.options_of[source] if kind == "option" and source is not None else mill.rows(HOMES[kind])
    return [name for name in dict.fromkeys(getattr(row, kind) for row in rows) if name]


def places(pack: Pack, kind: str) -> Iterator[tuple[str, str]]:
    """Every table and column that holds this kind of name."""
    for table in format_of(pack).tables.values():
        for column in table.columns:
            if f"{HOMES[kind]}.{kind}" in (f"{table.name}.{column.name}", *column.refers):
                yield table.name, column.name


def meaning(pack: Pack, kind: str, name: str, source: str | None) -> Callable[[Cells, str], bool]:
    """A test of whether a record's cell, in one of the kind's `places`, stands for this thing."""

    def means(record: Cells, column: str) -> bool:
        if fold(cell_text(record.get(column))) != fold(name):
            return False
        if column == "origin" and name in names(pack, "source" if kind == "converter" else "converter"):
            product = mill_of(pack).product.get(
                cell_text(record.get("product"))
            )  # only converters ship converted goods
            return (kind == "converter") == bool(product and product.kind == "converted")
        return kind != "option" or source is None or fold(cell_text(record.get("source"))) == fold(source)

    return means


def read_change(pack: Pack, change: Cells) -> tuple[str, list[Condition]]:
    """The table that a scenario's change is about and its conditions; no table if either can't be read."""
    if table := match_word(cell_text(change["table"]), format_of(pack).changeable):
        with suppress(ValueError):
            return table, read_where(table_in(pack, table), cell_text(change["where"]))
    return "", []


def change_tables(pack: Pack) -> list[str]:
    return [name for name in CHANGE_TABLES if name in format_of(pack).tables]


def added_rows(pack: Pack, changes: Iterable[Cells]) -> Iterator[tuple[Cells, str, Cells]]:
    """Each row that these changes add: the change, the table and the row."""
    for change in changes:
        if change["action"] == "add_row":
            table, conditions = read_change(pack, change)
            yield change, table, {condition.column: condition.value for condition in conditions}


def _new_name(pack: Pack, kind: str, old: str, new: str, source: str | None, may_be_old: bool) -> str:
    existing = names(pack, kind, source=source)
    if old not in existing:
        raise PackError(f"no {kind} '{old}'")
    if not (new := cell_text(clean(SCHEMA[HOMES[kind]].by_name[kind], new))):
        raise PackError("type a name")
    if may_be_old and fold(new) == fold(old):
        return new
    if fold(new) in map(fold, existing):
        raise PackError(f"the {kind} '{new}' is there already")
    rival = {"system": "converter", "converter": "system"}.get(kind)
    if rival and fold(new) in map(fold, names(pack, rival)):
        raise PackError(f"'{new}' is the name of a {rival}")
    hauling = {fold(end) for row in mill_of(pack).haulage for end in (row.origin, row.destination)}
    if kind in _PLACES and not hauling.isdisjoint((fold(old), fold(new))):
        for other in _PLACES:  # the haulage rows of the two could never be told apart again
            if fold(new) in map(fold, names(pack, other)):
                raise PackError(f"'{new}' is the name of a {other}")
    means = meaning(pack, kind, new, source)
    for name, adder in zip(change_tables(pack), ("a scenario", "the forecast")):
        added = added_rows(pack, table_in(pack, name).records())
        if any(table == HOMES[kind] and means(row, kind) for _, table, row in added):
            raise PackError(f"{adder} adds the {kind} '{new}' already")
    return new


def rename(pack: Pack, kind: str, old: str, new: str, *, source: str | None = None) -> Pack:
    """Rename everywhere. `source` confines an option's new name to one source, unless only its case changes."""
    new = _new_name(pack, kind, old, new, source, may_be_old=True)
    means, spots = meaning(pack, kind, old, None if fold(new) == fold(old) else source), set(places(pack, kind))
    # A product with no group is a group of its own name, which follows it unless that would split or join groups.
    pinned = kind == "group"
    if kind == "product" and mill_of(pack).product[old].group == old:
        others = {fold(row.group) for row in mill_of(pack).products if row.product != old}
        if not (pinned := bool(others & {fold(old), fold(new)})):
            spots |= set(places(pack, "group"))

    def renamed(table: str, record: Cells) -> Cells:
        if pinned and table == "products" and not record.get("group") and means(record, "product"):
            record = record | {"group": old}
        return record | {column: new for name, column in spots if name == table and means(record, column)}

    def followed(row: Record, change: Cells) -> list[Cells]:
        table, conditions = read_change(pack, change)
        if not (columns := [column for name, column in spots if name == table]):
            return [change]
        named: Cells = {c.column: c.value for c in conditions if c.operator == "="}
        column = match_word(cell_text(change["column"]), columns)
        where = cell_text(change["where"])
        rewritten = [
            replace(c, value=new)
            if c.column in columns and not c.pattern and means(named | {c.column: c.value}, c.column)
            else c
            for c in conditions
        ]
        if rewritten != conditions:
            change = change | {"where": write_conditions(rewritten)}
        if column and means(named | {column: change["value"]}, column):
            change = change | {"value": new}
        if change["action"] == "add_row":
            return [change]
        # A pattern, or an option named for all sources at once, may now catch other rows: spell those out.
        before = table_in(_met_by(pack, row), table)
        after, meant = (
            before.like(renamed(table, r) for r in before.records()),
            select(before, where),
        )
        if select(after, cell_text(change["where"])) == meant:
            return [change]
        keys = dict.fromkeys(write_where(dict(zip(SCHEMA[table].key, after.cells[i]))) for i in meant)
        return [change | {"where": key} for key in keys] or [change]

    result = pack
    for changes in (table_in(pack, name) for name in change_tables(pack)):
        pairs = zip(changes.rows, changes.records())
        result = with_records(result, changes.name, [each for pair in pairs for each in followed(*pair)])
    for table in format_of(pack).tables:
        if any(name == table for name, _ in spots):
            result = with_records(result, table, [renamed(table, r) for r in table_in(result, table).records()])
    return unify_names(with_marks(result, rekeyed(marks_of(pack), renamed)))


def _met_by(pack: Pack, row: Record) -> Pack:
    """The pack with one change's table as that change finds it, after the forecast and its scenario's earlier ones."""
    earlier: list[PeriodChange | ScenarioChange] = [*mill_of(pack).period_changes]
    with suppress(PackError):
        earlier += change_rows(pack, row.scenario) if isinstance(row, ScenarioChange) else []
    position = next((index for index, other in enumerate(earlier) if other is row), 0)
    for other in earlier[:position]:
        if match_word(other.table, [earlier[position].table]):
            with suppress(ChangeError):
                pack = changed(pack, change_of(other))
    return pack


def copy(pack: Pack, kind: str, old: str, new: str, *, source: str | None = None) -> Pack:
    """Copy a thing with the rows that describe it: an option with its grades, a recipe with its inputs."""
    if kind == "group":
        raise PackError("a product is in one group only; copy the products instead")
    new = _new_name(pack, kind, old, new, source, may_be_old=False)
    rows, means = dict[str, list[Cells]](), meaning(pack, kind, old, source)
    for table, column in places(pack, kind):
        if SCHEMA[table].by_name[column].describes or SCHEMA[table].by_name[column].introduces:
            own = (record for record in table_in(pack, table).records() if means(record, column))
            rows.setdefault(table, []).extend(record | {column: new} for record in own)
    for table, records in rows.items():
        for record in records if "actual" in table_in(pack, table).known else ():
            record["actual"] = None  # the copy has no past
    for record in rows[HOMES[kind]]:
        if kind in ("option", "system") and record["status"] == "required":  # two rivals can't both be
            record["status"] = None
        if kind == "system" and record.get("existing") == "yes":  # nor can both exist
            record["existing"] = None
        if kind == "scenario":  # the futures' probabilities keep their sum
            record["probability"] = None
    spots, marks = set(places(pack, kind)), marks_of(pack)

    def copied(table: str, key: Cells) -> Cells:
        return key | {column: new for name, column in spots if name == table and means(key, column)}

    twins = [twin for twin, mark in zip(rekeyed(marks, copied), marks) if twin != mark]
    return with_marks(put_rows(pack, rows), [*marks, *twins])
