"""Files to a pack. Whatever can be kept is kept, for `check` to judge."""

import re
from dataclasses import replace
from itertools import islice, zip_longest
from typing import Literal

from engine.pack import numbers
from engine.pack.cells import clean_table, number_texts, text_of, unify_names
from engine.pack.csv_files import HEADER_SEARCH, read_csv_files
from engine.pack.files import MAX_COLUMNS, TEXT, WORKBOOKS, Grid, Source, gather, refuse, suffix, within_rows
from engine.pack.names import fold, match_word
from engine.pack.pack import Pack
from engine.pack.problems import PackError, Problem
from engine.pack.schema import SCHEMA
from engine.pack.table import Table
from engine.pack.workbooks import read_workbook
from engine.words import file_name

NO_HEADING = "no heading"
"""How the name of a column begins if it has values and no heading."""


def read_pack(source: Source, *, decimal: Literal["point", "comma"] | None = None, encoding: str | None = None) -> Pack:
    """Read a folder, zip, workbook or CSV file, or a mapping of file names to their bytes.

    `decimal` settles numbers such as 1,234 that read two ways; `encoding` names the code page of files
    that aren't Unicode. Raises PackError if the files can't be read at all; `check` finds everything else.
    """
    if decimal not in (None, "point", "comma"):
        raise PackError("decimal must be 'point' or 'comma'")
    files = gather(source)
    texts = [(name, content) for name, content in files if suffix(name) in TEXT and not _is_prose(name)]
    grids, notes = read_csv_files(texts, encoding)
    for name, content in files:
        if suffix(name) in WORKBOOKS:
            grids += read_workbook(name, content)
    return pack_of(grids, decimal and {"point": ".", "comma": ","}[decimal], tuple(notes))


def pack_of(grids: list[Grid], mark: str | None = None, notes: tuple[Problem, ...] = ()) -> Pack:
    within_rows(sum(len(grid.rows) for grid in grids), None)
    grids = [grid for grid in grids if grid.rows or _table_name(grid.name) in SCHEMA]
    if not grids:
        raise refuse(None, "no tables were found: a pack is a set of CSV files, a zip of them or an Excel workbook")
    tables = [_table(grid) for grid in grids]
    _one_file_each(tables)
    marks = _marks(grids, tables, mark)
    if doubt := _thousands_doubt(tables, marks):
        if mark:
            marks = [mark for _ in tables]
        else:
            notes = (*notes, doubt)
    tables = [clean_table(table, own) for table, own in zip(tables, marks)]
    if mark:  # for the numbers that an export marked as unsettled
        tables = [clean_table(table, mark) if any(number_texts(table)) else table for table in tables]
    return unify_names(Pack({table.name: table for table in tables}, notes))


def _table_name(stem: str) -> str:
    """The table that a file or sheet stands for. Browsers and Windows mark copies with "(1)" and "- Copy"."""
    return match_word(re.sub(r"(?i)(\.csv| - copy| ?\(\d+\))+$", "", stem), SCHEMA) or file_name(text_of(stem))


def _is_prose(file: str) -> bool:
    return suffix(file) == ".txt" and _table_name(file[:-4]) not in SCHEMA


def _one_file_each(tables: list[Table]) -> None:
    first: dict[str, Table] = {}
    twins = [
        Problem(f"{other.file} holds this table too; keep one of them", table.name, file=table.file)
        for table in tables
        if (other := first.setdefault(fold(table.name), table)) is not table
    ]
    if twins:
        raise PackError(twins)


def _table(grid: Grid) -> Table:
    name = _table_name(grid.name)
    known = SCHEMA[name].by_name if name in SCHEMA else {}
    if not grid.rows:
        return replace(Table.of(name), file=grid.file)
    if any(len(row) > MAX_COLUMNS and any(row[MAX_COLUMNS:]) for row in grid.rows.values()):
        raise refuse(grid.file, f"too many columns: a table may have {MAX_COLUMNS}")
    top = max(
        islice(grid.rows, HEADER_SEARCH),
        key=lambda line: len({match_word(text_of(cell), known) for cell in grid.rows[line][:MAX_COLUMNS]} - {None}),
    )
    lines = tuple(line for line in grid.rows if line > top)
    columns: dict[str, tuple] = dict.fromkeys(known, ("",) * len(lines))
    seen = set()
    body = zip_longest(*(grid.rows[line][:MAX_COLUMNS] for line in (top, *lines)), fillvalue="")
    for position, (raw, *cells) in enumerate(body, start=1):
        heading = text_of(raw)
        heading = match_word(heading, known) or heading
        if not heading and (not any(map(text_of, cells)) or (position == 1 and _counts_up(cells))):
            continue
        if not heading or heading in seen:
            heading = f"{heading or NO_HEADING} ({position})"
        if grid.delimiter and heading in known and known[heading].type == "name":
            _no_swallowed_rows(grid, lines, cells)
        seen.add(heading)
        columns[heading] = tuple(cells)
    return Table(name, tuple(columns), tuple(zip(*columns.values())), grid.file, lines)


def _no_swallowed_rows(grid: Grid, lines: tuple[int, ...], names: list[str]) -> None:
    """Two stray quotation marks make one cell of all the rows between them."""
    for line, name in zip(lines, names):
        if "\n" in name and name.count(grid.delimiter or ",") > 1:
            raise refuse(grid.file, f'a quotation mark (") in row {line} is not closed in that row; remove it')


def _counts_up(cells: list) -> bool:
    """Whether a column only numbers the rows, as many exports add."""
    return any([text_of(cell) for cell in cells] == [str(i + start) for i in range(len(cells))] for start in (0, 1))


def _thousands_doubt(tables: list[Table], marks: list[str | None]) -> Problem | None:
    """A warning if nothing proves a decimal mark, and a number taken for a decimal ends in a needless 0, as 1.500."""
    if any(numbers.clue(text) for table in tables for text in number_texts(table)):
        return None
    for table, mark, text in ((t, mark, text) for t, mark in zip(tables, marks) for text in number_texts(t)):
        if mark == "." and re.search(r"\.\d\d0", text) and numbers.is_ambiguous(text):
            line, row = next((line, row) for line, row in zip(table.row_numbers, table.cells) if text in row)
            message = (
                f"'{text}' and its like were read with a decimal point; "
                "if the point marks thousands, choose the decimal comma (--decimal comma)"
            )
            return Problem(message, table.name, line, table.columns[row.index(text)], text, "warning", table.file)
    return None


def _marks(grids: list[Grid], tables: list[Table], chosen: str | None) -> list[str | None]:
    """Each table's decimal mark: what its own numbers prove, else what its fellows' do, else the user's choice."""
    texts = [set(number_texts(table)) for table in tables]
    clues = [{numbers.clue(text) for text in own} - {None} for own in texts]
    marks: list[str | None] = []
    for grid, own, proved in zip(grids, texts, clues):
        fellows = set().union(*(c for other, c in zip(grids, clues) if other.delimiter == grid.delimiter))
        if not proved and grid.delimiter in (",", None) and not any("," in t and numbers.readings(t) for t in own):
            marks.append(chosen if "," in fellows else ".")  # the format's own spelling, unless put in doubt
        else:
            proved = proved or fellows
            marks.append(next(iter(proved)) if len(proved) == 1 else chosen)
    return marks
