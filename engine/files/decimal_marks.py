"""Which decimal mark each table uses, for numbers such as 1,234 that read two ways."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from engine.pack import numbers
from engine.pack.cells import column_for, columns_of, target_table, text_of
from engine.pack.conditions import Condition, read_conditions, write_conditions
from engine.pack.formats import CHANGE_TABLES
from engine.pack.names import match_word
from engine.pack.problems import Problem
from engine.pack.table import Cell, Table, cell_text

_NEEDLESS_ZERO = re.compile(r"\.\d\d0")


class NumberText(NamedTuple):
    text: str
    line: int
    column: str


def holds_changes(table: Table) -> bool:
    return table.schema is not None and table.name in CHANGE_TABLES


def settle_marks(
    tables: list[Table], delimiters: list[str | None], chosen: str | None
) -> tuple[list[str | None], list[Problem]]:
    """Each table's mark: what its own numbers prove, else what its fellows' do, else the user's choice."""
    texts = [list(number_texts(table)) for table in tables]
    clues = [{clue for text in {each.text for each in own} if (clue := numbers.clue(text))} for own in texts]
    marks: list[str | None] = []
    notes: list[Problem] = []
    for table, delimiter, own, proved in zip(tables, delimiters, texts, clues):
        fellows = set().union(*(other for kind, other in zip(delimiters, clues) if kind == delimiter))
        commas = any("," in each.text and each.column != "where" and numbers.readings(each.text) for each in own)
        if not proved and delimiter in (",", None) and not commas:
            mark = chosen if "," in fellows else "."  # the format's own spelling, unless put in doubt
        else:
            proved = proved or fellows
            mark = next(iter(proved)) if len(proved) == 1 else chosen
        if holds_changes(table) and not proved:
            mark, more = _in_scenarios(table, own, mark, set().union(*clues), chosen)
            notes += more
        marks.append(mark)
    if not any(clues):
        for table, own, mark in zip(tables, texts, marks):
            for each in own if mark == "." else ():
                if _NEEDLESS_ZERO.search(each.text) and numbers.is_ambiguous(each.text):
                    return ([chosen] * len(tables), notes) if chosen else (marks, [*notes, _doubt(table, each, ".")])
    return marks, notes


def _in_scenarios(
    table: Table, texts: list[NumberText], mark: str | None, proved: set[str], chosen: str | None
) -> tuple[str | None, list[Problem]]:
    """A scenario's numbers are typed as the tables' are, however its own file was saved."""
    unsettled = [each for each in texts if numbers.is_ambiguous(each.text)]
    if unsettled and mark == "." and proved == {","}:
        thousands = any("," in each.text or _NEEDLESS_ZERO.search(each.text) for each in unsettled)
        mark = chosen or ("," if thousands else ".")
        return mark, [] if chosen else [_doubt(table, unsettled[0], mark)]
    in_where = [each for each in unsettled if each.column == "where"]
    return mark, [_doubt(table, in_where[0], ".")] if in_where and mark is None else []


def _doubt(table: Table, number: NumberText, mark: str) -> Problem:
    used, other = ("point", "comma") if mark == "." else ("comma", "point")
    message = (
        f"'{number.text}' and its like were read with a decimal {used}; "
        f"if the {used} marks thousands, choose the decimal {other} (--decimal {other})"
    )
    return Problem(message, table.name, number.line, number.column, number.text, "warning", table.file)


def number_texts(table: Table) -> Iterator[NumberText]:
    """The text in every cell that should hold a number, and in every condition that should."""
    for name in table.columns:
        if name not in table.known or not (table.known[name].numeric or table.known[name].type == "mixed"):
            continue
        for line, column, raw in zip(table.row_numbers, columns_of(table, name), table.column(name)):
            if column.numeric and isinstance(raw, str) and raw:
                yield NumberText(raw, line, name)
    if holds_changes(table):
        for line, target, where in zip(table.row_numbers, table.column("table"), table.column("where")):
            for condition, numeric in _conditions(table, target, text_of(where)):
                if numeric:
                    yield NumberText(condition.value, line, "where")


def _conditions(changes: Table, target: Cell, where: str) -> list[tuple[Condition, bool]]:
    """Each condition, and whether its value should be a number; none if the change can't be read."""
    table, conditions = target_table(changes, target), []
    with suppress(ValueError):
        conditions = read_conditions(where)
    if table is None:
        return []
    names = [match_word(condition.column, table.known) or "" for condition in conditions]
    record = {name: condition.value for name, condition in zip(names, conditions)}
    return [
        (condition, column_for(table, name, record).numeric and not condition.pattern)
        for name, condition in zip(names, conditions)
    ]


def with_points_in_conditions(table: Table) -> Table:
    """For a table of changes with decimal commas. A `where` stays text, and is read with a point when it is used."""
    index, rows = table.columns.index("where"), []
    for row, target in zip(table.cells, table.column("table")):
        conditions = _conditions(table, target, text_of(row[index]))
        settled = [_with_point(condition) if numeric else condition for condition, numeric in conditions]
        if settled != [condition for condition, _ in conditions]:
            row = (*row[:index], write_conditions(settled), *row[index + 1 :])
        rows.append(row)
    return replace(table, cells=tuple(rows))


def _with_point(condition: Condition) -> Condition:
    if not numbers.is_ambiguous(condition.value):
        return condition
    text = cell_text(numbers.parse(condition.value, ","))
    return replace(condition, value=f"{text}0" if numbers.is_ambiguous(text) else text)
