"""Controls that the editors share: one cell as a field, and new, copy, rename and delete."""

import math
from collections.abc import Callable, Mapping
from typing import Any

import pandas as pd
import streamlit as st

import engine
from engine.pack.schema import SCHEMA
from engine.pack.settings import SETTINGS
from engine.wording.words import counted, listed, plain
from pages.ui import work
from pages.ui.editors import marks
from pages.ui.editors.grid import choices, mention_commas
from pages.ui.tables import show_problems, show_table
from pages.ui.text import md


def pick(label: str, names: list[str], key: str, **options: Any) -> str | None:
    """A choice that the address remembers, and that `select` can move."""
    wanted = st.session_state.pop(f"picked:{key}", None) or st.session_state.get(f"pick:{key}")
    wanted = wanted or st.query_params.get(key) or st.session_state.get(f"last:{key}")
    st.session_state[f"pick:{key}"] = wanted if wanted in names else next(iter(names), None)
    box = options.pop("widget", st.selectbox)
    chosen = box(
        label, names, key=f"pick:{key}", on_change=lambda: select(key, st.session_state[f"pick:{key}"]), **options
    )
    st.session_state[f"last:{key}"] = chosen
    if chosen and st.query_params.get(key) != chosen:
        st.query_params[key] = chosen
    return chosen


def select(key: str, name: str) -> None:
    st.session_state[f"picked:{key}"] = " ".join(name.split())


def field(table: str, row: Mapping[str, Any], name: str, label: str | None = None) -> None:
    """One cell. Its key holds its value, so that an undo shows."""
    column, keys = SCHEMA[table].by_name[name], {key: row[key] for key in SCHEMA[table].key}
    value = None if pd.isna(row[name]) else row[name]
    assumed = marks.is_assumed(work.current().pack, table, keys, name)
    key = f"{table}:{keys}:{name}:{marks.marked(str(value)) if assumed else value}:{work.current().cancelled}"

    def save() -> None:
        cells = keys | {name: marks.unmarked(st.session_state[key])}
        mention_commas([cells[name]])
        what = f"{plain(name)} of {listed(keys.values())}"

        def edit(pack: engine.Pack) -> engine.Pack:
            return marks.own(engine.edit.put_row(pack, table, **cells), table, keys, name)

        work.change(what, edit, upgrade=column.since > 1)

    common: dict[str, Any] = {
        "label": md(label or column.label),
        "key": key,
        "help": md(column.help),
        "on_change": save,
    }
    if column.choices or column.refers:
        names = list(column.choices) or choices(work.current().latest, table, name)
        value = str(value or column.default or "")
        names += [value] if value and value not in names else []
        if not (column.required or column.default):
            names.insert(0, "")
        st.selectbox(options=names, index=names.index(value) if value in names else None, **common)
    else:
        # Text, so that 120,000 reads as such and a decimal comma is understood.
        text = f"{value:,.15g}" if isinstance(value, float) else value
        text = marks.marked(text) if assumed else text
        st.text_input(value=text or "", placeholder="" if column.required else column.if_blank, **common)


def setting(name: str) -> None:
    """One setting, as a field."""
    current, column = work.current(), SETTINGS[name]
    value = current.pack.setting(name)
    assumed = marks.is_assumed(current.pack, "settings", {"setting": name}, "value")
    key = f"setting:{name}:{marks.marked(str(value)) if assumed else value}:{current.cancelled}"

    def save() -> None:
        cell = marks.unmarked(st.session_state[key]) if assumed else st.session_state[key]
        if name == "discount_rate" and cell.strip() and "%" not in cell:
            cell += "%"  # the field is labelled in per cent

        def edit(pack: engine.Pack) -> engine.Pack:
            pack = engine.edit.put_row(pack, "settings", setting=name, value=cell)
            return marks.own(pack, "settings", {"setting": name}, "value")

        work.change(f"the {plain(name)}", edit, upgrade=column.since > 1)

    common: dict[str, Any] = {"key": key, "help": column.help, "on_change": save}
    if column.choices:
        index = column.choices.index(value) if value in column.choices else None
        st.selectbox(column.label, column.choices, index, **common)
    elif name == "discount_rate":
        common["help"] = "The yearly cost of capital: type 8 for 8 %."
        st.text_input("Discount rate, % a year", _typed(100 * value) if value else "", placeholder="0", **common)
    elif name == "capital_budget":
        st.text_input(md(f"Capital budget in all, {current.currency}"), _typed(value), placeholder="no limit", **common)
    else:
        box = st.text_area if name == "description" else st.text_input
        text = _typed(value) if column.numeric else value
        box(column.label, marks.marked(text) if assumed else text, **common)


def _typed(number: float) -> str:
    return f"{number:,.14g}" if math.isfinite(number) else ""


def ask_name(
    button: str, icon: str, key: str, act: Callable[[str], object], value: str = "", label: str = "Name"
) -> None:
    """A button that asks for a name. Its key changes once it has acted, which closes it."""
    key = f"{key}:{st.session_state.get('names_asked', 0)}"

    def submit() -> None:
        if name := st.session_state[f"{key}:name"].strip():
            st.session_state["names_asked"] = st.session_state.get("names_asked", 0) + 1
            act(name)

    with st.popover(button, icon=f":material/{icon}:", key=key), st.form(f"{key}:form", border=False):
        st.text_input(label, value, key=f"{key}:name", width=320)
        st.form_submit_button("OK", type="primary", on_click=submit)


def actions(kind: str, name: str, source: str | None = None, can_copy: bool = True) -> None:
    def act(verb: str, edit: Callable[..., engine.Pack]) -> Callable[[str], None]:
        def run(new: str) -> None:
            before = work.current().pack
            work.change(f"{verb} {name}", lambda pack: edit(pack, kind, name, new, source=source))
            if work.current().pack is not before:
                select("scenario_edited" if kind == "scenario" else kind, new)
                if edit is engine.edit.rename and kind == "scenario" and work.current().scenario == name:
                    work.current().scenario = new

        return run

    key = f"{kind}:{source}:{name}"
    if can_copy:
        ask_name(
            "Copy", "content_copy", f"copy:{key}", act("copying", engine.edit.copy), f"{name} 2", "Name of the copy"
        )
    ask_name("Rename", "edit", f"rename:{key}", act("renaming", engine.edit.rename), name, "New name")
    if st.button("Delete", icon=":material/delete:", key=f"delete:{key}"):
        _confirm_delete(kind, name, source)


@st.dialog("Delete, with all that depends on it?", width="medium")
def _confirm_delete(kind: str, name: str, source: str | None) -> None:
    def delete(pack: engine.Pack) -> engine.Pack:
        return engine.edit.delete(pack, kind, name, source=source)

    pack = work.current().pack
    lost = engine.edit.differences(pack, delete(pack))
    st.write(md(f"Deleting the {kind} '{name}' removes {_by_table(lost)}. You can undo it."))
    show_table(lost[["table", "row"]], "")
    if st.button("Delete them", type="primary"):
        work.change(f"deleting {name}", delete)
        st.rerun()


def _by_table(rows: pd.DataFrame) -> str:
    counts = rows["table"].value_counts(sort=False)
    return listed((f"{counted(count, 'row')} of {plain(table)}" for table, count in counts.items()), 20)


def show_dependents() -> None:
    """After rows are deleted in a grid, says what depended on them."""
    pack, gone = st.session_state.get("deleted", (None, []))
    if pack is not work.current().pack or not gone:
        return
    cleared = pack
    for kind, name, source in gone:
        cleared = engine.edit.delete(cleared, kind, name, source=source)
    if len(lost := engine.edit.differences(pack, cleared)):
        st.warning(md(f"Still depending on {listed(name for _, name, _ in gone)}: {_by_table(lost)}."))
        with st.container(horizontal=True):
            st.button("Delete those too", on_click=work.change, args=("deleting dependent rows", lambda _: cleared))
            st.button("Bring it back", on_click=work.step, args=(engine.Store.undo,))


def show_own_problems(tables: tuple[str, ...], **values: str) -> None:
    """The problems of the rows that have these values."""
    current, rows = work.current(), set()
    for table in set(tables) & {problem.table for problem in current.problems if problem.row}:
        frame = current.pack.table(table).set_axis(current.pack.row_numbers(table))
        mine = (frame[list(values)] == pd.Series(values, dtype="str")).all(axis=1)
        rows |= {(table, line) for line in frame.index[mine]}
    if own := [problem for problem in current.problems if (problem.table, problem.row) in rows]:
        show_problems(own, places=False)
