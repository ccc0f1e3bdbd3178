"""Entries to rows of the pack, table by table, so that each finds the names and units of those before it."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

from engine.checks.form import cell_fault
from engine.edit.rows import put_rows
from engine.importing.blocks import Block
from engine.importing.figures import Figures, Unreadable
from engine.importing.known import Known
from engine.importing.mapping import ROW_UNIT, TABLES, Answers, BlockMap, Key
from engine.importing.naming import LeftOut, Namer
from engine.importing.questions import Asker, Unanswered
from engine.importing.sheets import is_nothing, possible_numbers
from engine.importing.unfolding import Entry, Name, facts_given, mapping_faults, mapping_notes, unfold
from engine.pack.columns import Column
from engine.pack.names import fold
from engine.pack.pack import Pack, table_in
from engine.pack.problems import Problem
from engine.pack.schema import SCHEMA
from engine.pack.table import Cell
from engine.wording.words import listed, plain

_ZERO_IS_NONE = ("demand", "purchases", "sorting_grades", "recipe_inputs", "recipe_byproducts", "recipe_equipment")
"""In a matrix for these tables, a 0 says the same as a blank: there is no such row."""

_ADDED = {
    "recipes": "has no variable cost yet",
    "systems": "has no equipment, line or costs yet",
    "sorting_options": "has no maximum volume yet",
}


def folded(key: Key) -> Key:
    return tuple(map(fold, key))


@dataclass
class _Row:
    key: Key
    first: Entry
    cells: dict[str, Cell] = field(default_factory=dict)
    given_by: dict[str, Entry] = field(default_factory=dict)
    is_faulty: bool = False


class Filling:
    """One pass over the mapped blocks. A row that can't be read is left out of `pack`, and is in `problems`."""

    def __init__(self, pack: Pack, blocks: Mapping[str, tuple[Block, BlockMap]], answers: Answers) -> None:
        self.pack, self.blocks = pack, blocks
        self.problems: list[Problem] = []
        self.asker = Asker(answers)
        self.figures = Figures(blocks, self.asker, self.problems)
        self.rows: dict[str, dict[str, dict[Key, dict[str, Cell]]]] = defaultdict(lambda: defaultdict(dict))
        """What each block gives each table."""
        self.blanked: dict[tuple[str, Key], str] = {}
        """The study's rows whose place in a matrix is empty, and the block."""
        self.unsure: set[str] = set()
        """The blocks that couldn't be read in full."""
        self._entries = self._unfolded()
        self._names = {fold(name.cell.text) for each in self._entries for name in each.names.values() if name}
        for table in TABLES:
            self._fill(table)
        if any(each.table == "sorting_options" for each in self._entries) and any(
            each.table == "sorting_grades" for each in self._entries
        ):
            self._fill("sorting_options")  # its volumes are in the unit of its grades, which are known only now

    def _unfolded(self) -> list[Entry]:
        entries = []
        for label, (block, mapped) in self.blocks.items():
            if faults := list(mapping_faults(block, mapped)):
                self.problems += faults
                self.unsure.add(label)
                continue
            self.problems += mapping_notes(block, mapped)
            entries += unfold(label, block, mapped, self.problems)
            for product, topic, cell in () if mapped.tables else facts_given(block, mapped):
                if cell.text and topic != ROW_UNIT:
                    try:
                        self.figures.facts[fold(product)][topic] = self.figures.fact(label, block, topic, cell)
                    except Unreadable as error:
                        self.problems.append(error.problem)
                    except Unanswered:
                        self.unsure.add(label)
        return entries

    def _fill(self, table: str) -> None:
        entries = [each for each in self._entries if each.table == table]
        if not entries:
            return
        earlier = {
            fold(name) for _, mapped in self.blocks.values() for own, key in mapped.rows if own == table for name in key
        }
        namer = Namer(table, Known(self.pack), self.asker, self._names, earlier)
        keys = {folded(row.key): row.key for row in table_in(self.pack, table).rows}
        in_study = set(keys)
        named: list[tuple[Entry, Key]] = []
        for entry in sorted(entries, key=lambda each: (None in each.names.values(), _is_empty(each))):
            for key in self._keys(entry, namer, keys):
                named.append((entry, key))
                if not _is_empty(entry):
                    keys.setdefault(folded(key), key)
        self._add_names(namer)
        namer.known = Known(self.pack)
        rows: dict[Key, _Row] = {}
        for entry, key in named:
            if _is_empty(entry) and folded(key) not in rows and (_defines(entry) or folded(key) not in in_study):
                if folded(key) in in_study:
                    self.blanked[table, folded(key)] = entry.label
                continue
            self._read(entry, rows.setdefault(folded(key), _Row(key, entry)), namer)
        self._add_names(namer)
        for key, row in rows.items():
            self._check(row, key in in_study)
        sound = [dict(zip(SCHEMA[table].key, row.key)) | row.cells for row in rows.values() if not row.is_faulty]
        self.pack = put_rows(self.pack, {table: sound})

    def _add_names(self, namer: Namer) -> None:
        for table, rows in namer.additions.items():
            self.pack = put_rows(self.pack, {table: rows.values()})
            for key in rows if table in _ADDED else ():
                self.problems.append(Problem(f"'{key[-1]}' is new, and {_ADDED[table]}", table, severity="warning"))
        namer.additions = {}

    def _keys(self, entry: Entry, namer: Namer, existing: Mapping[Key, Key]) -> Iterator[Key]:
        """An entry's key; or with a name that stands for each, the keys that have its others."""
        names: dict[str, str] = {}
        page, is_open = entry.block.page, False
        for name, given in entry.names.items():
            if given is None:
                continue
            column = SCHEMA[entry.table].by_name[name]
            source, titles = names.get("source", ""), entry.block.titles
            self.asker.where = page.error("", given.cell)
            try:
                if _is_empty(entry):  # an empty place is no reason to ask about a name
                    names[name] = namer.quietly(column, given, source, titles)
                elif fault := cell_fault(column, given.cell.text or None):
                    self.problems.append(page.error(fault[0], given.cell))
                    is_open = True
                elif not (is_open and name == "option"):
                    names[name] = given.cell.text and namer.name(column, given, source, titles)
            except Unanswered:
                is_open = True
            except LeftOut:
                return
        if is_open:
            self.unsure.add(entry.label)
        elif len(names) == len(entry.names):
            yield tuple(names.values())
        else:
            wanted = [(index, fold(names[name])) for index, name in enumerate(entry.names) if name in names]
            found = [key for plain_key, key in existing.items() if all(plain_key[at] == name for at, name in wanted)]
            if not found:
                message = f"{plain(entry.table)} has no row for {listed(map(repr, names.values()))}, so this isn't used"
                self.problems.append(page.warning(message, entry.cell))
            yield from found

    def _read(self, entry: Entry, row: _Row, namer: Namer) -> None:
        schema, page = SCHEMA[entry.table], entry.block.page
        own = self.rows[entry.label][entry.table]
        names, cells = dict(zip(schema.key, row.key)), dict[str, Cell]()
        twin = next((other for other in row.given_by.values() if other.label == entry.label), None)
        if twin and entry.is_whole:
            self._fault(
                row, entry, page.error(f"{_called(row)} is also in cell {twin.cell.address}; keep one", entry.cell)
            )
            return
        for name in sorted(entry.figures, key=lambda name: schema.by_name[name].numeric):
            column, cell = schema.by_name[name], entry.figures[name][0].cell
            self.asker.where = page.error("", cell)
            try:
                value = cells[name] = self._value(entry, column, names, namer)
            except Unreadable as error:
                self._fault(row, entry, error.problem)
                continue
            except Unanswered:
                self._fault(row, entry, None)
                continue
            except LeftOut:
                row.is_faulty = True
                return
            if isinstance(value, str):
                names[name] = value
            other = row.given_by.get(name)
            if other and value is not None and row.cells[name] not in (None, value):
                place = f"{other.block.page.name}, cell {other.figures[name][0].cell.address}"
                message = f"{_called(row)} has another {plain(name)} in {place}; keep one"
                self._fault(row, entry, page.error(message, cell))
            elif value is not None or not other:
                row.cells[name], row.given_by[name] = value, entry
        own[row.key] = {**cells, **{name: value for name, value in own.get(row.key, {}).items() if value is not None}}

    def _value(self, entry: Entry, column: Column, names: Mapping[str, str], namer: Namer) -> Cell:
        figures = entry.figures[column.name]
        cell, page = figures[0].cell, entry.block.page
        value: Cell = cell.text or None
        if column.numeric:
            parts = [self.figures.value(entry, each, names, namer.known.mill) for each in figures]
            filled = [part for part in parts if part is not None]
            value = float(f"{sum(filled):.12g}") if filled else None
            if filled and parts[0] is None:
                raise Unreadable(page.error(f"this part of the {plain(column.name)} is blank; fill it in", cell))
            if value is None and column.name == "speed":
                value = 0.0
        elif cell.text.startswith("#") and (fault := cell_fault(Column("", "name", ""), cell.text)):
            raise Unreadable(page.error(fault[0], cell))
        elif value and column.choices:
            value = namer.choice(column, cell.text)
        elif value and column.refers:
            value = namer.name(column, Name(cell))
        if value is not None and (fault := cell_fault(column, value)):
            raise Unreadable(page.error(fault[0].replace(column.name, f"the {plain(column.name)}", 1), cell))
        return value

    def _check(self, row: _Row, is_in_study: bool) -> None:
        """What shows only once every block has given its part of a row."""
        schema = SCHEMA[row.first.table]
        for column in () if row.is_faulty else schema.columns:
            entry, what = row.given_by.get(column.name), plain(column.name)
            if column.key or row.cells.get(column.name) is not None:
                continue
            if entry:
                given = entry.figures[column.name][0]
                if column.required:
                    self._fault(
                        row, entry, entry.block.page.error(f"{_called(row)} has no {what}; fill it in", given.cell)
                    )
                elif column.is_limit and given.reading.pattern and given.cell.value == "":
                    message = f"{_called(row)} has a blank {what}, which means no limit"
                    self.problems.append(entry.block.page.warning(message, given.cell))
            elif column.required and not is_in_study:
                label, page = self.blocks[row.first.label][1].label, row.first.block.page
                if any(column.name in each.figures for each in self._entries if each.table == schema.name):
                    self._fault(
                        row, row.first, page.error(f"no block gives the {what} of {_called(row)}", row.first.cell)
                    )
                else:
                    message = (
                        f"new rows of {plain(schema.name)} need a {what}; give '{label}' a column or constant for it"
                    )
                    self._fault(row, row.first, page.error(message))

    def _fault(self, row: _Row, entry: Entry, problem: Problem | None) -> None:
        row.is_faulty = True
        self.unsure.add(entry.label)
        if problem:
            self.problems.append(problem)


def _called(row: _Row) -> str:
    return f"'{' / '.join(filter(None, row.key))}'"


def _is_empty(entry: Entry) -> bool:
    """Its place in a matrix holds nothing. In a matrix of speeds that says something: the recipe can't run there."""
    values = [each.cell.value for own in entry.figures.values() for each in own if each.reading.pattern]
    if not values or "speed" in entry.figures:
        return False
    zero_is_none = entry.table in _ZERO_IS_NONE
    return all(
        each == "" or is_nothing(each) or (zero_is_none and set(possible_numbers(each)) == {0}) for each in values
    )


def _defines(entry: Entry) -> bool:
    """Whether its matrix holds what a row can't do without, so that an empty place means that there is no row."""
    in_matrix = [name for name, own in entry.figures.items() if any(each.reading.pattern for each in own)]
    return entry.table == "haulage" or any(SCHEMA[entry.table].by_name[name].required for name in in_matrix)
