"""The rows that have left the workbook: they were in the last import, or their place in a matrix is empty."""

from collections.abc import Collection, Iterable, Iterator
from typing import NamedTuple

from engine.edit.rows import with_records
from engine.importing.filling import Filling, folded
from engine.importing.mapping import EACH, BlockMap, Key, column_of, role_of
from engine.pack.pack import Pack, table_in
from engine.pack.problems import Problem
from engine.pack.schema import SCHEMA
from engine.wording.words import listed, plain


class Leaver(NamedTuple):
    table: str
    key: Key

    @property
    def words(self) -> str:
        return f"{SCHEMA[self.table].label}: {' / '.join(filter(None, self.key))}"


def rows_given(filling: Filling, label: str) -> frozenset[tuple[str, Key]]:
    return frozenset((table, key) for table, rows in filling.rows[label].items() for key in rows)


def leavers(filling: Filling, elsewhere: Iterable[BlockMap]) -> tuple[list[Leaver], list[Problem]]:
    """Those to remove, and warnings of those that only lost some of their figures. `elsewhere` is for other files."""
    held = {(table, folded(key)) for each in elsewhere for table, key in each.rows if _owns(each, table)}
    for label, (_, mapped) in filling.blocks.items():
        held |= {(table, folded(key)) for table, key in rows_given(filling, label) if _owns(mapped, table)}
    gone = {place for place, label in filling.blanked.items() if label not in filling.unsure}
    stale = {}
    for label, (block, mapped) in filling.blocks.items():
        now = {(table, folded(key)) for table, key in rows_given(filling, label)}
        for table, key in () if label in filling.unsure else sorted(mapped.rows):
            if table in mapped.tables and (table, folded(key)) not in now:
                if _owns(mapped, table):
                    gone.add((table, folded(key)))
                else:
                    stale[table, folded(key)] = block, mapped
    found, notes = [], []
    for each in _rows(filling.pack, {table for table, _ in (*gone, *stale)}):
        place = each.table, folded(each.key)
        if place in gone and place not in held:
            found.append(each)
        elif place in stale:
            block, mapped = stale[place]
            what = listed(
                dict.fromkeys(plain(column_of(one.field).name) for one in mapped.readings if one.table == each.table)
            )
            notes.append(
                block.page.warning(f"'{' / '.join(each.key)}' has left '{mapped.label}', and keeps its old {what}")
            )
    return found, notes


def _rows(pack: Pack, tables: Collection[str]) -> Iterator[Leaver]:
    for table in filter(tables.__contains__, SCHEMA):
        yield from (Leaver(table, row.key) for row in table_in(pack, table).rows)


def _owns(mapped: BlockMap, table: str) -> bool:
    """A block that gives only a row's freight or fixed cost doesn't decide whether there is such a row."""
    if any(mapped.fills.get(role_of(name)) == EACH for name in SCHEMA[table].key):
        return False
    fields = [each.field for each in mapped.readings if each.table == table]
    return any(column_of(field).required or field in ("recipe_systems.speed", "haulage.cost") for field in fields)


def without(pack: Pack, rows: Collection[Leaver]) -> Pack:
    for name in dict.fromkeys(each.table for each in rows):
        table, keys = table_in(pack, name), {each.key for each in rows if each.table == name}
        pack = with_records(
            pack, name, [cells for cells, row in zip(table.records(), table.rows) if row.key not in keys]
        )
    return pack
