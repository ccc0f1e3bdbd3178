"""Which table a file or sheet stands for."""

import re
from collections import Counter

from engine.files.sources import Grid
from engine.pack.cells import text_of
from engine.pack.formats import Format
from engine.pack.names import fold_word, match_word
from engine.pack.problems import Problem
from engine.pack.schema import SCHEMA
from engine.wording.words import file_name

_COPY = "copy|kopie|kopia|kopi|kopio|copie|copia|cópia|kopya|копия|コピー|副本"
_COPY_MARKS = re.compile(rf"^(?:{_COPY}) (?:of|von|av|de|van) |(?:[ _-]+(?:{_COPY})(?: \d+)?| ?\((?:\d+|{_COPY})\))+$")
_RETIRED = re.compile(r"old|backup|bak|draft|previous|unused|alt|original|own|my")


def table_name(stem: str, format: Format) -> str:
    """Browsers and Windows mark copies with "(1)" and "- Copy"."""
    return match_word(re.sub(r"(?i)(\.csv| - copy| ?\(\d+\))+$", "", stem), format.tables) or file_name(text_of(stem))


def name_tables(grids: list[Grid], format: Format) -> tuple[list[str], list[Problem]]:
    """A name for each grid. One such as `starter-demand` stands for its table only where nothing else claims it."""
    names = [table_name(grid.name, format) for grid in grids]
    loose = {index: _loosely(grid, format) for index, grid in enumerate(grids) if names[index] not in format.tables}
    claims = Counter(names) + Counter(table for table, _ in loose.values())
    prefixes = Counter(prefix for _, prefix in loose.values())
    notes = []
    for index, (table, prefix) in loose.items():
        if table is None or claims[table] > 1:
            continue
        names[index] = table
        if prefix and prefixes[prefix] == 1 and len(grids) > 1 and not SCHEMA[table].required:
            message = f"this was read as the {table} table; if it isn't meant as that, give it another name"
            notes.append(Problem(message, table, severity="warning", file=grids[index].file))
    return names, notes


def _loosely(grid: Grid, format: Format) -> tuple[str | None, str]:
    """The table that a name ends in, if the grid has its headings, and what stands before it."""
    words = re.findall(r"[^\W_]+", _COPY_MARKS.sub("", grid.name.casefold()))
    for start in range(len(words)):
        table = match_word(" ".join(words[start:]), format.tables)
        if table and _has_headings(grid, table) and not any(map(_RETIRED.fullmatch, words[:start])):
            return table, " ".join(words[:start])
    return None, ""


def _has_headings(grid: Grid, table: str) -> bool:
    needed = {fold_word(column.name) for column in SCHEMA[table].columns if column.required}
    return any(needed <= {fold_word(text_of(cell)) for cell in row} for row in list(grid.rows.values())[:40])
