"""The user's corrections to one block's mapping."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace

from engine.importing.blocks import Block
from engine.importing.known import Known
from engine.importing.mapping import (
    AIDS,
    AS_IT_IS,
    COLUMN,
    CONSTANT,
    EACH,
    HEADING,
    SECTION,
    SHEET,
    TABLES,
    TITLE,
    BlockMap,
    fields_of,
)
from engine.importing.measures import measure_of
from engine.importing.patterns import pattern_for
from engine.importing.proposing import left_out, propose, with_table
from engine.pack.problems import PackError


def with_tables(block: Block, old: BlockMap, tables: Sequence[str], known: Known) -> BlockMap:
    """What was chosen for a table that stays is kept. A new table gets a proposal."""
    if unknown := [table for table in tables if table not in TABLES]:
        raise PackError(f"a block can't fill '{unknown[0]}'")
    kept = tuple(table for table in old.tables if table in tables)
    if not tables:
        return left_out(block)
    new = _only(old, kept) if kept else _only(propose(block, known, tables[0]), tuple(tables))
    for table in tables:
        if table not in new.tables:
            new = with_table(block.facing(new.turned), new, table, known)
    return replace(new, rows=old.rows)


def _only(old: BlockMap, tables: tuple[str, ...]) -> BlockMap:
    new = replace(old, tables=tuple(table for table in old.tables if table in tables))
    wanted = {*new.roles, *(field for table in new.tables for field in fields_of(table))}
    readings = (each if each.table in ("", *tables) else replace(each, field="") for each in old.readings)
    fills = {target: origin for target, origin in old.fills.items() if target in wanted}
    return replace(new, fills=fills, readings=tuple(readings))


def with_turn(block: Block, old: BlockMap, turned: bool, known: Known) -> BlockMap:
    if turned and not block.turned:
        raise PackError(f"'{old.label}' has no labels down its side to turn into headings")
    return replace(propose(block, known, next(iter(old.tables), None), turned), rows=old.rows)


def with_matrix(block: Block, old: BlockMap, headings: Collection[str], known: Known) -> BlockMap:
    """A column that joins the matrix is read like those of its pattern."""
    _known_headings(block, headings)
    fields = {each.pattern: each.field for each in old.readings if each.pattern}
    readings = []
    for each in old.readings:
        if each.pattern and each.heading in block.position and each.heading not in headings:
            each = replace(each, pattern="", field="")
        elif each.heading in headings and not each.pattern:
            pattern = pattern_for(block, block.heading(each.heading), known.every)
            each = replace(each, pattern=pattern, field=fields.get(pattern, ""))
        readings.append(each)
    return replace(old, readings=tuple(readings))


def with_fills(old: BlockMap, fills: Mapping[str, str]) -> BlockMap:
    """Text that is no origin is a constant. No text takes the fill away."""
    new = dict(old.fills)
    for target, origin in fills.items():
        if target not in old.roles and not any(target in fields_of(table) for table in old.tables):
            raise PackError(f"'{old.label}' fills no '{target}'")
        is_origin = origin in (TITLE, SHEET, SECTION, EACH) or origin.startswith((COLUMN, HEADING, CONSTANT))
        new[target] = origin if is_origin or not origin.strip() else CONSTANT + origin.strip()
    return replace(old, fills={target: origin for target, origin in new.items() if origin.strip()})


def with_readings(block: Block, old: BlockMap, fields: Mapping[str, str], units: Mapping[str, str]) -> BlockMap:
    _known_headings(block, [*fields, *units])
    for field in fields.values():
        if field and field not in AIDS and not any(field in fields_of(table) for table in old.tables):
            raise PackError(f"'{old.label}' fills no '{field}'")
    for unit in units.values():
        if unit != AS_IT_IS and measure_of(unit) is None:
            raise PackError(f"'{unit}' can't be read as a unit")
    readings = []
    for each in old.readings:
        if fields.get(each.heading, each.field) != each.field:
            each = replace(each, field=fields[each.heading], unit="")
        readings.append(replace(each, unit=units.get(each.heading, each.unit)))
    return replace(old, readings=tuple(readings))


def _known_headings(block: Block, headings: Collection[str]) -> None:
    for heading in headings:
        if heading not in block.position:
            raise PackError(f"this block has no heading '{heading}'")
