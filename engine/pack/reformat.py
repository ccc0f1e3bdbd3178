"""A table as another format reads it. Nothing is lost: what that format doesn't know becomes the user's own."""

from dataclasses import replace

from engine.pack import numbers
from engine.pack.cells import clean_table
from engine.pack.formats import FORMATS
from engine.pack.names import match_word
from engine.pack.table import Table, cell_text


def reformatted(table: Table, format: int) -> Table:
    if table.format == format:
        return table
    name = match_word(table.name, FORMATS[format].tables) or table.name
    empty = Table.of(name, format=format)
    headings: dict[str, str] = {}
    for column in table.columns:
        if column in table.known and column not in empty.known and not any(map(cell_text, table.column(column))):
            continue
        meant = match_word(column, empty.known)
        headings[column] = meant if meant and meant not in (*table.columns, *headings.values()) else column
    records = [{new: record[old] for old, new in headings.items()} for record in table.records()]
    moved = Table.of(name, records, headings.values(), format)
    # What was the user's own was kept as text, so its decimal mark is still to be found.
    texts = (cell for column, new in headings.items() if new in empty.known for cell in table.column(column))
    clues = {numbers.clue(text) for text in texts if isinstance(text, str)} - {None}
    return replace(clean_table(moved, clues.pop() if len(clues) == 1 else None), file=table.file, lines=table.lines)
