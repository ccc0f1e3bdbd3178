"""A merged cell shows in every cell that it covers, but a workbook holds it only in the first."""

from bisect import bisect
from collections import defaultdict
from collections.abc import Collection
from itertools import islice

from engine.files.csv_files import HEADER_SEARCH
from engine.files.table_names import table_name
from engine.files.workbooks.sheets import Area, Sheet
from engine.pack.columns import Column
from engine.pack.formats import FORMATS, LATEST
from engine.pack.names import fold_word
from engine.pack.schema import SCHEMA


def fill_merged(sheet: Sheet, name: str) -> None:
    """Copy each merged value of the table `name` into its cells. Titles, headings and notes are not values."""
    merged = [area for area in sheet.merged if sheet.get(area.top, area.left) != ""]
    if not merged:
        return
    lines = sorted(sheet.rows)
    for area in merged:
        _copy(sheet, area, lines, [area.left])
    known = _known_headings(name)
    header = max(islice(lines, HEADER_SEARCH), key=lambda line: len(_words(sheet, line) & known.keys()))
    headed = {column for column, heading in enumerate(sheet.rows[header]) if heading != ""}
    body = [area for area in merged if area.top > header]
    words = {column: fold_word(str(sheet.get(header, column))) for column in headed}
    numeric = {column for column, word in words.items() if word in known and known[word].numeric}
    notes = _note_lines(sheet, body, numeric)
    for area in body:
        if area.top not in notes:
            _copy(sheet, area, lines, [column for column in headed if area.left < column <= area.right])
    if _words(sheet, header) & known.keys():
        _drop_lower_header(sheet, merged, header, known)
        while lines[-1] in notes:
            sheet.rows.pop(lines.pop(), None)


def _known_headings(name: str) -> dict[str, Column]:
    """The columns of the table that a sheet is named after, or of a copy of it; none for the user's own table."""
    table = SCHEMA.get(table_name(name, FORMATS[LATEST]))
    return {fold_word(column.name): column for column in table.columns} if table else {}


def _words(sheet: Sheet, line: int) -> set[str]:
    return {fold_word(cell) for cell in sheet.rows[line] if isinstance(cell, str)}


def _covered(area: Area, lines: list[int]) -> list[int]:
    """The filled rows of an area. A row that is otherwise empty only makes the one above taller."""
    return lines[bisect(lines, area.top - 1) : bisect(lines, area.bottom)]


def _copy(sheet: Sheet, area: Area, lines: list[int], columns: Collection[int]) -> None:
    value = sheet.get(area.top, area.left)
    covered = _covered(area, lines)
    sheet.book.count_cells(len(covered) * len(columns))
    for line in covered:
        for column in columns:
            sheet.put(line, column, value)


def _note_lines(sheet: Sheet, body: list[Area], numeric: set[int]) -> set[int]:
    """The rows that hold nothing but text merged across the table, and that look like a note, not a name."""
    across = defaultdict(list)
    for area in body:
        if area.right > area.left and isinstance(text := sheet.get(area.top, area.left), str) and text[0] != "#":
            across[area.top].append(area)
    notes = set()
    for line, areas in across.items():
        filled = {column for column, cell in enumerate(sheet.rows[line]) if cell != ""}
        if filled == {area.left for area in areas} and any(_is_note(sheet, area, numeric) for area in areas):
            notes.add(line)
    return notes


def _is_note(sheet: Sheet, area: Area, numeric: set[int]) -> bool:
    """A name may well fill two columns, as a recipe named after its output does."""
    text = str(sheet.get(area.top, area.left))
    is_wide = area.right - area.left >= 2
    stands_apart = area.top - 1 not in sheet.rows and area.top + 1 not in sheet.rows
    is_prose = len(text.split()) > 3 or ":" in text or text.startswith("*") or text.endswith(".")
    covers_numbers = any(column in area.columns for column in numeric)
    return is_wide or covers_numbers or stands_apart or is_prose


def _drop_lower_header(sheet: Sheet, merged: list[Area], header: int, known: Collection[str]) -> None:
    """Where a heading is merged down over a row of units or remarks, that row belongs to the header."""
    lines = sorted(sheet.rows)
    for area in merged:
        if header in area.lines and fold_word(str(sheet.get(header, area.left))) in known:
            for line in _covered(area, lines):
                if line > header and not any(isinstance(cell, float) for cell in sheet.rows.get(line, [])):
                    sheet.rows.pop(line, None)
