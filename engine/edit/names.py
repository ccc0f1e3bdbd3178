"""Renaming, copying and deleting a thing, through every table and scenario that mentions it."""

from collections.abc import Iterator
from dataclasses import replace

from engine.edit.rows import put_rows, with_records
from engine.pack.cells import clean, unify_names
from engine.pack.names import fold, match_word
from engine.pack.pack import Pack
from engine.pack.problems import PackError
from engine.pack.scenarios import apply_scenario
from engine.pack.schema import MILL_TABLES, SCHEMA
from engine.pack.table import Cell, Table, cell_text
from engine.pack.where import Condition, read_where, select, write_conditions, write_where

HOMES = {
    "product": "products",
    "group": "products",
    "source": "sorting_options",
    "option": "sorting_options",
    "supplier": "purchases",
    "system": "systems",
    "equipment": "system_equipment",
    "recipe": "recipes",
    "property": "product_properties",
    "converter": "converters",
    "customer": "demand",
    "scenario": "scenarios",
}
"""Each kind of name, and the table whose column of that name introduces it."""

Record = dict[str, Cell]


def names(pack: Pack, kind: str, *, source: str | None = None) -> list[str]:
    """The names of one kind, in order. `source` keeps only that source's options."""
    if kind not in HOMES:
        raise PackError(f"kind must be one of {', '.join(HOMES)}")
    rows = (row for row in pack._rows(HOMES[kind]) if source is None or row.source == source)
    return [name for name in dict.fromkeys(getattr(row, kind) for row in rows) if name]


def _places(kind: str) -> Iterator[tuple[str, str]]:
    """Every table and column that holds this kind of name."""
    for table in SCHEMA.values():
        for column in table.columns:
            if f"{HOMES[kind]}.{kind}" in (f"{table.name}.{column.name}", *column.refers):
                yield table.name, column.name


def _means(record: Record, column: str, name: str, source: str | None) -> bool:
    return record[column] == name and source in (None, record.get("source"))


def _new_name(pack: Pack, kind: str, old: str, new: str, source: str | None, may_be_old: bool) -> str:
    existing = names(pack, kind, source=source)
    if old not in existing:
        raise PackError(f"no {kind} '{old}'")
    if not (new := cell_text(clean(SCHEMA[HOMES[kind]].by_name[kind], new))):
        raise PackError("type a name")
    if any(fold(name) == fold(new) and not (may_be_old and name == old) for name in existing):
        raise PackError(f"the {kind} '{new}' is there already")
    return new


def rename(pack: Pack, kind: str, old: str, new: str, *, source: str | None = None) -> Pack:
    """Rename everywhere. `source` confines the renaming of an option to one source."""
    new = _new_name(pack, kind, old, new, source, may_be_old=True)
    return unify_names(follow_rename(pack, pack, kind, old, new, source))


def follow_rename(before: Pack, pack: Pack, kind: str, old: str, new: str, source: str | None) -> Pack:
    """Carry a rename through `pack`, where it may have begun already; `before` has the old name only."""
    kinds = [kind]
    # A product with no group is a group of its own name.
    if kind in ("product", "group") and before._products.get(old) and before._products[old].group == old:
        crowded = len(before._by("products", "group")[old]) > 1 or new in names(before, "group")
        if kind == "product" and not crowded:
            kinds.append("group")
        else:
            product = new if kind == "product" and new in pack._products else old
            pack = put_rows(pack, {"products": [{"product": product, "group": old}]})
    places = {place for each in kinds for place in _places(each)}
    for table, column in places:
        records = pack._table(table).records()
        pack = with_records(pack, table, [r | {column: new} if _means(r, column, old, source) else r for r in records])
    changes = pack._table("scenario_changes").records()
    followed = [each for change in changes for each in _followed(before, pack, change, places, old, new, source)]
    return with_records(pack, "scenario_changes", followed)


def _followed(
    before: Pack, after: Pack, change: Record, places: set[tuple[str, str]], old: str, new: str, source: str | None
) -> list[Record]:
    """A scenario's change, rewritten to mean the same rows after a rename."""
    name, where = match_word(cell_text(change["table"]), MILL_TABLES), cell_text(change["where"])
    if not name or not (columns := [column for table, column in places if table == name]):
        return [change]
    if match_word(cell_text(change["column"]), columns) and fold(cell_text(change["value"])) == fold(old):
        change = change | {"value": new}
    try:
        conditions = read_where(before._table(name), where)
    except ValueError:
        return [change]

    def is_old(condition: Condition) -> bool:
        return condition.column in columns and not condition.pattern and fold(condition.value) == fold(old)

    here = source is None or any(c.column == "source" and fold(c.value) == fold(source) for c in conditions)
    if here and any(map(is_old, conditions)):
        change = change | {"where": write_conditions([replace(c, value=new) if is_old(c) else c for c in conditions])}
    # A pattern, or an option named for all sources at once, may now catch other rows: spell those out.
    table, meant = after._table(name), select(before._table(name), where)
    if change["action"] == "add_row" or select(table, cell_text(change["where"])) == meant:
        return [change]
    return [change | {"where": _where(table, index)} for index in meant] or [change]


def _where(table: Table, index: int) -> str:
    return write_where(dict(zip(SCHEMA[table.name].key, table.cells[index])))


def copy(pack: Pack, kind: str, old: str, new: str, *, source: str | None = None) -> Pack:
    """Copy a thing with the rows that describe it: an option with its grades, a recipe with its inputs."""
    new = _new_name(pack, kind, old, new, source, may_be_old=False)
    rows = {}
    for table, column in _places(kind):
        if column == SCHEMA[table].columns[0].name or kind == "option":
            records = pack._table(table).records()
            rows[table] = [record | {column: new} for record in records if _means(record, column, old, source)]
    for record in rows.get(HOMES[kind], ()):
        if kind in ("option", "system") and record["status"] == "required":  # two rivals can't both be
            record["status"] = None
    return put_rows(pack, rows)


def delete(pack: Pack, kind: str, name: str, *, source: str | None = None) -> Pack:
    """Delete a thing and all that depends on it. `differences` shows what that is."""
    failing, doomed = _failing_changes(pack), [(kind, name, source)]
    if kind == "product" and name not in pack._products and name not in names(pack, "group"):
        doomed.append(("group", name, None))  # its own row has gone already
    while doomed:
        before, (kind, name, source) = pack, doomed.pop()
        for table, column in _places(kind):
            kept = [record for record in pack._table(table).records() if not _means(record, column, name, source)]
            pack = with_records(pack, table, kept)
        for other in HOMES.keys() - {"equipment", "option", "property"}:  # no recipe loses a need or a spec this way
            doomed += [(other, gone, None) for gone in set(names(before, other)) - set(names(pack, other))]
    # A change whose rows have gone would be an error now.
    while broken := {line for line, row in _failing_changes(pack).items() if row not in failing.values()}:
        changes = pack._table("scenario_changes")
        kept = [record for line, record in zip(changes.row_numbers, changes.records()) if line not in broken]
        pack = with_records(pack, "scenario_changes", kept)
    return pack


def _failing_changes(pack: Pack) -> dict[int | None, tuple]:
    rows, lines = dict(zip(pack._table("scenario_changes").row_numbers, pack._table("scenario_changes").cells)), set()
    for scenario in pack.scenarios:
        try:
            apply_scenario(pack, scenario)
        except PackError as error:
            lines |= {problem.row for problem in error.problems if problem.table == "scenario_changes"}
    return {line: row for line, row in rows.items() if line in lines}
