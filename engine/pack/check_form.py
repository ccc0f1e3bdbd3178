"""Checks that follow from the schema alone: tables, columns, cells, keys and references."""

import re
from collections.abc import Iterator
from functools import lru_cache

from engine.pack import numbers
from engine.pack.cells import column_for
from engine.pack.columns import Column, TableSchema
from engine.pack.names import fold_word, hint, nearest
from engine.pack.pack import Pack
from engine.pack.problems import Problem
from engine.pack.read import NO_HEADING
from engine.pack.schema import FORMAT, SCHEMA, SETTINGS
from engine.pack.table import Cell, Table, cell_text
from engine.pack.workbooks import UNCALCULATED
from engine.words import figure, listed, plain

MOST_HINTS = 100
"""Looking for the likely name is slow, so each column does it for this many different names at most."""

LARGEST = 1e15
_EXCEL_ERROR = re.compile(r"#(REF!|N/A|NAME\?|VALUE!|DIV/0!|NUM!|NULL!|SPILL!|CALC!|UNCALCULATED!|#+)")


def newer_format(pack: Pack) -> list[Problem]:
    version = pack.setting("format")
    if not version > FORMAT:
        return []
    line = next(row.line for row in pack._rows("settings") if row.setting == "format")
    message = f"this pack is in format {figure(version)}, and this Fibreplan reads format {FORMAT}; upgrade Fibreplan"
    return [pack._problem("settings", line, "value", message, version)]


def form_problems(pack: Pack) -> Iterator[Problem]:
    misnamed = set()
    for name in pack._tables:
        if name not in SCHEMA:
            likely = _likely_table(pack, name)
            misnamed.add(likely)
            message = f"no table '{name}'{hint(likely)}" if likely else "not a table of the format; kept, but not used"
            yield pack._problem(name, None, None, message, name, mend=likely, severity="error" if likely else "warning")
    for name, schema in SCHEMA.items():
        table = pack._table(name)
        if schema.required and not table.cells and name not in misnamed:
            yield pack._problem(name, None, None, f"the {name} table is missing or empty, and every pack needs it")
        yield from own_problems(table)
        yield from _references(pack, schema)
    for row in pack._rows("settings"):
        if row.setting and row.setting not in SETTINGS:
            likely = _likely_word(row.setting, tuple(SETTINGS), ())
            message = f"no setting '{row.setting}'{hint(likely) or '; it is kept, but not used'}"
            yield pack._problem(
                "settings",
                row.line,
                "setting",
                message,
                row.setting,
                mend=likely,
                severity="error" if likely else "warning",
            )


@lru_cache(maxsize=256)
def own_problems(table: Table) -> tuple[Problem, ...]:
    """What is wrong within one table. Cached, since an edit or a scenario leaves most tables as they were."""
    return tuple(
        Problem(message, table.name, line, column, value, file=table.file, mend=mend)
        for line, column, value, message, mend in (*_cells(table), *_rows(table))
    )


Fault = tuple[int | None, str | None, Cell, str, str | None]


def _likely_table(pack: Pack, name: str) -> str | None:
    absent = [other for other in SCHEMA if not pack._table(other).cells]
    headings = {fold_word(column) for column in pack._table(name).columns}
    fitting = [
        other
        for other in absent
        if {fold_word(column.name) for column in SCHEMA[other].columns if column.required} <= headings
        and len(headings & {fold_word(column) for column in SCHEMA[other].by_name}) >= max(2, len(headings) - 1)
    ]
    return nearest(name, absent, 0.8) or nearest(name, fitting, 0) or nearest(name, SCHEMA, 0.9)


def _likely_word(word: str, absent: tuple[str, ...], present: tuple[str, ...]) -> str | None:
    """The column or setting that an unknown one looks like. One that is there already must be a closer match."""
    bare = fold_word(re.sub(r"[(\[].*", "", word))
    spellings = {fold_word(name): name for name in (*absent, *present)}
    missing = [fold_word(name) for name in absent]
    akin = [name for name in missing if bare[:3] == name[:3] in ("min", "max") or (len(bare) > 3 and bare in name)]
    if bare in ("capacity", "limit"):
        akin += [name for name in missing if name.startswith("max")]
    found = nearest(bare, missing, 0.75) or nearest(bare, akin, 0) or nearest(bare, spellings, 0.88)
    return found and spellings[found]


def _cells(table: Table) -> Iterator[Fault]:
    known = SCHEMA[table.name].by_name
    blank = tuple(name for name in known if all(cell is None for cell in table.column(name)))
    mended = set()
    for name in table.columns[len(known) :]:
        if name.startswith(NO_HEADING):
            line, cell = next(((n, c) for n, c in zip(table.row_numbers, table.column(name)) if c), (None, None))
            if cell:
                message = f"'{cell}' in row {line} stands under no heading; add one, or look for a stray comma"
                yield None, name, cell, message, None
        elif likely := _likely_word(name, blank, tuple(other for other in known if other not in blank)):
            mended.add(likely)
            if likely in blank:
                yield None, name, name, f"no column '{name}'{hint(likely)}", likely
            else:
                yield None, name, name, f"this looks like a second '{likely}' column; remove or rename it", None
    for name, column in known.items():
        if name in blank and (name in mended or not column.required):
            continue
        if name in blank and len(table.cells) > 1:
            yield None, name, None, f"the {name} column is missing or empty, and every row needs it", None
            continue
        records = table.records() if column.type == "mixed" else None
        for index, (line, cell) in enumerate(zip(table.row_numbers, table.column(name))):
            holds = column_for(table.name, name, records[index]) if records else column
            if fault := cell_fault(holds, cell):
                yield line, name, cell, *fault


def cell_fault(column: Column, cell: Cell) -> tuple[str, str | None] | None:
    """What is wrong with one cell, and the likely mend."""
    if cell is None:
        return (f"{column.name} is blank; fill it in", None) if column.required else None
    if isinstance(cell, float):
        if cell < column.minimum:
            return f"{figure(cell)} is below {figure(column.minimum)}; {column.name} can't be", None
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
    if cell[0] == "#" and _EXCEL_ERROR.fullmatch(cell) and column.type != "text":
        return f"{cell} is an Excel error; mend the formula, or type the value", None
    if column.numeric:
        return _not_a_number(column, cell), None
    if column.choices and cell not in column.choices:
        likely = nearest(cell, column.choices)
        return f"'{cell}' is not {listed(column.choices, 9, 'or')}{hint(likely)}", likely
    return None


def _not_a_number(column: Column, text: str) -> str:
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
    first: dict[tuple, int] = {}
    for row in table.rows:
        key = row[: len(schema.key)]
        if key and key[0] and (line := first.setdefault(key, row.line)) != row.line:
            name = " / ".join(filter(None, key))
            yield row.line, schema.key[-1], key[-1], f"'{name}' is already in row {line}; keep one of them", None
        for low, high in schema.ordered:
            least, most = getattr(row, low), getattr(row, high)
            if least > most:
                yield row.line, low, least, f"{low} {figure(least)} is above {high} {figure(most)}", None


def known_names(pack: Pack, column: Column) -> dict[str, str]:
    """The names that a reference may take, each with its kind if it has one."""
    known: dict[str, str] = {}
    for target in column.refers:
        table, name = target.split(".")
        known |= {getattr(row, name): getattr(row, "kind", "") for row in pack._rows(table)}
    known.pop("", None)
    return known


def _references(pack: Pack, schema: TableSchema) -> Iterator[Problem]:
    rows = pack._rows(schema.name)
    for index, column in enumerate(schema.columns):
        if not column.refers or column.loose or not rows:
            continue
        known = known_names(pack, column)
        if not known and any(_unreadable(pack, target) for target in column.refers):
            continue  # one problem there says it all
        noun = listed((target.split(".")[1] for target in column.refers), joiner="or")
        fitting = [name for name, kind in known.items() if not column.kinds or not kind or kind in column.kinds]
        hints: dict[str, str | None] = {}
        for row in rows:
            name = row[index]
            if not name or (name[0] == "#" and _EXCEL_ERROR.fullmatch(name)):
                continue
            if name not in known:
                if name not in hints:
                    hints[name] = nearest(name, fitting) if len(hints) < MOST_HINTS else None
                advice = hint(hints[name]) or f"; add it to {column.refers[0].split('.')[0]}"
                yield pack._problem(
                    schema.name, row.line, column.name, f"no {noun} '{name}'{advice}", name, mend=hints[name]
                )
            elif column.kinds and known[name] in _KINDS and known[name] not in column.kinds:
                allowed = listed(map(plain, column.kinds), joiner="or")
                message = f"'{name}' is of kind {plain(known[name])}, and must be {allowed} here"
                yield pack._problem(schema.name, row.line, column.name, message, name)


def _unreadable(pack: Pack, target: str) -> bool:
    table = target.split(".")[0]
    misnamed = (_likely_table(pack, name) for name in pack._tables if name not in SCHEMA)
    return SCHEMA[table].required or bool(pack._rows(table)) or table in misnamed


_KINDS = {*SCHEMA["products"].by_name["kind"].choices, *SCHEMA["systems"].by_name["kind"].choices}
