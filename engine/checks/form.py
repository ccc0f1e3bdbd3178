"""Checks that follow from the schema alone: tables, columns, cells, keys and references."""

import re
from collections import defaultdict
from collections.abc import Iterator
from functools import lru_cache

from engine.checks.unused import misnamed_columns, misnamed_tables, unused_problems
from engine.files.workbooks.sheets import UNCALCULATED
from engine.pack import numbers
from engine.pack.cells import column_for
from engine.pack.columns import Column, TableSchema
from engine.pack.formats import LATEST
from engine.pack.kinds import KINDS_SINCE, SYSTEM_KINDS
from engine.pack.mill import mill_of
from engine.pack.names import hint, match_word, nearest, speller
from engine.pack.pack import Pack, format_of, problem_in, table_in
from engine.pack.problems import Problem
from engine.pack.schema import SCHEMA
from engine.pack.table import Cell, Table, cell_text
from engine.wording.words import figure, listed, plain

MOST_REPEATS = 10
"""How many rows of a column are reported one by one for the same unknown name."""

LARGEST = 1e15
_EXCEL_ERROR = re.compile(r"#(N/A|NAME\?|DIV/0!|[A-Z]+!|GETTING_DATA|#+)|Err:\d{3}")


def newer_format(pack: Pack) -> list[Problem]:
    version = pack.setting("format")
    if not version > LATEST:
        return []
    row = next(row for row in mill_of(pack).settings if row.setting == "format")
    message = (
        f"this pack is in format {figure(version)}, and this Fibreplan reads up to format {LATEST}; upgrade Fibreplan"
    )
    return [mill_of(pack).error(row, "value", message)]


def form_problems(pack: Pack) -> Iterator[Problem]:
    yield from unused_problems(pack)
    misnamed = misnamed_tables(pack)
    for name, schema in format_of(pack).tables.items():
        table = table_in(pack, name)
        if schema.required and not table.cells and name not in misnamed:
            yield problem_in(pack, name, f"the {name} table is missing or empty, and every pack needs it")
        meant = misnamed_columns(pack, name)
        yield from (problem for problem in own_problems(table) if problem.column not in meant)
        yield from _references(pack, schema)


@lru_cache(maxsize=256)
def own_problems(table: Table) -> tuple[Problem, ...]:
    """What is wrong within one table. Cached, since an edit or a scenario leaves most tables as they were."""
    return tuple(
        Problem(message, table.name, line, column, value, file=table.file, mend=mend)
        for line, column, value, message, mend in (*_cells(table), *_rows(table))
    )


Fault = tuple[int | None, str | None, Cell, str, str | None]


def _cells(table: Table) -> Iterator[Fault]:
    known = table.known
    blank = tuple(name for name in known if all(cell is None for cell in table.column(name)))
    for name, column in known.items():
        if name in blank and not column.required:
            continue
        if name in blank and len(table.cells) > 1:
            yield None, name, None, f"the {name} column is missing or empty, and every row needs it", None
            continue
        records = table.records() if column.type == "mixed" else None
        if not records and not any(cell_fault(column, cell) for cell in set(table.column(name))):
            continue
        for index, (line, cell) in enumerate(zip(table.row_numbers, table.column(name))):
            holds = column_for(table, name, records[index]) if records else column
            if fault := cell_fault(holds, cell):
                yield line, name, cell, *_with_amount(table, index, name, fault)


def _with_amount(table: Table, index: int, column: str, fault: tuple[str, str | None]) -> tuple[str, str | None]:
    """A transport cost typed as a percentage is a share of its row's price."""
    if column == "transport_cost":
        record = dict(zip(table.columns, table.cells[index]))
        share, price = numbers.parse(cell_text(record[column]), "."), record["price"]
        if isinstance(share, float) and isinstance(price, float) and numbers.sign_in(str(record[column])) == "%":
            amount = cell_text(round(share * price, 6))
            return f"{fault[0]}; of this row's price, that is {amount}", amount
    return fault


def cell_fault(column: Column, cell: Cell) -> tuple[str, str | None] | None:
    """What is wrong with one cell, and the likely mend."""
    if cell is None:
        return (f"{column.name} is blank; fill it in", None) if column.required else None
    if isinstance(cell, float):
        if cell < column.minimum:
            floor = f"below {figure(column.minimum)}" if column.minimum else "negative"
            return f"{column.name} can't be {floor}, and is {cell_text(cell)}", None
        if cell > column.maximum:
            likely = cell_text(cell / 100) if column.maximum == 1 and cell <= 100 else None
            return f"{figure(cell)} is above {figure(column.maximum)}{hint(likely)}", likely
        if column.type == "whole" and cell != int(cell):
            return f"{figure(cell)} is not a whole number", None
        if abs(cell) >= LARGEST and not (column.is_limit or column.name == "capacity"):
            return f"{cell:g} is too large to plan with; use a larger unit", None
        return None
    if cell == UNCALCULATED:
        return "a formula here has no saved result; open the workbook in Excel and save it", None
    if _EXCEL_ERROR.fullmatch(cell) and column.type != "text":
        return f"{cell} is an Excel error; mend the formula, or type the value", None
    if column.numeric:
        return _not_a_number(column, cell), None
    if column.choices and cell not in column.choices:
        newer = match_word(cell, KINDS_SINCE) if column.name == "kind" else None
        if newer and (newer in SYSTEM_KINDS) == (column.choices[0] in SYSTEM_KINDS):
            return f"the kind '{newer}' is of format {KINDS_SINCE[newer]}; upgrade the pack to use it", None
        likely = nearest(cell, column.choices)
        return f"'{cell}' is not {listed(column.choices, 9, 'or')}{hint(likely)}", likely
    return None


def _not_a_number(column: Column, text: str) -> str:
    if column.is_amount and numbers.sign_in(text) == "%":
        return f"'{text}' is a percentage, and {column.name} is an amount: type that, or in a scenario use multiply"
    if numbers.is_ambiguous(text):
        point, comma = (cell_text(numbers.readings(text)[mark]) for mark in ".,")
        return (
            f"'{text}' is ambiguous: {point} with a decimal point, {comma} with a decimal comma; "
            "say which the file uses (--decimal point or --decimal comma)"
        )
    if re.fullmatch(r"(?i)[-+]?(inf|infinity|∞|1e\+?\d{3,})", text):
        return f"'{text}' is not a finite number" + ("; leave the cell blank for no limit" if column.is_limit else "")
    return f"'{text}' is not a number" + ("; a blank means no limit" if column.is_limit else "")


def _rows(table: Table) -> Iterator[Fault]:
    schema = SCHEMA[table.name]
    first: dict[tuple[str, ...], int] = {}
    for row in table.rows:
        key = row.key
        if key and key[0] and (line := first.setdefault(key, row.row_number)) != row.row_number:
            name = " / ".join(filter(None, key))
            yield row.row_number, schema.key[-1], key[-1], f"'{name}' is already in row {line}; keep one of them", None
        for low, high in schema.ordered:
            least, most = getattr(row, low), getattr(row, high)
            if least > most and least <= schema.by_name[low].maximum and most >= schema.by_name[high].minimum:
                yield (
                    row.row_number,
                    low,
                    least,
                    f"{low} {figure(least)} is above {high} {figure(most)}; change one",
                    None,
                )


def known_names(pack: Pack, column: Column) -> dict[str, str]:
    """The names that a reference may take, each with its kind if it has one."""
    known: dict[str, str] = {}
    for target in column.refers:
        table, name = target.split(".")
        known |= {getattr(row, name): getattr(row, "kind", "") for row in mill_of(pack).rows(table)}
    known.pop("", None)
    return known


def _references(pack: Pack, schema: TableSchema) -> Iterator[Problem]:
    mill = mill_of(pack)
    rows = mill.rows(schema.name)
    for column in schema.columns:
        if not column.refers or column.loose or not rows:
            continue
        if any(_unreadable(pack, target) for target in column.refers):
            continue  # one problem there says it all
        known, unknown = known_names(pack, column), defaultdict(list)
        for row in rows:
            name = getattr(row, column.name)
            if not name or _EXCEL_ERROR.fullmatch(name):
                continue
            if name not in known:
                unknown[name].append(row)
            elif column.kinds and known[name] in _KINDS and known[name] not in column.kinds:
                allowed = listed(map(plain, column.kinds), joiner="or")
                yield mill.error(
                    row, column.name, f"'{name}' is of kind {plain(known[name])}, and must be {allowed} here"
                )
        if not unknown:
            continue
        noun = listed((target.split(".")[1] for target in column.refers), joiner="or")
        likely = speller(name for name, kind in known.items() if not column.kinds or not kind or kind in column.kinds)
        for name, users in unknown.items():
            advice = hint(likely(name)) or f"; add it to {column.refers[0].split('.')[0]}"
            if len(users) > MOST_REPEATS:
                users, advice = users[:1], f" (also in rows {listed(str(row.row_number) for row in users[1:])}){advice}"
            for row in users:
                yield mill.error(row, column.name, f"no {noun} '{name}'{advice}", mend=likely(name))


def _unreadable(pack: Pack, target: str) -> bool:
    """Whether a table of names is there, or should be, and yet gives none."""
    table, column = target.split(".")
    if rows := mill_of(pack).rows(table):
        return not any(getattr(row, column) for row in rows)
    return SCHEMA[table].required or table in misnamed_tables(pack)


_KINDS = {*SCHEMA["products"].by_name["kind"].choices, *SCHEMA["systems"].by_name["kind"].choices}
