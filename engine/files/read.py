"""Files to a pack. Whatever can be kept is kept, for `check` to judge."""

from contextlib import suppress
from dataclasses import replace
from pathlib import PurePosixPath
from typing import Literal

from engine.files.csv_files import read_csv_files
from engine.files.decimal_marks import holds_changes, number_texts, settle_marks, with_points_in_conditions
from engine.files.layout import table_of
from engine.files.signs import sign_warnings
from engine.files.skipped import skipped_warnings
from engine.files.sources import TEXT, WORKBOOKS, File, Grid, Source, gather, refuse, suffix, within_rows
from engine.files.table_names import name_tables, table_name
from engine.files.totals import without_totals
from engine.files.workbooks.read import read_workbook
from engine.pack.cells import clean_table
from engine.pack.formats import FORMATS, LATEST, Format
from engine.pack.names import fold
from engine.pack.pack import Pack, format_of
from engine.pack.problems import PackError, Problem
from engine.pack.spelling import unify_names
from engine.pack.table import Table


def read_pack(
    source: Source,
    *,
    decimal: Literal["point", "comma"] | None = None,
    encoding: str | None = None,
    format: int = 1,
) -> Pack:
    """Read a folder, zip, workbook or CSV file, or a mapping of file names to their bytes.

    `decimal` settles numbers such as 1,234 that read two ways; `encoding` names the code page of files that aren't
    Unicode; `format` is that of files which don't state theirs, such as a few tables for an existing pack.
    Raises PackError if the files can't be read at all; `check` finds everything else.
    """
    if decimal not in (None, "point", "comma"):
        raise PackError("decimal must be 'point' or 'comma'")
    if format not in FORMATS:
        raise PackError(f"format must be 1 to {LATEST}")
    files, others = gather(source)
    texts = [file for file in files if suffix(file.name) in TEXT]
    others += [file for file in texts if _is_prose(file.name)]
    grids, notes = read_csv_files([file for file in texts if not _is_prose(file.name)], encoding)
    for file in files:
        if suffix(file.name) in WORKBOOKS:
            grids += read_workbook(*file)
    own, skipped = _stated_format(grids) or FORMATS[int(format)], []
    for file in others:
        more = _missing_tables(file, grids, encoding, own)
        grids += more
        if not more:
            skipped.append(file)
    return pack_of(grids, own, decimal and {"point": ".", "comma": ","}[decimal], (*notes, *skipped_warnings(skipped)))


def _is_prose(file: str) -> bool:
    return suffix(file) == ".txt" and table_name(file[:-4], FORMATS[1]) not in FORMATS[1].tables


def _stated_format(grids: list[Grid]) -> Format | None:
    for grid, name in zip(grids, name_tables(grids, FORMATS[1])[0]):
        if name == "settings":
            settings = clean_table(table_of(grid, name, 1)[0])
            if any(row.setting == "format" and row.value for row in settings.rows):
                return format_of(Pack({name: settings}))
    return None


def _missing_tables(file: File, grids: list[Grid], encoding: str | None, format: Format) -> list[Grid]:
    """What a stray .txt file or older workbook holds, if it is named after a table or holds one that a pack needs."""
    held = set(name_tables(grids, format)[0])
    own_name = table_name(PurePosixPath(file.name).stem, format)
    missing = {name for name, schema in format.tables.items() if schema.required or name == own_name} - held
    more: list[Grid] = []
    with suppress(PackError):
        if missing and file.content and suffix(file.name) in WORKBOOKS:
            more = read_workbook(*file)
        elif missing and file.content and suffix(file.name) == ".txt":
            more = read_csv_files([file], encoding)[0]
    names = set(name_tables(more, format)[0])
    return more if names & missing and not names & held else []


def pack_of(grids: list[Grid], format: Format, chosen: str | None = None, notes: tuple[Problem, ...] = ()) -> Pack:
    """`chosen` is the decimal mark that the user has named."""
    within_rows(sum(len(grid.rows) for grid in grids), None)
    grids = [grid for grid in grids if grid.rows or table_name(grid.name, format) in format.tables]
    if not grids:
        message = "no tables were found: a pack is a set of CSV files, a zip of them or an Excel workbook"
        raise PackError([*refuse(None, message).problems, *notes])
    names, warnings = name_tables(grids, format)
    typed = []
    for grid, name in zip(grids, names):
        table, more = table_of(grid, name, format.number)
        typed.append(table)
        warnings += more
    _one_file_each(typed)
    marks, more = settle_marks(typed, [grid.delimiter for grid in grids], chosen)
    warnings += more + sign_warnings(typed)
    tables = {}
    for table, mark in zip(typed, marks):
        tables[table.name], more = without_totals(_cleaned(table, mark, chosen))
        warnings += more
    if format.number > 1:
        tables["settings"] = _stating(tables.get("settings") or Table.of("settings", format=format.number))
    return unify_names(Pack(tables, (*notes, *warnings)))


def _stating(settings: Table) -> Table:
    """With a row for its format, if it has none."""
    if any(row.setting == "format" and row.value for row in settings.rows):
        return settings
    rows = [row for row in settings.records() if row["setting"] != "format"]
    return replace(settings.like([*rows, {"setting": "format", "value": float(settings.format)}]), file=settings.file)


def _cleaned(table: Table, mark: str | None, chosen: str | None) -> Table:
    if holds_changes(table) and mark == ",":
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
