"""Raw cells to clean ones: the one place where text becomes a number, a choice or a name."""

import math
import re
import unicodedata
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from typing import Any

from engine.pack import numbers
from engine.pack.columns import Column
from engine.pack.names import fold, match_word
from engine.pack.pack import Pack
from engine.pack.schema import SCHEMA, SETTINGS
from engine.pack.table import Cell, Table, cell_text

_INVISIBLE = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\x7f\u200b\u2060\ufeff\ufffe\uffff\ud800-\udfff]")
_TEXT = Column("text", "text", "")
_NUMBER = Column("number", "number", "")
_SYNONYMS = {"true": "yes", "false": "no"}


def text_of(raw: Any) -> str:
    if isinstance(raw, str):
        if not (raw.isascii() and raw.isprintable()):
            raw = unicodedata.normalize("NFC", _INVISIBLE.sub("", re.sub(r"\r\n?", "\n", raw)))
        return raw.strip()
    if isinstance(raw, float):
        return "" if math.isnan(raw) else cell_text(float(raw))
    return "" if raw is None else str(raw)


def clean(column: Column, raw: Any, mark: str | None = ".") -> Cell:
    if column.numeric and isinstance(raw, float) and math.isfinite(raw):
        return float(raw) + 0.0
    text = text_of(raw)
    if not text:
        return None
    if column.numeric:
        return numbers.parse(text, mark)
    if column.type == "choice":
        return match_word(_SYNONYMS.get(text.lower(), text), column.choices) or text
    return " ".join(text.split()) if column.type == "name" else text


def column_for(table: str, name: str, record: Mapping[str, Any]) -> Column:
    """What a cell holds. For a `mixed` column that depends on the rest of its row."""
    column = SCHEMA[table].by_name.get(name, _TEXT) if table in SCHEMA else _TEXT
    if column.type != "mixed":
        return column
    if table == "settings":
        return SETTINGS.get(match_word(text_of(record.get("setting")), SETTINGS) or "", _TEXT)
    if match_word(text_of(record.get("action")), ("add", "multiply")):
        return _NUMBER
    target = SCHEMA.get(match_word(text_of(record.get("table")), SCHEMA) or "")
    if not target or not (aimed := match_word(text_of(record.get("column")), target.by_name)):
        return _TEXT
    setting = text_of(record.get("where")).partition("=")[2]
    return column_for(target.name, aimed, {"setting": setting}) if target.name != table else _TEXT


def columns_of(table: Table, name: str) -> Iterable[Column]:
    """What each cell of one column holds."""
    known = SCHEMA[table.name].by_name.get(name, _TEXT) if table.name in SCHEMA else _TEXT
    if known.type == "mixed":
        return [column_for(table.name, name, record) for record in table.records()]
    return [known] * len(table.cells)


def number_texts(table: Table) -> Iterator[str]:
    """The text in every cell that should hold a number."""
    for name in table.columns:
        for column, raw in zip(columns_of(table, name), table.column(name)):
            if column.numeric and isinstance(raw, str):
                yield raw


def clean_table(table: Table, mark: str | None = ".") -> Table:
    columns = [
        [clean(column, raw, mark) for column, raw in zip(columns_of(table, name), table.column(name))]
        for name in table.columns
    ]
    if table.name == "settings":
        columns[0] = [match_word(cell_text(cell), SETTINGS) or cell for cell in columns[0]]
    return replace(table, cells=tuple(zip(*columns)))


def unify_names(pack: Pack) -> Pack:
    """Spell each name everywhere as the table that introduces it first does."""
    spellings: dict[str, dict[str, str]] = {}
    changed = []
    for name, schema in SCHEMA.items():
        table = pack._table(name)
        columns = {column: table.column(column) for column in table.columns}
        for column in schema.columns:
            if column.type != "name":
                continue
            known = spellings[f"{name}.{column.name}"] = {}
            for target in column.refers:
                known.update(spellings.get(target) or _first_spellings(pack, target))
            if (name, column.name) == ("products", "group"):
                own = (product for product, group in zip(columns["product"], columns["group"]) if not group)
                known.update({fold(str(product)): str(product) for product in own if product})
            columns[column.name] = [
                known.setdefault(fold(cell), cell) if isinstance(cell, str) else cell for cell in columns[column.name]
            ]
        if (cells := tuple(zip(*columns.values()))) != table.cells:
            changed.append(replace(table, cells=cells))
    return Pack({**pack._tables, **{table.name: table for table in changed}}, pack._notes)


def _first_spellings(pack: Pack, target: str) -> dict[str, str]:
    table, column = target.split(".")
    return {fold(cell): cell for cell in reversed(pack._table(table).column(column)) if isinstance(cell, str)}
