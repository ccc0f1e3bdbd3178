"""Rows that only add up the others. Read as data, they would double a supply or a market."""

import math
import re
from dataclasses import replace

from engine.pack.formats import CHANGE_TABLES
from engine.pack.problems import Problem
from engine.pack.table import Cell, Table

_WORD = (
    r"(?:grand |sub-? ?|sous-|zwischen|gesamt|del)?"
    r"(?:totals?|totaux|totale|totalt|totaal|summe|summa|somme|suma|sum|gesamt|insgesamt|yhteensä|razem|celkem|итого|合計|σ|∑)"
)
_LABEL = re.compile(rf"\W*{_WORD}\W*", re.IGNORECASE)
_IN_A_NAME = re.compile(rf"\W*(?:{_WORD}|all)\b.*|.*\b{_WORD}\W*", re.IGNORECASE | re.DOTALL)

Cells = tuple[Cell, ...]


def without_totals(table: Table) -> tuple[Table, list[Problem]]:
    """A row goes if its figures are the sums of others, or if it is called a total and couldn't be a row of data."""
    if table.schema is None or table.name in ("settings", "scenarios", *CHANGE_TABLES):
        return table, []
    columns = table.schema.columns
    naming = [index for index, column in enumerate(columns) if column.key]
    figures = [index for index, column in enumerate(columns) if column.numeric]
    needed = [index for index, column in enumerate(columns) if column.required]
    kept: list[Cells] = []
    lines, notes, since = [], [], 0

    def warn(line: int, message: str) -> None:
        notes.append(Problem(message, table.name, line, severity="warning", file=table.file))

    for position, (line, row) in enumerate(zip(table.row_numbers, table.cells)):
        names = [str(row[index]) for index in naming if row[index]]
        called_total = any(map(_LABEL.fullmatch, names))
        if not names or any(map(_IN_A_NAME.fullmatch, names)):
            # Under all the rows, under those since the last subtotal, or above the rest.
            parts = (kept, kept[since:], [] if kept else table.cells[position + 1 :])
            incomplete = any(row[index] is None for index in needed)
            if any(_adds_up(row, list(part), figures, called_total) for part in parts) or (called_total and incomplete):
                warn(line, f"this row{_called(names)} is a total of other rows, so it was left out")
                since = len(kept)
                continue
            if called_total and kept and position == len(table.cells) - 1:
                warn(line, f"this row{_called(names)} doesn't add up the others, so it counts as data; is it a total?")
        kept.append(row)
        lines.append(line)
    if len(kept) == len(table.cells):
        return table, notes
    return replace(table, cells=tuple(kept), lines=tuple(lines)), notes


def _called(names: list[str]) -> str:
    return f", '{' / '.join(names)}'," if names else ""


def _adds_up(row: Cells, others: list[Cells], figures: list[int], called_total: bool) -> bool:
    filled = [index for index in figures if isinstance(row[index], float) and row[index]]
    if len(others) == 1:  # the sum of one row is that row
        return called_total and bool(filled) and all(row[index] == others[0][index] for index in filled)
    for index in filled:
        terms = [cell for other in others if isinstance(cell := other[index], float) and cell]
        if len(terms) > 1 and math.isclose(sum(terms), float(row[index] or 0), rel_tol=1e-4):
            return True
    return False
