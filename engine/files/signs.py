"""Warnings about currency signs, percent signs and dashes, which a cell no longer shows once it is a number."""

import re
from collections import defaultdict
from collections.abc import Iterator
from typing import Any, NamedTuple

from engine.pack import numbers
from engine.pack.cells import columns_of, text_of
from engine.pack.columns import Column
from engine.pack.names import fold, match_word
from engine.pack.numbers import Formatted
from engine.pack.problems import Problem
from engine.pack.table import Table

_DOLLARS = {"US": "USD", "U": "USD", "CA": "CAD", "C": "CAD", "CAN": "CAD", "CDN": "CAD", "A": "AUD", "AU": "AUD"}
_DOLLARS |= {"NZ": "NZD", "R": "BRL"}
_CODES = {"€": {"EUR"}, "£": {"GBP"}, "¥": {"JPY", "CNY"}, "₹": {"INR"}, "zł": {"PLN"}, "kr": {"SEK", "NOK", "DKK"}}
_CODES["$"] = {*_DOLLARS.values(), "MXN", "CLP", "ARS", "COP", "SGD", "HKD"}


class Typed(NamedTuple):
    """A cell that should hold a number, as its file has it."""

    table: Table
    line: int
    name: str
    column: Column
    raw: Any

    @property
    def sign(self) -> str:
        return self.raw.sign if isinstance(self.raw, Formatted) else numbers.sign_in(text_of(self.raw))

    def warning(self, message: str) -> Problem:
        return Problem(message, self.table.name, self.line, self.name, text_of(self.raw), "warning", self.table.file)


def sign_warnings(tables: list[Table]) -> list[Problem]:
    """For tables whose cells are still as typed."""
    marked = [cell for table in tables for cell in _numbers(table) if cell.sign]
    return [*_currencies(tables, marked), *_dashes(marked), *_percentages(tables, marked)]


def _numbers(table: Table) -> Iterator[Typed]:
    """Those with anything but digits."""
    for name in (name for name, column in table.known.items() if column.numeric or column.type == "mixed"):
        for line, column, raw in zip(table.row_numbers, columns_of(table, name), table.column(name)):
            if column.numeric and (
                isinstance(raw, Formatted) or (isinstance(raw, str) and raw and _NOT_PLAIN.search(raw))
            ):
                yield Typed(table, line, name, column, raw)


_NOT_PLAIN = re.compile(r"[^\d.,]")


def currency_codes(sign: str) -> set[str]:
    """The currencies that a sign may stand for."""
    sign = sign.strip(" .")
    letters = sign.replace("$", "").strip().upper()
    if "$" in sign and letters:
        return {_DOLLARS.get(letters, next((code for code in _CODES["$"] if code.startswith(letters)), letters))}
    return next((codes for symbol, codes in _CODES.items() if sign.lower().endswith(symbol)), {letters})


def _currencies(tables: list[Table], marked: list[Typed]) -> Iterator[Problem]:
    """One warning for each column that has a sign at odds with an earlier one, or with the currency setting."""
    seen: dict[str, str] = {}
    for table in tables:
        for row in table.cells if table.name == "settings" else ():
            if match_word(text_of(row[0]), ["currency"]) and numbers.sign_in(f"{text_of(row[1])}1"):
                seen[text_of(row[1])] = "the currency setting"
    warned = set()
    for cell in marked:
        place = cell.table.name, cell.name
        if cell.sign in ("%", "-") or place in warned:
            continue
        other = next((sign for sign in seen if currency_codes(sign).isdisjoint(currency_codes(cell.sign))), None)
        if other is None:
            seen.setdefault(cell.sign, f"row {cell.line} of {cell.table.name}")
            continue
        warned.add(place)
        yield cell.warning(
            f"this is in {cell.sign}, and {seen[other]} is in {other}; "
            "nothing is converted, so bring all money to one currency"
        )


def _dashes(marked: list[Typed]) -> Iterator[Problem]:
    """People also type a dash for a blank, which matters where a blank isn't 0."""
    first = {(cell.table.name, cell.name): cell for cell in reversed(marked) if cell.sign == "-"}
    for cell in reversed(first.values()):
        if cell.column.default:
            yield cell.warning(f"a dash in this column was read as 0; for {cell.column.if_blank}, leave the cell blank")


def _percentages(tables: list[Table], marked: list[Typed]) -> Iterator[Problem]:
    """Where a percentage is allowed, and may still not be what was meant."""
    percentages = [cell for cell in marked if cell.sign == "%"]
    for cell in percentages:
        if cell.column.name == "capacity":
            yield cell.warning("this percentage was read as a capacity, with 100 % as 1; type the capacity itself")
        elif cell.column.name == "step":
            yield cell.warning(
                "this percentage is added as points, with 10 % as 0.1; for a tenth more, multiply by 1.1"
            )
    yield from _properties(tables, percentages)


def _properties(tables: list[Table], percentages: list[Typed]) -> Iterator[Problem]:
    """A brightness of 58% is 0.58, and no match for a limit of 60."""
    signed = {(cell.table.name, cell.line, cell.name): cell for cell in percentages}
    with_sign: dict[str, Typed] = {}
    without = defaultdict(list)
    for table in tables:
        if table.name not in ("product_properties", "recipe_specs") or not signed:
            continue
        for line, record in zip(table.row_numbers, table.records()):
            name = fold(text_of(record["property"]))
            for column in ("value", "min_value", "max_value"):
                value = numbers.parse(text_of(record.get(column)), ".")
                if (table.name, line, column) in signed:
                    with_sign.setdefault(name, signed[table.name, line, column])
                elif isinstance(value, float) and value > 1:
                    without[name].append(f"row {line} of {table.name}")
    for name, cell in with_sign.items():
        if without[name]:
            yield cell.warning(f"100 % is read as 1, and {without[name][0]} has this property without a percent sign")
