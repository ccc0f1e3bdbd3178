"""How the editors show that a figure is assumed."""

from collections.abc import Mapping
from typing import Any

import pandas as pd
import streamlit as st

import engine
from engine.pack.schema import SCHEMA
from engine.wording.words import ASSUMED_SIGN
from pages.ui.tables import remembered


def assumed(pack: engine.Pack) -> pd.DataFrame:
    return remembered("assumed", pack, None, lambda: engine.edit.assumed(pack))


def _cells(pack: engine.Pack) -> set[tuple[Any, ...]]:
    def find() -> set[tuple[Any, ...]]:
        return {(row.table, row.column, *row.key.values()) for row in assumed(pack).itertuples()}

    return remembered("assumed cells", pack, None, find)


def is_assumed(pack: engine.Pack, table: str, row: Mapping[str, Any], column: str) -> bool:
    """`row` holds at least the table's key."""
    return table in SCHEMA and (table, column, *(row.get(name) for name in SCHEMA[table].key)) in _cells(pack)


def mask(pack: engine.Pack, table: str, rows: pd.DataFrame) -> pd.DataFrame:
    """True for each assumed cell of some rows of a table."""
    found = pd.DataFrame(False, rows.index, rows.columns)
    for label, row in rows.to_dict("index").items() if _cells(pack) else ():
        found.loc[label] = [is_assumed(pack, table, row, column) for column in rows]
    return found


def marked(text: Any) -> Any:
    return f"{ASSUMED_SIGN} {text}" if isinstance(text, str) else text


def unmarked(text: Any) -> Any:
    """What was typed into a cell, which may have kept its sign."""
    return text.removeprefix(ASSUMED_SIGN).strip() if isinstance(text, str) and text.startswith(ASSUMED_SIGN) else text


def own(pack: engine.Pack, table: str, row: Mapping[str, Any], column: str) -> engine.Pack:
    """A figure that was typed is the user's own, even if it is the one that was assumed."""
    if not is_assumed(pack, table, row, column):
        return pack
    key = {name: row[name] for name in SCHEMA[table].key}
    cells = (each for each in assumed(pack).itertuples() if (each.table, each.column) == (table, column))
    return engine.edit.confirm(pack, table, next(each.where for each in cells if each.key == key), column)


def legend(pack: engine.Pack) -> None:
    """Beside the tabs of a page's sections."""
    if len(assumed(pack)):
        hint = "A typical figure, and not the mill's own. Type yours over it."
        st.session_state["corner"].caption(f"{ASSUMED_SIGN} marks an assumed figure", help=hint, width="content")
