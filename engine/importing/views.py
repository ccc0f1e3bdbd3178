"""A block, its mapping and what comes of it, in words for a page to show."""

from collections.abc import Mapping
from dataclasses import dataclass

import pandas as pd

from engine.importing.blocks import JOINT, Block
from engine.importing.converting import Sort, sort_of
from engine.importing.filling import Filling
from engine.importing.mapping import (
    AIDS,
    AS_IT_IS,
    COLUMN,
    CONSTANT,
    EACH,
    HEADING,
    NAME,
    SECTION,
    SHEET,
    TITLE,
    UNSETTLED,
    BlockMap,
    Reading,
    column_of,
    fields_of,
    names_in,
)
from engine.importing.sheets import Cell
from engine.importing.stating import stated_unit
from engine.importing.unfolding import origins
from engine.pack.mill import grouped
from engine.pack.numbers import Formatted
from engine.pack.schema import SCHEMA
from engine.wording.words import figure, listed

MOST_SHOWN = 200
_COUNTS = ("t", "short ton", "green t", "green short ton", "BDt", "ADt", "m3")
_UNITS = {
    Sort.PRICE: tuple(f"per {each}" for each in (*_COUNTS, "kg", "MWh", "GJ")),
    Sort.VOLUME: (*_COUNTS, "thousands", "kt", "'000 m3", "t/month", "t/day"),
    Sort.CAPACITY: ("thousands", "per month", "per day"),
    Sort.YEARLY: ("thousands", "millions", "per month"),
    Sort.ONE_OFF: ("thousands", "millions"),
    Sort.RATIO: ("%", "kg/t", "t/t", "kWh/t", "m3/ADt", "BDt/ADt"),
    Sort.SHARE: ("%",),
    Sort.SPEED: ("t/h", "t/day", "short tons/h", "short tons/day"),
    Sort.PLAIN: ("%", "thousands"),
}


@dataclass(frozen=True)
class ColumnView:
    """One column, or those of a matrix that are read alike."""

    headings: tuple[str, ...]
    label: str
    field: str
    unit: str
    units: Mapping[str, str]
    """The units on offer and their words; none for a column that holds no figures to convert."""
    factors: str


@dataclass(frozen=True)
class BlockView:
    label: str
    cells: str
    found: pd.DataFrame
    passed_over: str
    tables: tuple[str, ...]
    turned: bool
    can_turn: bool
    names: Mapping[str, str]
    """Where each role's names come from."""
    origins: Mapping[str, str]
    constants: Mapping[str, str]
    matrix: tuple[str, ...]
    figure_headings: tuple[str, ...]
    columns: tuple[ColumnView, ...]
    fields: Mapping[str, str]
    rows: Mapping[str, pd.DataFrame]
    row_count: int
    summary: tuple[str, ...]
    needs_attention: bool


def view_of(label: str, found: Block, mapped: BlockMap, filling: Filling) -> BlockView:
    block = found.facing(mapped.turned)
    readings = [each for each in mapped.readings if each.heading in block.position]
    fields = {"": "Not imported"}
    for table in mapped.tables:
        prefix = f"{SCHEMA[table].label}: " if len(mapped.tables) > 1 else ""
        fields |= {field: prefix + column_of(field).label for field in fields_of(table)}
    fields |= AIDS
    free = [each for each in readings if each.field or COLUMN + each.heading not in mapped.fills.values()]
    groups = grouped(free, lambda each: (each.pattern or each.heading, each.field, each.unit, stated_unit(block, each)))
    columns = tuple(_column(label, block, group, filling) for group in groups.values())
    places = _origins(block, mapped, readings)
    names = {role: mapped.fills.get(role, "") for role in mapped.roles}
    constants = {target: origin for target, origin in mapped.fills.items() if "." in target}
    given = filling.rows[label]
    summary = [f"{role.capitalize()}: {places.get(origin, 'not chosen')}" for role, origin in names.items()]
    for each in columns if mapped.is_used else ():
        factors = f" ({each.factors})" if each.factors else ""
        summary.append(f"{fields[each.field]}: {each.label}{factors}")
    summary += [f"{fields[field]}: {places.get(origin, origin)}" for field, origin in constants.items()]
    return BlockView(
        label,
        found.cells,
        _as_found(found),
        listed(f"row {cell.line} ({cell.text[:40]})" for cell in found.passed_over),
        mapped.tables,
        mapped.turned,
        found.turned is not None,
        names,
        places,
        constants,
        tuple(each.heading for each in readings if each.pattern),
        tuple(each.key for each in block.headings if each.has_figures and each.parts),
        columns,
        fields,
        {table: _as_read(table, rows) for table, rows in given.items()},
        sum(map(len, given.values())),
        tuple(summary),
        label in filling.unsure,
    )


def _column(label: str, block: Block, group: list[Reading], filling: Filling) -> ColumnView:
    first = group[0]
    stated, words = stated_unit(block, first), block.heading(first.heading).text or first.heading
    if first.pattern:
        names = (" / ".join(names_in(first.pattern, block.heading(each.heading).text) or ()) for each in group)
        fixed = " ".join(first.pattern.replace(NAME, " ").replace(JOINT, " ").split()).strip(" ,:-")
        words = f"{fixed} of {listed(names, 4)}" if fixed else listed(names, 4)
    units = {}
    if first.table and sort_of(first.field) is not Sort.TEXT:
        units = {"": f"{stated} (as the sheet says)" if stated else "None stated", AS_IT_IS: "No conversion"}
        units |= {each: each for each in (*_UNITS[sort_of(first.field)], first.unit) if each not in units}
        if first.unit == UNSETTLED:
            units[UNSETTLED] = "Choose again"
    factors = dict.fromkeys(text for each in group for text in filling.figures.factors.get((label, each.heading), ()))
    unit = stated if first.unit in ("", AS_IT_IS, UNSETTLED) else first.unit
    words += f", in {unit}" if unit and unit != words else ""
    return ColumnView(
        tuple(each.heading for each in group), words, first.field, first.unit, units, listed(factors, 3, "or")
    )


def _origins(block: Block, mapped: BlockMap, readings: list[Reading]) -> dict[str, str]:
    named = [names_in(each.pattern, block.heading(each.heading).text) or () for each in readings if each.pattern]
    words = {
        TITLE: f"the title, '{block.title}'",
        SHEET: f"the sheet's name, '{block.page.name}'",
        SECTION: "the subheading above each row",
        EACH: "each one that the study has",
    }
    words |= {COLUMN + each.key: f"the column '{each.key}'" for each in block.headings}
    slots = max(map(len, named), default=0)
    for slot in range(slots):
        first = next(names[slot] for names in named if len(names) > slot)
        words[f"{HEADING}{slot + 1}"] = f"the headings, such as '{first}'"
    offered = {origin: words[origin] for origin in origins(block, slots)}
    constants = (origin for origin in mapped.fills.values() if origin.startswith(CONSTANT))
    return offered | {origin: f"always '{origin.removeprefix(CONSTANT)}'" for origin in constants}


def _shown(cell: Cell) -> str:
    if isinstance(cell.value, Formatted) and cell.value.sign == "%":
        return f"{figure(100 * cell.value)}%"
    return cell.text if isinstance(cell.value, str) else figure(cell.value)


def _as_found(block: Block) -> pd.DataFrame:
    """Indexed by the rows' numbers in the sheet."""
    headings = [f"{each.key} ({each.unit})" if each.unit not in each.key else each.key for each in block.headings]
    lines = block.lines[:MOST_SHOWN]
    rows = [[_shown(cell) for cell in line.cells] for line in lines]
    return pd.DataFrame(rows, [line.cells[0].line for line in lines], headings, dtype="str")


def _as_read(table: str, rows: Mapping[tuple[str, ...], Mapping[str, str | float | None]]) -> pd.DataFrame:
    schema = SCHEMA[table]
    records = [dict(zip(schema.key, key)) | dict(cells) for key, cells in list(rows.items())[:MOST_SHOWN]]
    columns = [column for column in schema.columns if any(column.name in record for record in records)]
    cells = [[record.get(column.name) for column in columns] for record in records]
    texts = [[figure(cell) if isinstance(cell, float) else cell or "" for cell in row] for row in cells]
    return pd.DataFrame(texts, columns=[column.label for column in columns], dtype="str")
