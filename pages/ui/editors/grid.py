"""An editable grid over some rows of a table, saved cell by cell.

Streamlit keeps a grid's edits as differences from the data that it was first given, and forgets them if that data
or its settings change. So each grid holds a snapshot, and takes a new one only when its rows change from outside.
"""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any, Literal
from uuid import uuid4

import pandas as pd
import streamlit as st

import engine
from engine.pack.formats import FORMATS, LATEST
from engine.pack.schema import HOMES, SCHEMA
from engine.pack.settings import SETTINGS
from engine.wording.words import listed
from pages.ui import work
from pages.ui.text import md

ROW = "\u2009Row"
SPARE_ROWS = 2


@dataclass
class Snapshot:
    key: str
    scope: pd.DataFrame
    """The grid's rows of the table, those that the filter hides included."""
    shown: pd.DataFrame
    config: dict[str, Any]
    settings: object
    latest: pd.DataFrame
    """`scope` after this grid's own edits."""


def grid(
    table: str,
    fixed: Mapping[str, str] | None = None,
    *,
    search: str = "",
    widths: Mapping[str, int] | None = None,
) -> None:
    """Edit the rows that have the `fixed` values and hold `search`. `widths` picks the columns to show."""
    pack, fixed = work.current().pack, dict(fixed or {})
    name, full = f"grid:{table}:{fixed}", pack.table(table)
    scope = full[_matching(full, fixed)].reset_index(drop=True)
    options = _options(pack, table)
    settings = search, {column: names for column, names in options.items() if column != "based_on"}
    snapshot: Snapshot | None = st.session_state.get(name)
    if not (
        snapshot
        and snapshot.key in st.session_state
        and snapshot.settings == settings
        and snapshot.latest.equals(scope)
    ):
        # Blank rows to paste into: the grid's own last row takes one cell only.
        padded = scope if fixed else scope.reindex(range(len(scope) + SPARE_ROWS))
        shown = padded[list(widths or (column for column in scope if column not in fixed))].map(_text).astype("str")
        if search:
            shown = shown[shown.apply(lambda cells: cells.str.contains(search, case=False, regex=False)).any(axis=1)]
        config = {column: _column(table, shown[column], options, (widths or {}).get(column)) for column in shown}
        if not fixed:
            shown.insert(0, ROW, pd.Series(pack.row_numbers(table), dtype="float"))
            config[ROW] = st.column_config.NumberColumn(disabled=True, format="%d", width=50)
        snapshot = st.session_state[name] = Snapshot(f"grid-{uuid4().hex}", padded, shown, config, settings, scope)
    st.data_editor(
        snapshot.shown.reset_index(drop=True),
        key=snapshot.key,
        num_rows="dynamic",
        hide_index=True,
        placeholder="",
        height="auto" if fixed or len(snapshot.shown) < 10 else 460,
        column_config=snapshot.config,
        on_change=_save,
        args=(table, fixed, snapshot),
    )
    lists = {column: names for column, names in options.items() if column in snapshot.shown and names}
    if lists and table not in ("scenarios", "scenario_changes"):
        _adder(table, fixed, lists)


def _adder(table: str, fixed: dict[str, str], lists: dict[str, list[str]]) -> None:
    """Chooses a new row's names from lists. The grid's own drop-downs would ignore a pasted name that they lack."""
    key = f"adder:{table}:{fixed}:{len(work.current().pack.row_numbers(table))}"

    def add() -> None:
        cells = {column: name for column in lists if (name := st.session_state[f"{key}:{column}"])}
        if cells:
            row = pd.DataFrame([fixed | cells])
            work.change(
                f"adding to {table.replace('_', ' ')}",
                lambda pack: engine.edit.update(pack, table, pd.concat([pack.table(table).astype(object), row])),
            )

    with (
        st.popover("Add from a list", icon=":material/playlist_add:", type="tertiary", key=key),
        st.form(f"{key}:form", border=False, width=340),
    ):
        for column, names in lists.items():
            st.selectbox(SCHEMA[table].by_name[column].label, names, None, key=f"{key}:{column}")
        st.form_submit_button("Add the row", type="primary", on_click=add)


def _matching(frame: pd.DataFrame, fixed: dict[str, str]) -> pd.Series:
    return (frame[list(fixed)] == pd.Series(fixed, dtype="str")).all(axis=1)


def _options(pack: engine.Pack, table: str) -> dict[str, list[str]]:
    options = {
        "settings": {"setting": list(SETTINGS)},
        "scenario_changes": {"table": list(FORMATS[LATEST].changeable)},
    }.get(table, {})
    for column in SCHEMA[table].columns if table in SCHEMA else ():
        if column.choices or (column.refers and not column.loose):
            options[column.name] = list(column.choices) or choices(pack, table, column.name)
    return options


def choices(pack: engine.Pack, table: str, name: str) -> list[str]:
    """The names that a reference may take."""
    column, names = SCHEMA[table].by_name[name], list[str]()
    for home, kind in (target.split(".") for target in column.refers):
        if column.kinds and "kind" in SCHEMA[home].by_name:
            rows = pack.table(home)
            names += rows.loc[rows["kind"].isin(column.kinds), kind].dropna().tolist()
        else:
            names += engine.edit.names(pack, kind)
    return list(dict.fromkeys(names))


def _column(table: str, cells: pd.Series, options: dict[str, list[str]], width: int | None) -> Any:
    name = str(cells.name)
    if not (column := SCHEMA[table].by_name.get(name) if table in SCHEMA else None):
        return st.column_config.TextColumn(name, help="Your own column: kept, but not used.")
    help = f"{column.help} If blank: {column.if_blank}."
    if options.get(name):
        help += f" One of: {listed(options[name], 12, 'or')}."
    # All go in as text, for the engine to read: Streamlit's number cells take a pasted 12,50 for 1250.
    alignment: Literal["right"] | None = "right" if column.numeric else None
    return st.column_config.TextColumn(column.label, help=md(help), width=width, alignment=alignment)


def _text(cell: object) -> object:
    """Rounded for the eye only: a cell that isn't edited keeps all its digits."""
    if not isinstance(cell, float) or pd.isna(cell):
        return cell
    return f"{cell:,.4f}".rstrip("0").rstrip(".") if abs(cell) >= 0.1 else f"{cell:.4g}"


def mention_commas(typed: Iterable[object]) -> None:
    """Say how a number that could have had a decimal comma was read."""
    for text in typed:
        if isinstance(text, str) and re.fullmatch(r"-?[1-9]\d{0,2},(?!000)\d{3}", text.strip()):
            read, meant = text.replace(",", ""), text.replace(",", ".")
            st.session_state["toast"] = f"{text} was read as {read}. Type {meant} if you meant decimals."


def _save(table: str, fixed: dict[str, str], snapshot: Snapshot) -> None:
    edits, labels = st.session_state[snapshot.key], snapshot.shown.index
    rows = snapshot.scope.to_dict("index")
    for position, cells in edits["edited_rows"].items():
        rows[labels[int(position)]] |= cells
    for position in edits["deleted_rows"]:
        del rows[labels[position]]
    added = [cells | fixed for cells in edits["added_rows"] if any(value not in (None, "") for value in cells.values())]
    mention_commas(cell for cells in (*edits["edited_rows"].values(), *added) for cell in cells.values())
    scope = pd.DataFrame([*rows.values(), *added], columns=snapshot.scope.columns, dtype=object)

    before = work.current().pack
    full = before.table(table)
    mine = _matching(full, fixed)
    first = int(mine.argmax()) if mine.any() else len(full)
    others = full[~mine].astype(object)
    edited = pd.concat([others.iloc[:first], scope, others.iloc[first:]])
    work.change(f"an edit to {table.replace('_', ' ')}", lambda pack: engine.edit.update(pack, table, edited))

    after = work.current().pack
    full = after.table(table)
    snapshot.latest = full[_matching(full, fixed)].reset_index(drop=True)
    if len(full) < len(mine):
        snapshot.settings = None  # the row numbers have moved
        st.session_state["deleted"] = after, _gone(before, after, table)


def _gone(before: engine.Pack, after: engine.Pack, table: str) -> list[tuple[str, str, str | None]]:
    """The things whose last row has just been deleted."""
    kinds = [kind for kind, home in HOMES.items() if home == table and kind not in ("equipment", "property", "group")]
    return [
        (kind, name, source)
        for kind in kinds
        for source in (engine.edit.names(before, "source") if kind == "option" else (None,))
        for name in set(engine.edit.names(before, kind, source=source))
        - set(engine.edit.names(after, kind, source=source))
    ]
