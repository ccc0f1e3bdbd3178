"""Raw cells to clean ones: the one place where text becomes a number, a choice or a name."""

import math
import re
import unicodedata
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

from engine.pack import numbers
from engine.pack.columns import Column
from engine.pack.formats import CHANGE_TABLES, FORMATS
from engine.pack.names import match_word
from engine.pack.numbers import Formatted
from engine.pack.table import Cell, Table, cell_text

_INVISIBLE = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\x7f\u200b\u2060\ufeff\ufffe\uffff\ud800-\udfff]")
_TEXT = Column("text", "text", "")
_NUMBER = Column("number", "number", "")
_STEP = Column("step", "number", "")
"""What a scenario adds to a quantity, where 10% could be meant in two ways."""

_SYNONYMS = {"true": "yes", "false": "no"}


def text_of(raw: Any) -> str:
    if isinstance(raw, str):
        if not (raw.isascii() and raw.isprintable()):
            raw = unicodedata.normalize("NFC", _INVISIBLE.sub("", re.sub(r"\r\n?", "\n", raw)))
        return raw.strip()
    if isinstance(raw, float):
        return "" if math.isnan(raw) else cell_text(float(raw))
    return "" if raw is None else str(raw)


def _is_percentage(raw: Any) -> bool:
    if isinstance(raw, str):
        return ("%" in raw or "％" in raw) and numbers.sign_in(raw) == "%"
    return isinstance(raw, Formatted) and raw.sign == "%"


def clean(column: Column, raw: Any, mark: str | None = ".") -> Cell:
    """A percentage where an amount is meant stays text, for `check` to stop."""
    if raw is None or raw == "":
        return None
    if column.numeric and isinstance(raw, float) and math.isfinite(raw):
        if column.is_amount and _is_percentage(raw) and 0 < abs(raw) <= 2:  # beyond that, only a stray format
            return f"{100 * raw:.12g}%"
        return float(raw) + 0.0
    text = text_of(raw)
    if not text:
        return None
    if column.numeric:
        value = numbers.parse(text, mark)
        return text if value and column.is_amount and _is_percentage(text) else value
    if column.type == "choice":
        return match_word(_SYNONYMS.get(text.lower(), text), column.choices) or text
    return " ".join(text.split()) if column.type == "name" else text


def column_for(table: Table, name: str, record: Mapping[str, Any]) -> Column:
    """What a cell holds. For a `mixed` column that depends on the rest of its row."""
    column = table.known.get(name, _TEXT)
    if column.type != "mixed":
        return column
    if table.name == "settings":
        settings = FORMATS[table.format].settings
        return settings.get(match_word(text_of(record.get("setting")), settings) or "", _TEXT)
    action, target = match_word(text_of(record.get("action")), ("add", "multiply")), _target(table, record)
    if action == "add" and target.unit in ("units", "capacity units") and not _is_size(target):
        return _STEP
    return _NUMBER if action else target


def target_table(changes: Table, name: Any) -> Table | None:
    """An empty table like the one that a change names."""
    found = match_word(text_of(name), FORMATS[changes.format].changeable)
    return Table(found, (), format=changes.format) if found else None


def _target(changes: Table, change: Mapping[str, Any]) -> Column:
    """The column that a change is aimed at."""
    table = target_table(changes, change.get("table"))
    column = table and match_word(text_of(change.get("column")), table.known)
    if not table or not column:
        return _TEXT
    return column_for(table, column, {"setting": text_of(change.get("where")).partition("=")[2]})


def _is_size(column: Column) -> bool:
    return column.is_amount or column.name == "capacity"


def as_meant(target: Column, action: Any, value: Any, mark: str | None = ".") -> tuple[Any, Any]:
    """A change's action and value. To add 10% to an amount, or to multiply by +10%, is to multiply by 1.1."""
    share = clean(_NUMBER, value, mark) if _is_percentage(value) else None
    if not isinstance(share, float):
        return action, value
    signed = share < 0 or text_of(value).startswith("+")
    verb = match_word(text_of(action), ("add", "multiply"))
    if (verb == "add" and _is_size(target)) or (verb == "multiply" and signed):
        return "multiply", round(1 + share, 12)
    return action, value


def columns_of(table: Table, name: str) -> Iterable[Column]:
    """What each cell of one column holds."""
    known = table.known.get(name, _TEXT)
    if known.type == "mixed":
        return [column_for(table, name, record) for record in table.records()]
    return [known] * len(table.cells)


def _clean_column(table: Table, name: str, mark: str | None) -> list[Cell]:
    column, cells = table.known.get(name, _TEXT), table.column(name)
    if column.type == "mixed":
        return [clean(own, raw, mark) for own, raw in zip(columns_of(table, name), cells)]
    # A column repeats its texts, so each is read once.
    read = {raw: clean(column, raw, mark) for raw in {raw for raw in cells if isinstance(raw, str)}}
    return [read[raw] if isinstance(raw, str) else None if raw is None else clean(column, raw, mark) for raw in cells]


def clean_table(table: Table, mark: str | None = ".") -> Table:
    if table.schema and table.name in CHANGE_TABLES:
        changes = table.records()
        for change in changes:
            change["action"], change["value"] = as_meant(
                _target(table, change), change["action"], change["value"], mark
            )
        table = replace(table, cells=tuple(tuple(change.values()) for change in changes))
    columns = [_clean_column(table, name, mark) for name in table.columns]
    if table.name == "settings":
        columns[0] = [match_word(cell_text(cell), FORMATS[table.format].settings) or cell for cell in columns[0]]
    return replace(table, cells=tuple(zip(*columns)))
