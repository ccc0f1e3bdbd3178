"""A block and its mapping to entries: one for each row of each table, with its cells still as the sheet has them."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from engine.importing.blocks import Block, Line
from engine.importing.mapping import (
    AIDS,
    COLUMN,
    CONSTANT,
    EACH,
    HEADING,
    NAME,
    SECTION,
    SHEET,
    TITLE,
    BlockMap,
    Key,
    Reading,
    column_of,
    names_in,
    role_of,
)
from engine.importing.sheets import Cell
from engine.pack.problems import Problem
from engine.pack.schema import SCHEMA
from engine.wording.words import listed, plain


class Name(NamedTuple):
    cell: Cell
    is_title: bool = False
    """The name may be only a part of the text."""


class Figure(NamedTuple):
    cell: Cell
    reading: Reading


@dataclass(frozen=True)
class Entry:
    label: str
    block: Block
    table: str
    names: dict[str, Name | None]
    """By key column. None stands for each name that the study has there."""
    figures: dict[str, list[Figure]]
    """By column. Several are added up."""
    aids: dict[str, Cell]
    unit: str
    is_whole: bool
    """Its key has all the names of its row, so no other row of the block may share it."""

    @property
    def cell(self) -> Cell:
        figures = [each for own in self.figures.values() for each in own]
        return next((each.cell for each in figures if each.reading.pattern), figures[0].cell)


def mapping_faults(block: Block, mapped: BlockMap) -> Iterator[Problem]:
    """What keeps a block from being read at all."""
    error, label = block.page.error, mapped.label
    present = [each for each in mapped.readings if each.heading in block.position]
    for each in mapped.readings:
        if each not in present and each.field and not any(other.field == each.field for other in present):
            what = plain(each.field.rpartition(".")[2])
            yield error(f"the heading '{each.heading}' has gone from '{label}'; which column holds the {what} now?")
    slots = max((each.pattern.count(NAME) for each in present), default=0)
    for role in mapped.roles:
        origin = mapped.fills.get(role, "")
        columns = [column for table in mapped.tables for column in SCHEMA[table].columns if column.key]
        is_needed = not columns or any(column.required for column in columns if role_of(column.name) == role)
        if origin.startswith(COLUMN) and origin.removeprefix(COLUMN) not in block.position:
            gone = origin.removeprefix(COLUMN)
            yield error(f"the heading '{gone}' has gone from '{label}'; which column names the {role} now?")
        elif (origin or is_needed) and origin not in origins(block, slots) and not origin.startswith(CONSTANT):
            yield error(f"nothing in '{label}' names the {role}; choose where it comes from")
    for table in mapped.tables:
        own = [each for each in present if each.table == table]
        used = {mapped.fills.get(role_of(name), "") for name in SCHEMA[table].key}
        if not any(each.table == table for each in mapped.readings) and not _constants(mapped, table):
            yield error(f"no column of '{label}' goes to {plain(table)}; choose one, or leave the block out")
        for each in own:
            if any(f"{HEADING}{slot + 1}" not in used for slot in range(each.pattern.count(NAME))):
                yield error(f"nothing in {plain(table)} takes the name in the heading '{each.heading}' of '{label}'")
                break
    for (field, _), keys in _sharing(block, present).items():
        if len(keys) > 1 and (field in AIDS or not column_of(field).unit.startswith("money")):
            what = plain(field.rpartition(".")[2])
            yield error(f"{listed(map(repr, keys))} of '{label}' each give the {what}; keep one of them")


def _sharing(block: Block, readings: list[Reading]) -> dict[tuple[str, Key], list[str]]:
    """The headings that go to each field, for each name of the matrix."""
    shared = defaultdict(list)
    for each in readings:
        if each.field and each.pattern:
            shared[each.field, _names(block, each)].append(each.heading)
    for each in readings:
        if each.field and not each.pattern:
            for key in [key for key in shared if key[0] == each.field] or [(each.field, ())]:
                shared[key].append(each.heading)
    return shared


def mapping_notes(block: Block, mapped: BlockMap) -> Iterator[Problem]:
    present = [each for each in mapped.readings if each.heading in block.position]
    for (field, _), keys in _sharing(block, present).items():
        if len(keys) > 1:
            what = plain(field.rpartition(".")[2])
            yield block.page.warning(f"{listed(map(repr, keys))} are added up to give the {what}")
    page, cells = block.page, [cell for line in block.lines for cell in line.cells if cell.value != ""]
    rows = sorted({cell.line for cell in cells} & page.hidden_rows)
    if page.hidden:
        yield page.warning("this sheet is hidden, and is read like any other")
    if rows:
        yield page.warning(f"hidden rows are read like any other: {listed(map(str, rows))}")
    if hidden := next((cell for cell in cells if cell.column in page.hidden_columns), None):
        yield page.warning("this column is hidden, and counts like any other", hidden)


def origins(block: Block, slots: int) -> list[str]:
    """Where this block's names may come from, apart from a constant."""
    found = [COLUMN + each.key for each in block.headings]
    found += [f"{HEADING}{slot + 1}" for slot in range(slots)]
    if any(line.section for line in block.lines):
        found.append(SECTION)
    if block.title:
        found.append(TITLE)
    return [*found, SHEET, EACH]


def _names(block: Block, reading: Reading) -> Key:
    return names_in(reading.pattern, block.heading(reading.heading).text) or ()


def _constants(mapped: BlockMap, table: str) -> dict[str, str]:
    return {target: origin for target, origin in mapped.fills.items() if target.startswith(f"{table}.")}


def unfold(label: str, block: Block, mapped: BlockMap, notes: list[Problem]) -> list[Entry]:
    readings = [each for each in mapped.readings if each.field and each.heading in block.position]
    lines = _with_labels_repeated(block, mapped, notes)
    entries = []
    for table in mapped.tables:
        key = {name: mapped.fills.get(role_of(name), "") for name in SCHEMA[table].key}
        is_whole = all(mapped.fills.get(role, EACH) in (*key.values(), EACH) for role in mapped.roles)
        across: dict[Key, list[Reading]] = {(): []}
        if any(origin.startswith(HEADING) for origin in key.values()):
            matrix = [each for each in mapped.readings if each.pattern and each.heading in block.position]
            across = defaultdict(list)
            for each in [each for each in matrix if each.table == table] or matrix:
                across[_names(block, each)].append(each)
        for line in lines:
            aids = {each.field: line.cells[block.position[each.heading]] for each in readings if each.field in AIDS}
            for named, own in across.items():
                figures = defaultdict(list)
                for each in (*own, *(each for each in readings if not each.pattern)):
                    if each.table == table:
                        figures[column_of(each.field).name].append(
                            Figure(line.cells[block.position[each.heading]], each)
                        )
                for field, origin in _constants(mapped, table).items():
                    if given := _name(block, line, origin, (), line.cells[0]):
                        figures.setdefault(column_of(field).name, [Figure(given.cell, Reading("", field))])
                at = block.heading(own[0].heading).cell if own else line.cells[0]
                names = {name: _name(block, line, origin, named, at) for name, origin in key.items()}
                if figures:
                    entries.append(Entry(label, block, table, names, dict(figures), aids, line.unit, is_whole))
    return entries


def facts_given(block: Block, mapped: BlockMap) -> Iterator[tuple[str, str, Cell]]:
    """The product, the aid and its cell, for each figure of a block that only lists moisture or density."""
    for line in block.lines:
        name = _name(block, line, mapped.fills["product"], (), line.cells[0])
        for each in mapped.readings:
            if name and each.field in AIDS and each.heading in block.position:
                yield name.cell.text, each.field, line.cells[block.position[each.heading]]


def _name(block: Block, line: Line, origin: str, named: Key, at: Cell) -> Name | None:
    if origin == EACH:
        return None
    if origin.startswith(COLUMN):
        return Name(line.cells[block.position[origin.removeprefix(COLUMN)]])
    if origin.startswith(HEADING):
        slot = int(origin.removeprefix(HEADING))
        return Name(at._replace(value=named[slot - 1] if slot <= len(named) else ""))
    texts = {TITLE: block.title, SHEET: block.page.name, SECTION: line.section}
    return Name(line.cells[0]._replace(value=texts.get(origin, origin.removeprefix(CONSTANT))), origin in texts)


def _with_labels_repeated(block: Block, mapped: BlockMap, notes: list[Problem]) -> list[Line]:
    """A name that is written once for several rows holds for those under it. The last name of a row never does."""
    keys = {origin.removeprefix(COLUMN) for origin in mapped.fills.values() if origin.startswith(COLUMN)}
    optional = {
        mapped.fills.get(role_of(column.name), "").removeprefix(COLUMN)
        for table in mapped.tables
        for column in SCHEMA[table].columns
        if column.key and not column.required
    }
    places = sorted(block.position[key] for key in keys)
    lines: list[Line] = []
    noted = set()
    for line in block.lines:
        cells = list(line.cells)
        for index in places[:-1] if lines and cells[places[-1] if places else 0].text else ():
            if cells[index].text or block.headings[index].key in optional:
                break
            cells[index] = cells[index]._replace(value=lines[-1].cells[index].value)
            if index not in noted:
                noted.add(index)
                message = f"a blank under '{block.headings[index].key}' is read as the name above it"
                notes.append(block.page.warning(message, line.cells[index]))
        lines.append(Line(tuple(cells), line.section, line.unit))
    return lines
