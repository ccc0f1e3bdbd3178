"""Files to a pack. Whatever can be kept is kept, for `check` to judge."""

from contextlib import suppress
from typing import Literal

from engine.files.csv_files import read_csv_files
from engine.files.decimal_marks import CHANGES, number_texts, settle_marks, with_points_in_conditions
from engine.files.layout import table_of
from engine.files.signs import sign_warnings
from engine.files.skipped import skipped_warnings
from engine.files.sources import TEXT, WORKBOOKS, File, Grid, Source, gather, refuse, suffix, within_rows
from engine.files.table_names import name_tables, table_name
from engine.files.totals import without_totals
from engine.files.workbooks.read import read_workbook
from engine.pack.cells import clean_table
from engine.pack.names import fold
from engine.pack.pack import Pack
from engine.pack.problems import PackError, Problem
from engine.pack.schema import SCHEMA
from engine.pack.spelling import unify_names
from engine.pack.table import Table


def read_pack(source: Source, *, decimal: Literal["point", "comma"] | None = None, encoding: str | None = None) -> Pack:
    """Read a folder, zip, workbook or CSV file, or a mapping of file names to their bytes.

    `decimal` settles numbers such as 1,234 that read two ways; `encoding` names the code page of files
    that aren't Unicode. Raises PackError if the files can't be read at all; `check` finds everything else.
    """
    if decimal not in (None, "point", "comma"):
        raise PackError("decimal must be 'point' or 'comma'")
    files, others = gather(source)
    texts = [file for file in files if suffix(file.name) in TEXT]
    others += [file for file in texts if _is_prose(file.name)]
    grids, notes = read_csv_files([file for file in texts if not _is_prose(file.name)], encoding)
    for file in files:
        if suffix(file.name) in WORKBOOKS:
            grids += read_workbook(*file)
    skipped = []
    for file in others:
        more = _missing_tables(file, grids, encoding)
        grids += more
        if not more:
            skipped.append(file)
    return pack_of(grids, decimal and {"point": ".", "comma": ","}[decimal], (*notes, *skipped_warnings(skipped)))


def _is_prose(file: str) -> bool:
    return suffix(file) == ".txt" and table_name(file[:-4]) not in SCHEMA


def _missing_tables(file: File, grids: list[Grid], encoding: str | None) -> list[Grid]:
    """What a stray .txt file or older workbook holds, if that includes a table which the pack can't do without."""
    held = set(name_tables(grids)[0])
    missing = {name for name, schema in SCHEMA.items() if schema.required} - held
    more: list[Grid] = []
    with suppress(PackError):
        if missing and file.content and suffix(file.name) in WORKBOOKS:
            more = read_workbook(*file)
        elif file.content and suffix(file.name) == ".txt":
            more = read_csv_files([file], encoding)[0]
    names = set(name_tables(more)[0])
    return more if names & missing and not names & held else []


def pack_of(grids: list[Grid], chosen: str | None = None, notes: tuple[Problem, ...] = ()) -> Pack:
    """`chosen` is the decimal mark that the user has named."""
    within_rows(sum(len(grid.rows) for grid in grids), None)
    grids = [grid for grid in grids if grid.rows or table_name(grid.name) in SCHEMA]
    if not grids:
        message = "no tables were found: a pack is a set of CSV files, a zip of them or an Excel workbook"
        raise PackError([*refuse(None, message).problems, *notes])
    names, warnings = name_tables(grids)
    typed = []
    for grid, name in zip(grids, names):
        table, more = table_of(grid, name)
        typed.append(table)
        warnings += more
    _one_file_each(typed)
    marks, more = settle_marks(typed, [grid.delimiter for grid in grids], chosen)
    warnings += more + sign_warnings(typed)
    tables = {}
    for table, mark in zip(typed, marks):
        tables[table.name], more = without_totals(_cleaned(table, mark, chosen))
        warnings += more
    return unify_names(Pack(tables, (*notes, *warnings)))


def _cleaned(table: Table, mark: str | None, chosen: str | None) -> Table:
    if table.name == CHANGES and mark == ",":
        table = with_points_in_conditions(table)
    table = clean_table(table, mark)
    if chosen and any(number_texts(table)):  # for the numbers that an export marked as unsettled
        table = clean_table(table, chosen)
    return table


def _one_file_each(tables: list[Table]) -> None:
    first: dict[str, Table] = {}
    twins = [
        Problem(f"{other.file} holds this table too; keep one of them", table.name, file=table.file)
        for table in tables
        if (other := first.setdefault(fold(table.name), table)) is not table
    ]
    if twins:
        raise PackError(twins)
