"""An editable grid over some rows of a table, saved cell by cell.

Streamlit keeps a grid's edits as differences from the data that it was first given, and forgets them if that data
or its settings change. So each grid holds a snapshot, and takes a new one only when its rows change from outside.
"""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any, Literal
from uuid import uuid4

import pandas as pd
import streamlit as st

import engine
from engine.pack.formats import FORMATS, LATEST
from engine.pack.kinds import KINDS_SINCE
from engine.pack.schema import HOMES, SCHEMA
from engine.wording.words import listed, plain
from pages.ui import work
from pages.ui.editors import marks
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
    more: bool = False,
    spare_rows: int = SPARE_ROWS,
) -> None:
    """Edit the rows that have the `fixed` values and hold `search`. `widths` picks the columns to show.

    Otherwise the columns of later formats show if they are in use, or with `more`. Hidden cells are always kept.
    """
    current, fixed = work.current(), dict(fixed or {})
    newer = more or (table in SCHEMA and SCHEMA[table].since > 1 and table not in current.pack.tables)
    pack = current.latest if newer else current.pack
    name, full = f"grid:{table}:{fixed}", pack.table(table)
    scope = full[_matching(full, fixed)].reset_index(drop=True)
    options = _options(pack, table)
    hidden = [] if more or widths else _unused_columns(pack, table)
    offered = {column: names for column, names in options.items() if column != "based_on"}
    settings = search, offered, hidden, more, current.cancelled
    snapshot: Snapshot | None = st.session_state.get(name)
    if not (
        snapshot
        and snapshot.key in st.session_state
        and snapshot.settings == settings
        and snapshot.latest.equals(scope)
    ):
        # Blank rows to paste into: the grid's own last row takes one cell only.
        padded = scope if fixed else scope.reindex(range(len(scope) + spare_rows))
        columns = list(widths or (column for column in scope if column not in (*fixed, *hidden)))
        shown = padded[columns].map(cell_text).astype("str")
        if (assumed := marks.mask(pack, table, scope)).any(axis=None):
            shown = shown.mask(assumed.reindex(shown.index, fill_value=False)[columns], shown.map(marks.marked))
        if table == "ranges" and "input" in shown:  # in plain words, which the engine reads as well
            shown["input"] = shown["input"].map(plain, na_action="ignore").astype("str")
        if search:
            shown = shown[shown.apply(lambda cells: cells.str.contains(search, case=False, regex=False)).any(axis=1)]
        config = {column: _column(pack, table, shown[column], options, (widths or {}).get(column)) for column in shown}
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
        args=(table, fixed, snapshot, newer),
    )
    lists = {column: names for column, names in options.items() if column in snapshot.shown and names}
    if lists and table not in ("scenarios", "scenario_changes"):
        _adder(table, fixed, lists, newer)


def _declared(pack: engine.Pack, table: str) -> dict[str, Any]:
    """The columns that the pack's own format gives a table."""
    schema = FORMATS[work.format_of(pack)].tables.get(table)
    return schema.by_name if schema else {}


def _unused_columns(pack: engine.Pack, table: str) -> list[str]:
    """Those of later formats that are blank, and that the pack's sites or periods don't call for."""
    newer = [name for name, column in _declared(pack, table).items() if column.since > 1]
    if not newer:
        return []
    rows = pack.table(table)
    used = {name for name in newer if rows[name].notna().any()}
    used |= {"site"} if pack.row_numbers("sites") else set()
    used |= {"from_period", "to_period"} if pack.row_numbers("periods") else set()
    used |= {"byproduct", "byproduct_quantity"} if used & {"byproduct", "byproduct_quantity"} else set()
    return [name for name in newer if name not in used]


def _update(what: str, table: str, rows: pd.DataFrame, newer: bool) -> None:
    """Replace a table, and upgrade the study if that takes it. `newer` rows have the latest format's columns."""
    pack = work.current().pack
    if work.format_of(pack) == LATEST or (table not in FORMATS[1].tables and not newer):
        work.change(what, lambda pack: engine.edit.update(pack, table, rows))
        return
    added = [name for name in SCHEMA[table].by_name if name not in _declared(pack, table)] if table in SCHEMA else []
    kinds = rows["kind"] if table in ("products", "systems") else ()
    new_kind = any(str(kind).strip().lower() in KINDS_SINCE for kind in kinds)
    if newer and (new_kind or work.clashes(pack) or rows[added].replace("", None).notna().any(axis=None)):
        work.change(what, lambda pack: engine.edit.update(pack, table, rows), upgrade=True)
        return
    if newer and table not in FORMATS[1].tables and table in SCHEMA:
        return  # blank rows of a table that the study doesn't have yet
    own = rows.drop(columns=added) if newer else rows
    if new_kind and not work.clashes(pack):
        work.change(what, lambda pack: engine.edit.update(pack, table, own), upgrade=True)
    elif work.attempt(what, lambda pack: engine.edit.update(pack, table, own)) and new_kind:
        work.change("the upgrade", lambda pack: pack, upgrade=True)


def _adder(table: str, fixed: dict[str, str], lists: dict[str, list[str]], newer: bool) -> None:
    """Chooses a new row's names from lists. The grid's own drop-downs would ignore a pasted name that they lack."""
    key = f"adder:{table}:{fixed}:{len(work.current().pack.row_numbers(table))}"

    def add() -> None:
        cells = {column: name for column in lists if (name := st.session_state[f"{key}:{column}"])}
        if cells:
            pack = work.current().latest if newer else work.current().pack
            rows = pd.concat([pack.table(table).astype(object), pd.DataFrame([fixed | cells])])
            _update(f"adding to {table.replace('_', ' ')}", table, rows, newer)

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
        "settings": {"setting": list(FORMATS[work.format_of(pack)].settings)},
        "scenario_changes": {"table": list(FORMATS[LATEST].changeable)},
        "period_changes": {"table": [name for name in FORMATS[LATEST].changeable if name != "periods"]},
    }.get(table, {})
    for column in (SCHEMA[table].by_name[name] for name in _declared(pack, table)):
        if column.choices or (column.refers and not column.loose):
            options[column.name] = list(column.choices) or choices(pack, table, column.name)
    if table == "ranges":
        options["input"] = list(map(plain, options["input"]))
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


def _column(pack: engine.Pack, table: str, cells: pd.Series, options: dict[str, list[str]], width: int | None) -> Any:
    name = str(cells.name)
    if not (column := _declared(pack, table).get(name)):
        return st.column_config.TextColumn(name, help="Your own column: kept, but not used.")
    help = f"{column.help} If blank: {column.if_blank}."
    if options.get(name):
        help += f" One of: {listed(options[name], 12, 'or')}."
    # All go in as text, for the engine to read: Streamlit's number cells take a pasted 12,50 for 1250.
    alignment: Literal["right"] | None = "right" if column.numeric else None
    return st.column_config.TextColumn(column.label, help=md(help), width=width, alignment=alignment)


def cell_text(cell: object) -> object:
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


def _save(table: str, fixed: dict[str, str], snapshot: Snapshot, newer: bool) -> None:
    edits, labels = st.session_state[snapshot.key], snapshot.shown.index
    rows = snapshot.scope.to_dict("index")
    for position, cells in edits["edited_rows"].items():
        rows[labels[int(position)]] |= {column: marks.unmarked(cell) for column, cell in cells.items()}
    for position in edits["deleted_rows"]:
        del rows[labels[position]]
    pasted = [{column: marks.unmarked(cell) for column, cell in cells.items()} for cells in edits["added_rows"]]
    added = [cells | fixed for cells in pasted if any(value not in (None, "") for value in cells.values())]
    mention_commas(cell for cells in (*edits["edited_rows"].values(), *added) for cell in cells.values())
    scope = pd.DataFrame([*rows.values(), *added], columns=snapshot.scope.columns, dtype=object)

    before = work.current().latest if newer else work.current().pack
    full = before.table(table)
    mine = _matching(full, fixed)
    first = int(mine.argmax()) if mine.any() else len(full)
    others = full[~mine].astype(object)
    edited = pd.concat([others.iloc[:first], scope, others.iloc[first:]])
    _update(f"an edit to {table.replace('_', ' ')}", table, edited, newer)
    for position, cells in edits["edited_rows"].items():
        for column, cell in cells.items():
            if marks.unmarked(cell) != cell:
                snapshot.settings = None  # the sign that was left in the cell must go
            elif marks.is_assumed(work.current().pack, table, row := rows.get(labels[int(position)], {}), column):
                work.change("confirming an assumed figure", partial(marks.own, table=table, row=row, column=column))

    after = work.current().pack
    full = (work.current().latest if newer else after).table(table)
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
