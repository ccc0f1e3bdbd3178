"""A sheet's cells to the study's numbers, in the study's units."""

import re
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace

from engine.checks.form import cell_fault
from engine.edit.speeds import HOURS_IN_A_YEAR
from engine.importing.blocks import Block
from engine.importing.converting import LIMITS, Converter, Sort, Unconvertible, counted_in, fits, sort_of
from engine.importing.mapping import AS_IT_IS, DENSITY, MOISTURE, ROW_UNIT, UNSETTLED, BlockMap, Reading, column_of
from engine.importing.measures import HOURS, MASS, Measure, measure_of
from engine.importing.questions import Asker, Question
from engine.importing.sheets import Cell, is_no_limit, is_nothing, possible_numbers
from engine.importing.stating import fitting_unit, stated_unit
from engine.importing.unfolding import Entry, Figure
from engine.pack import numbers
from engine.pack.columns import Column
from engine.pack.kinds import WOOD
from engine.pack.mill import Mill
from engine.pack.names import fold
from engine.pack.problems import Problem
from engine.pack.schema import Product
from engine.wording.words import figure, plain

_MARKS = {"point": "Decimal point: 1,234 is over a thousand", "comma": "Decimal comma: 1,234 is a little over one"}
_SIGNS = {"USD": "$", "CAD": "$", "AUD": "$", "NZD": "$", "BRL": "$", "EUR": "€", "GBP": "£", "JPY": "¥", "CNY": "¥"}
_ANY_NUMBER = Column("this cell", "number", "")
_HOURS = re.compile(r"\b(hours?|hrs?|h)\b", re.IGNORECASE)


class Unreadable(Exception):
    def __init__(self, problem: Problem) -> None:
        self.problem = problem


class Figures:
    """Reads the figures of all the blocks, and keeps the factors that it used and what it noticed."""

    def __init__(self, blocks: Mapping[str, tuple[Block, BlockMap]], asker: Asker, notes: list[Problem]) -> None:
        self.asker, self.notes, self.maps = asker, notes, {label: mapped for label, (_, mapped) in blocks.items()}
        self.factors: dict[tuple[str, str], dict[str, None]] = defaultdict(dict)
        """By the block and the heading."""
        self.facts: dict[str, dict[str, float]] = defaultdict(dict)
        """By the product's folded name."""
        self._clues = {label: _clues(*each) for label, each in blocks.items()}
        self._units: dict[tuple[str, Reading], str] = {}

    def number(self, label: str, block: Block, cell: Cell, column: Column = _ANY_NUMBER) -> float:
        if not isinstance(cell.value, str):
            return float(cell.value)
        mark = self._mark(label, block, cell) if numbers.is_ambiguous(cell.value) else None
        value = numbers.parse(cell.value, mark)
        if isinstance(value, str):
            fault = cell_fault(column, value)
            raise Unreadable(block.page.error(fault[0] if fault else f"'{value}' is not a number", cell))
        return value

    def _mark(self, label: str, block: Block, cell: Cell) -> str:
        """What the block's other numbers prove; or the user's word; or what the rest of the file proves."""
        clues = self._clues[label]
        if not clues and ("decimal", "mark") not in self.asker.answers:
            same_file = (own for other, own in self._clues.items() if self.maps[other].file == block.page.file)
            clues = set().union(*same_file) or ({"."} if block.page.delimiter == "," else set())
        if len(clues) == 1:
            return next(iter(clues))
        text = f"'{cell.text}' can be read in two ways. How does the workbook write numbers?"
        return "." if self.asker.ask(Question("decimal", "mark", text, _MARKS)) == "point" else ","

    def fact(self, label: str, block: Block, topic: str, cell: Cell) -> float:
        """A moisture in % or a density in kg/m3. Neither could be mistaken for the same as a fraction or in t/m3."""
        value, (least, most) = self.number(label, block, cell), LIMITS[topic]
        if value < (1 if topic == MOISTURE else 2):
            value *= 100 if topic == MOISTURE else 1000
        if not least <= value <= most:
            unit = "%" if topic == MOISTURE else "kg/m3"
            message = f"a {topic} of {figure(value)} {unit} isn't from {figure(least)} to {figure(most)}"
            raise Unreadable(block.page.error(message, cell))
        return value

    def value(self, entry: Entry, given: Figure, names: Mapping[str, str], mill: Mill) -> float | None:
        """None for a blank."""
        cell, column, page = given.cell, column_of(given.reading.field), entry.block.page
        if cell.value == "" or (column.is_limit and is_no_limit(cell.value)):
            return None
        if is_nothing(cell.value) and (given.reading.pattern or numbers.readings(cell.text)):
            if column.is_limit and not given.reading.pattern:
                self.notes.append(page.warning("a dash is read as 0; for no limit, leave the cell blank", cell))
            return 0.0
        value, sort = self.number(entry.label, entry.block, cell, column), sort_of(given.reading.field)
        if (cell.line, cell.column) in page.repeated and sort is Sort.VOLUME:
            self.notes.append(
                page.warning("this volume is merged over several cells, and counts in full in each", cell)
            )
        text, unit = self._unit(entry, given, sort)
        if _sign(cell) == "%":
            if sort not in (Sort.SHARE, Sort.RATIO, Sort.PLAIN):
                raise Unreadable(
                    page.error(f"this is a percentage, and the {plain(column.name)} is {sort.value}", cell)
                )
            value, text, unit = 100 * value, "%", Measure(percent=True)
        self._compare_currency(entry, unit.currency or _sign(cell).strip("%-"), mill)
        return float(f"{value * self._factor(entry, given, text, unit, names, mill):.12g}")

    def _unit(self, entry: Entry, given: Figure, sort: Sort) -> tuple[str, Measure]:
        reading, block = given.reading, entry.block
        if not reading.heading or reading.unit == AS_IT_IS:
            return "", Measure()
        of_row = entry.aids[ROW_UNIT].text if ROW_UNIT in entry.aids else entry.unit
        if (entry.label, reading) not in self._units:
            self._units[entry.label, reading] = reading.unit or self._stated(entry, reading, sort, bool(of_row))
        text = self._units[entry.label, reading]
        unit = measure_of(text)
        if text == UNSETTLED:
            was, now = reading.stated or "nothing", stated_unit(block, reading) or "nothing"
            raise _about_unit(block, reading, f"the sheet gave {was} as its unit, and now gives {now}")
        if of_row and not reading.unit and unit:
            text, unit = _with_row_unit(text, unit, of_row, bool(block.heading(reading.heading).unit), sort)
        if unit is None:
            raise _about_unit(block, reading, f"'{text}' can't be read as a unit")
        if not fits(unit, sort):
            raise _about_unit(block, reading, f"'{text}' isn't {sort.value}")
        return text, unit

    def _stated(self, entry: Entry, reading: Reading, sort: Sort, has_row_units: bool) -> str:
        block, text = entry.block, stated_unit(entry.block, reading)
        if not text and not has_row_units:
            for remark in block.remarks:
                unit = measure_of(fitting_unit(remark, sort))
                if unit and unit.scale != 1:
                    raise _about_unit(block, reading, f"it has no unit, and the workbook says '{remark}'")
            aside = re.search(r"\(([^\d()]+)\)$", reading.pattern or reading.heading)
            if aside:
                message = f"'{aside[1]}' isn't a unit that is known, so '{reading.heading}' is not converted"
                self.notes.append(block.page.warning(message, block.heading(reading.heading).cell))
        unit = measure_of(text)
        if unit and unit.percent and sort in (Sort.SHARE, Sort.RATIO):
            same = [each for each in self.maps[entry.label].readings if each.field == reading.field]
            cells = [cell for each in same if each.heading in block.position for cell in block.column(each.heading)]
            bare = [value for cell in cells if _sign(cell) != "%" for value in possible_numbers(cell.value)]
            if 0 < max(bare, default=0) <= 1:
                raise _about_unit(block, reading, "it is headed %, but no figure is above 1, so they may be fractions")
        return text

    def _factor(
        self, entry: Entry, given: Figure, text: str, unit: Measure, names: Mapping[str, str], mill: Mill
    ) -> float:
        reading, block, sort = given.reading, entry.block, sort_of(given.reading.field)
        product, output = _counted(entry.table, column_of(reading.field).name, names, mill)
        facts = dict(self.facts.get(fold(product.product), {})) if product else {}
        for topic in (MOISTURE, DENSITY):
            if topic in entry.aids and entry.aids[topic].text and not is_nothing(entry.aids[topic].value):
                facts[topic] = self.fact(entry.label, block, topic, entry.aids[topic])
        try:
            factor = Converter(self.asker, product, output, facts).factor(unit, sort)
            if (
                sort is Sort.CAPACITY
                and unit.top
                and unit.top.dimension != HOURS
                and _HOURS.search(names.get("equipment", ""))
            ):
                raise Unconvertible(f"'{names['equipment']}' is counted in hours")
            hours = _hours_a_unit(mill, names["recipe"]) if sort is Sort.SPEED and unit.time else 1.0
        except Unconvertible as error:
            raise _about_unit(block, reading, f"it is in {text}, but {error}") from None
        counted = unit.bottom if sort is Sort.PRICE else unit.top
        if product and product.kind in WOOD and counted and counted.dimension == MASS and not counted.basis:
            own = counted_in(product)
            if own.basis and not (own.is_ton and counted.is_ton):
                message = f"'{reading.heading}' doesn't say green or dry, so it is read as {own.basis}, like the study"
                self.notes.append(block.page.warning(message, block.heading(reading.heading).cell))
        if text and factor != 1:
            self.factors[entry.label, reading.heading][
                f"× {factor:,.6g}".replace("1e+06", "1,000,000") + _to(sort, product, output)
            ] = None
        return factor * hours

    def _compare_currency(self, entry: Entry, stated: str, mill: Mill) -> None:
        own = str(mill.pack.setting("currency"))
        if stated and stated != "¢" and _SIGNS.get(stated, stated[-1]) != _SIGNS.get(own.upper(), own[-1:].upper()):
            message = f"figures here are in {stated} and the study is in {own}; currencies are never converted"
            self.notes.append(entry.block.page.warning(message))


def _sign(cell: Cell) -> str:
    return numbers.sign_in(cell.value) if isinstance(cell.value, str) else getattr(cell.value, "sign", "")


def _clues(block: Block, mapped: BlockMap) -> set[str]:
    keys = [each.heading for each in mapped.readings if each.field and each.heading in block.position]
    texts = {cell.value for key in keys for cell in block.column(key) if isinstance(cell.value, str)}
    return {mark for text in texts if (mark := numbers.clue(text))}


def _about_unit(block: Block, reading: Reading, why: str) -> Unreadable:
    cell = block.heading(reading.heading).cell
    return Unreadable(block.page.error(f"choose the unit of '{reading.heading}': {why}", cell))


def _with_row_unit(text: str, unit: Measure, of_row: str, is_own: bool, sort: Sort) -> tuple[str, Measure | None]:
    """A row's unit says what the column's leaves open: `m3` makes `$` into `$/m3`, and `'000` into thousands of m3."""
    row = measure_of(of_row)
    if sort in (Sort.YEARLY, Sort.ONE_OFF, Sort.SHARE, Sort.PLAIN) and not (row and fits(row, sort)):
        return text, unit
    if is_own and (unit.top or unit.bottom or unit.percent):
        return text, unit
    if row is None:
        return of_row, None
    if fits(row, sort) and not is_own:
        return of_row, row
    if sort is Sort.PRICE and row.scale == 1:
        return f"{text} for each {of_row}".strip(), replace(unit, bottom=row.bottom or row.top)
    if sort is Sort.PRICE:
        return (text, replace(unit, bottom=row.top)) if not row.currency else (of_row, row)
    if row.currency and sort is Sort.VOLUME:
        return f"{text} as in {of_row}".strip(), replace(unit, top=row.bottom)
    return f"{text} {of_row}".strip(), replace(row, scale=max(row.scale, unit.scale), time=row.time or unit.time)


def _counted(table: str, column: str, names: Mapping[str, str], mill: Mill) -> tuple[Product | None, Product | None]:
    """The product that a figure counts, and the one that a ratio is for each unit of."""
    recipe = mill.recipe.get(names.get("recipe", ""))
    output = mill.product.get(names.get("output") or (recipe.output if recipe else ""))
    own = mill.product.get(names.get("product", ""))
    if column == "byproduct_quantity":
        return mill.product.get(names.get("byproduct", "")), own or output
    if table == "conversions" and column == "quantity":
        return mill.product.get(names["input"]), output
    several = list(mill.members_of[names.get("group", "")])
    if table == "sorting_options":
        grades = [row.product for row in mill.sorting_grades if row.source == names["source"]]
        several = [mill.product[name] for name in grades if name in mill.product]
    if several and len({counted_in(each) for each in several}) == 1:
        return several[0], None
    return own or output, output


def _hours_a_unit(mill: Mill, recipe: str) -> float:
    """A pack's speed divides the recipe's usage, so units an hour are multiplied by that."""
    usages = []
    for need in mill.needs_of[recipe]:
        size = max((piece.capacity for piece in mill.system_equipment if piece.equipment == need.equipment), default=0)
        if need.usage > 0 and (_HOURS.search(need.equipment) or 1000 <= size <= HOURS_IN_A_YEAR):
            usages.append(need.usage)
    if not usages:
        raise Unconvertible(f"'{recipe}' takes no equipment that is counted in hours; give it some in recipe equipment")
    return max(usages)


def _to(sort: Sort, product: Product | None, output: Product | None) -> str:
    if sort is Sort.SHARE:
        return " to a share of 1"
    if not product:
        return ""
    each = f" for each {output.unit}" if output else ""
    words = {Sort.PRICE: f"money for each {product.unit}", Sort.VOLUME: f"{product.unit} a year"}
    words |= {Sort.SPEED: f"{product.unit} an hour", Sort.RATIO: f"{product.unit}{each}"}
    return f" to {words[sort]}" if sort in words else ""
