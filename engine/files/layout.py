"""From a grid to a table: finding the header, and saying what the layout may hide."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice, pairwise, zip_longest
from typing import Any

from engine.files.csv_files import HEADER_SEARCH
from engine.files.sources import MAX_COLUMNS, Grid, refuse
from engine.pack import numbers
from engine.pack.cells import text_of
from engine.pack.names import match_word
from engine.pack.numbers import Formatted
from engine.pack.problems import Problem
from engine.pack.table import Table
from engine.pack.units import mentions_scale
from engine.wording.words import listed

NO_HEADING = "no heading"
"""How the name of a column begins if it has values and no heading."""

_BEFORE_COMMA = re.compile(r"[^\w.]{0,4}[1-9]\d{0,2}|0")
_AFTER_COMMA = re.compile(r"\d{1,3}(\.\d+)? ?\W?|-")
_PADDED = re.compile(r",0\d\d")
_THOUSANDS = re.compile(r"\d{3}(\.\d+)? ?\W?")


def table_of(grid: Grid, name: str, format: int) -> tuple[Table, list[Problem]]:
    """The table with its cells still as typed, and the warnings about its layout."""
    empty = replace(Table.of(name, format=format), file=grid.file)
    known = empty.known
    if not grid.rows:
        return empty, []
    if any(len(row) > MAX_COLUMNS and any(row[MAX_COLUMNS:]) for row in grid.rows.values()):
        raise refuse(grid.file, f"too many columns: a table may have {MAX_COLUMNS}")
    top = max(
        islice(grid.rows, HEADER_SEARCH),
        key=lambda line: len({match_word(text_of(cell), known) for cell in grid.rows[line][:MAX_COLUMNS]} - {None}),
    )
    lines = tuple(line for line in grid.rows if line > top)
    columns: dict[str, tuple[Any, ...]] = dict.fromkeys(known, ("",) * len(lines))
    places: dict[str, int] = {}
    body = zip_longest(*(grid.rows[line][:MAX_COLUMNS] for line in (top, *lines)), fillvalue="")
    for place, (raw, *cells) in enumerate(body):
        heading = match_word(text_of(raw), known) or text_of(raw)
        if not heading and (not any(map(text_of, cells)) or (place == 0 and _counts_up(cells))):
            continue
        if not heading or heading in places:
            heading = f"{heading or NO_HEADING} ({place + 1})"
        if grid.delimiter and heading in known and known[heading].type == "name":
            _no_swallowed_rows(grid, lines, cells)
        places[heading] = place
        columns[heading] = tuple(cells)
    table = Table(name, tuple(columns), tuple(zip(*columns.values())), grid.file, lines, format)
    if not known or not lines:
        return table, []
    sheet = _Sheet(grid, table, top, {heading: place for heading, place in places.items() if heading in known})
    return table, [*sheet.hidden(), *sheet.above_the_header(), *sheet.signs_in_headings(), *sheet.stray_commas()]


def _no_swallowed_rows(grid: Grid, lines: tuple[int, ...], names: list[Any]) -> None:
    """Two stray quotation marks make one cell of all the rows between them."""
    for line, name in zip(lines, names):
        if not name.isprintable() and "\n" in text_of(name) and name.count(grid.delimiter or ",") > 1:
            raise refuse(grid.file, f'a quotation mark (") in row {line} is not closed in that row; remove it')


def _counts_up(cells: list[Any]) -> bool:
    """Whether a column only numbers the rows, as many exports add."""
    return any([text_of(cell) for cell in cells] == [str(i + start) for i in range(len(cells))] for start in (0, 1))


class _Sheet:
    """A table of the format, beside the grid that it came from."""

    def __init__(self, grid: Grid, table: Table, top: int, places: dict[str, int]) -> None:
        self.grid, self.table, self.top, self.places = grid, table, top, places
        self.known = table.known

    def warning(self, message: str, line: int | None = None, column: str | None = None) -> Problem:
        return Problem(message, self.table.name, line, column, severity="warning", file=self.grid.file)

    def cell(self, line: int, column: str) -> Any:
        row, place = self.grid.rows[line], self.places.get(column, MAX_COLUMNS)
        return row[place] if place < len(row) else ""

    def hidden(self) -> Iterator[Problem]:
        if self.grid.hidden:
            yield self.warning("this sheet is hidden, and counts in the plan all the same; delete it if it shouldn't")
        if rows := [line for line in self.table.lines if line in self.grid.hidden_rows]:
            which = f"row {rows[0]} is" if len(rows) == 1 else f"rows {listed(map(str, rows))} are"
            yield self.warning(f"{which} hidden or filtered out, and still in the plan's data", rows[0])
        for column, place in self.places.items():
            if place in self.grid.hidden_columns and any(map(text_of, self.table.column(column))):
                yield self.warning("this column is hidden, and counts in the plan all the same", column=column)

    def above_the_header(self) -> Iterator[Problem]:
        needed = [column for column in self.known.values() if column.required]
        for line in self.grid.rows:
            if line == self.top:
                return
            texts = {column.name: text_of(self.cell(line, column.name)) for column in needed}
            fits = [numbers.readings(texts[column.name]) if column.numeric else texts[column.name] for column in needed]
            title = " ".join(
                cell for cell in self.grid.rows[line] if isinstance(cell, str) and not numbers.readings(cell)
            )
            if all(fits) and len(set(texts.values())) > 1 and any(column.numeric for column in needed):
                yield self.warning("this row looks like data, but stands above the header and is not used", line)
            elif mentions_scale(title):
                yield self.warning(
                    f"'{title.strip()[:60]}' suggests a scale, but the figures are read as they stand", line
                )

    def signs_in_headings(self) -> Iterator[Problem]:
        """A heading matches its column whatever its signs, so `transport_cost %` is read as money."""
        currencies: dict[str, str] = {}
        for name in self.places:
            heading, column = text_of(self.cell(self.top, name)), self.known[name]
            cells = [cell for cell in self.table.column(name) if text_of(cell)] if "%" in heading else []
            bare = [cell for cell in cells if not isinstance(cell, Formatted) and "%" not in text_of(cell)]
            if "%" in heading and column.numeric and column.maximum != 1 and bare:
                message = (
                    f"the heading is '{heading}', but {text_of(bare[0])} was read as it stands, not as a percentage"
                )
                yield self.warning(message, column=name)
            if sign := re.search("[$€£¥₹]", heading):
                currencies.setdefault(sign[0], name)
        if len(currencies) > 1:
            yield self.warning(f"the headings are in {listed(currencies)}; nothing is converted, so use one currency")

    def stray_commas(self) -> Iterator[Problem]:
        """In a comma-separated file an unquoted 1,000 is two cells, and pushes the rest of its row to the right."""
        if self.grid.delimiter != ",":
            return
        header = self.grid.rows[self.top]
        lengths = {len(self.grid.rows[line]) for line in self.table.lines}
        has_notes = len(header) > len(self.places)
        figures = {place: name for name, place in self.places.items() if self.known[name].type != "name"}
        for line in self.table.lines:
            row = self.grid.rows[line]
            if any(cell.strip() for cell in row[len(header) :]):
                continue  # a cell under no heading is an error of its own
            too_long = len(row) > len(header)
            if not (too_long or has_notes or _PADDED.search(",".join(row))):
                continue
            suspects = []
            for place, (left, right) in enumerate(pairwise(row)):
                if not (place in figures and _BEFORE_COMMA.fullmatch(left) and _AFTER_COMMA.fullmatch(right)):
                    continue
                thousands = bool(_THOUSANDS.fullmatch(right))
                padded = thousands and right[0] == "0"
                into_a_note = place + 1 not in self.places.values() and thousands and self.mostly_text(place + 1)
                if padded or into_a_note or (too_long and (thousands or len(lengths) > 1)):
                    suspects.append((padded, thousands, place, left, right))
            if suspects:
                *_, place, left, right = max(suspects)
                message = f"'{left}' and '{right}' were read as two cells; if {left},{right} is one number, quote it"
                yield self.warning(message, line, figures[place])
                return

    def mostly_text(self, place: int) -> bool:
        cells = [row[place] for line, row in self.grid.rows.items() if line > self.top and place < len(row)]
        return 2 * sum(bool(numbers.readings(cell)) for cell in cells) <= len(cells)
